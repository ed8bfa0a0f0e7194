"""The matching game of sections IV-A and V-A: each drone takes the station it prefers."""

from skyband.units import Floats, Ints


def match(gains: Floats, psd: Floats) -> Ints:
    """Each drone's strongest station, which is also its best by (8) or (10).

    A station takes any number of drones, so nobody is turned away. A tie goes to the first.
    """
    station: Ints = (psd[:, None] * gains).argmax(axis=0)
    return station

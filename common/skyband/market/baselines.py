"""The paper's unlicensed baselines. They set no price: what is wanted costs the base price."""

from skyband.market.settlement import share_evenly
from skyband.market.terms import Award, Sale, Settlement, Terms
from skyband.units import cost


def unshared(terms: Terms) -> Sale:
    """Nobody uses the band."""
    yield from ()
    return Settlement(0, dict.fromkeys(terms.base_price_ticks, Award()))


def fixed(terms: Terms) -> Sale:
    """Equal parts, whatever the demand."""
    demand_hz = (yield [0]).bids_at(0)
    return _at_base_price(terms, _by_weight(terms.band_hz, dict.fromkeys(demand_hz, 1)), demand_hz)


def proportional(terms: Terms) -> Sale:
    """The paper's game-theoretic scheme: parts in proportion to the declared demand."""
    demand_hz = (yield [0]).bids_at(0)
    weights = demand_hz if any(demand_hz.values()) else dict.fromkeys(demand_hz, 1)
    return _at_base_price(terms, _by_weight(terms.band_hz, weights), demand_hz)


def _by_weight(band_hz: int, weights: dict[str, int]) -> dict[str, int]:
    total = sum(weights.values())
    parts = {name: band_hz * weight // total for name, weight in weights.items()}
    odd = share_evenly(band_hz - sum(parts.values()), {n: min(w, 1) for n, w in weights.items()})
    return {name: part + odd[name] for name, part in parts.items()}


def _at_base_price(terms: Terms, parts_hz: dict[str, int], demand_hz: dict[str, int]) -> Settlement:
    awards = {
        name: Award(hz, cost(terms.base_price_ticks[name], min(hz, demand_hz[name])))
        for name, hz in parts_hz.items()
    }
    return Settlement(0, awards)

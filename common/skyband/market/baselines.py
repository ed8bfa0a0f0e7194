"""The paper's unlicensed baselines. They set no price: what is wanted costs the base price."""

from skyband.market.settlement import share_evenly
from skyband.market.terms import Award, Sale, Settlement, Terms
from skyband.units import cost


def unshared(terms: Terms) -> Sale:
    """Leave the band unused. Nobody is asked to bid, and nobody pays."""
    yield from ()
    return Settlement(0, dict.fromkeys(terms.base_price_ticks, Award()))


def fixed(terms: Terms) -> Sale:
    r"""Give each operator an equal part of the band, whatever its demand.

    Each of $S$ operators gets $q_s = B / S$ of the $B$ hertz. It pays its base price for the
    $\min(q_s, b_s(0))$ hertz that it wanted, where $b_s(0)$ is its bid at price 0.
    """
    demand_hz = (yield [0]).bids_at(0)
    return _at_base_price(terms, _by_weight(terms.band_hz, dict.fromkeys(demand_hz, 1)), demand_hz)


def proportional(terms: Terms) -> Sale:
    r"""Share the band in proportion to the demand that each operator declares.

    $$q_s = B \frac{b_s(0)}{\sum_t b_t(0)}$$

    Here $B$ is the band and $b_s(0)$ the bid at price 0, in hertz. If nobody bids, the parts are
    equal. An operator pays its base price for $\min(q_s, b_s(0))$ hertz. This is our reading of the
    paper's game-theoretic baseline. It ignores what the hertz are worth, and rewards asking for too
    much.
    """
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

"""A mechanism of the user's own. All that it announces and awards is checked."""

import math
import reprlib
from collections.abc import Callable, Generator, Mapping
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Any

from skyband import limits
from skyband.errors import InputError
from skyband.market.terms import Award, Mechanism, Round, Sale, Settlement, Terms
from skyband.plugins.catalog import MECHANISMS
from skyband.plugins.guard import failure, guarded, whole_numbers
from skyband.plugins.loader import Loader
from skyband.readonly import freeze

_WHAT = "the mechanism"


def load_mechanism(name: str, loader: Loader) -> Mechanism:
    """The built-in mechanism of that name, or the user's own with every step checked."""
    if name in MECHANISMS.builtin:
        return MECHANISMS[name]
    return partial(checked_sale, loader[MECHANISMS.reference(name)])


def checked_sale(mechanism: Callable[[Terms], Any], terms: Terms) -> Sale:
    """Run a user's mechanism, which may simply return if it has nothing to ask.

    Raises:
        InputError: For its first mistake.
    """
    handed = replace(
        terms, base_price_ticks=freeze(terms.base_price_ticks), balances=freeze(terms.balances)
    )
    sale = guarded(mechanism, _WHAT)(handed)
    if not isinstance(sale, Generator):
        return _settlement(sale, terms)
    heard = None
    while True:
        try:
            announced = sale.send(heard)
        except StopIteration as closed:
            return _settlement(closed.value, terms)
        except (Exception, SystemExit) as error:
            raise failure(error, mechanism, _WHAT) from error
        bids = yield _prices(announced)
        heard = Round(freeze(bids.prices_ticks), freeze(bids.bids_hz), bids.largest_demand_hz)


def _prices(announced: Any) -> list[int]:
    prices: list[int] = whole_numbers("a mechanism's prices, in ticks,", announced).ravel().tolist()
    if not prices:
        raise InputError(f"{_WHAT} announced a round with no price")
    for price in (min(prices), max(prices)):
        if not 0 <= price <= limits.PRICE_TICKS:
            raise InputError(f"{_WHAT} named a price of {price} ticks, outside 0 to 10^12")
    return prices


def _settlement(returned: Any, terms: Terms) -> Settlement:
    if not isinstance(returned, Settlement) or not isinstance(returned.awards, Mapping):
        raise InputError(
            "a mechanism returns skyband.Settlement(price_ticks, {operator: skyband.Award}), "
            f"but got {reprlib.repr(returned)}"
        )
    awards = dict.fromkeys(terms.base_price_ticks, Award())
    for name, award in returned.awards.items():
        if name not in awards:
            raise InputError(f"{_WHAT} made an award to {name!r}, which is not in this sale")
        awards[name] = _award(name, award)
    if (sold := sum(award.hz for award in awards.values())) > terms.band_hz:
        raise InputError(f"{_WHAT} awarded {sold:,} Hz, over the band of {terms.band_hz:,} Hz")
    [price] = _prices(_number("the deal price", returned.price_ticks))
    return Settlement(price, awards)


def _award(name: str, award: Any) -> Award:
    if not isinstance(award, Award):
        raise InputError(f"{_WHAT} gave {name} {reprlib.repr(award)}, not a skyband.Award")
    hz = whole_numbers("a mechanism's awards, in hertz,", _number(f"the award of {name}", award.hz))
    return Award(int(hz), float(_number(f"the payment of {name}", award.payment)))


def _number(what: str, value: Any) -> Any:
    if not (isinstance(value, Real) and 0 <= float(value) < math.inf):
        raise InputError(f"{_WHAT} set {what} to {reprlib.repr(value)}, not a number from 0 up")
    return value

"""A slot's two gaps. An operator that was dropped from the slot counts in neither."""

from typing import TYPE_CHECKING

import numpy as np

from skyband.gaps.served import most_served_mbps
from skyband.market.welfare import true_book
from skyband.units import HZ_PER_MHZ, Floats

if TYPE_CHECKING:
    from skyband.result import OperatorResult, SlotResult


def measure_gaps(result: "SlotResult") -> dict[str, dict[str, float]]:
    playing = [each for each in result.operators if each.fault is None and len(each.drones)]
    band_mhz = result.auction.band_hz / HZ_PER_MHZ
    welfare = sum(
        float(each.drones.value @ np.minimum(each.unlicensed_mbps, _shortfall_mbps(each)))
        for each in playing
    )
    served = sum(each.totals.served_mbps for each in playing)
    return {
        "welfare": gap(welfare, _most_welfare(playing, band_mhz) if playing else 0),
        "served_mbps": gap(served, most_served_mbps(playing, band_mhz) if playing else 0),
    }


def gap(achieved: float, bound: float) -> dict[str, float]:
    """The gap is the share of the bound that was missed. Only rounding could make it negative."""
    missed = max(1 - achieved / bound, 0.0) if bound else 0.0
    return {"achieved": float(achieved), "bound": float(bound), "gap": missed}


def _shortfall_mbps(operator: "OperatorResult") -> Floats:
    return np.maximum(operator.drones.required_mbps - operator.licensed_mbps, 0)


def _most_welfare(operators: list["OperatorResult"], band_mhz: float) -> float:
    """Max Σ a_n q_n with q_n ≤ de_n and Σ q_n ≤ B: fill demands in falling order of a_n."""
    efficiency = np.concatenate([true_book(each, 0).efficiency for each in operators])
    price = np.concatenate([each.drones.value for each in operators]) * efficiency
    shortfall = np.concatenate([_shortfall_mbps(each) for each in operators])
    order = np.argsort(-price)[: np.count_nonzero(price)]
    demand_mhz = np.minimum(shortfall[order], band_mhz * efficiency[order]) / efficiency[order]
    ahead_mhz = np.cumsum(demand_mhz) - demand_mhz
    return float(price[order] @ np.clip(band_mhz - ahead_mhz, 0, demand_mhz))

"""How far a slot is from the best that two linear programs allow.

An operator that was dropped from the slot counts in neither.
"""

from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np

from skyband import limits
from skyband.errors import InputError, SolverError
from skyband.radio.rates import licensed_efficiency
from skyband.results.operator import OperatorResult
from skyband.results.worth import added_worth, true_book
from skyband.units import HZ_PER_MHZ, Floats, Ints

_LONGEST_S = 60.0
_UNLIMITED = 1e30  # the solver takes it for infinity, and so drops its row


def measure_gaps(operators: Sequence[OperatorResult], band_hz: int) -> dict[str, dict[str, float]]:
    r"""The `gap` of a slot's `welfare` and of its `served_mbps`.

    The welfare is the sum of the operators' `added_worth`, in credits. Its bound is the best use of
    a shared band of $B$ MHz, at the drones' true prices $a_n$ and demands $de_n$:

    $$\max_q \sum_n a_n q_n \quad \text{under} \quad 0 \le q_n \le de_n, \quad \sum_n q_n \le B$$

    That is the paper's (38), but for its $q_n \ge de_n$, which cannot hold when the band is scarce.
    It leaves out base prices, backhauls and budgets, so its gap includes what they cost. The bound
    on `served_mbps` is `most_served_mbps`.

    Args:
        operators: Each operator's part of the slot, with its channel.
        band_hz: The shared band.
    """
    playing = [each for each in operators if each.fault is None and len(each.drones)]
    band_mhz = band_hz / HZ_PER_MHZ
    welfare = sum(map(added_worth, playing))
    served = sum(each.totals.served_mbps for each in playing)
    return {
        "welfare": gap(welfare, _most_welfare(playing, band_mhz) if playing else 0),
        "served_mbps": gap(served, most_served_mbps(playing, band_mhz) if playing else 0),
    }


def gap(achieved: float, bound: float) -> dict[str, float]:
    """The gap is the share of the bound that was missed. Only rounding could make it negative."""
    missed = max(1 - achieved / bound, 0.0) if bound else 0.0
    return {"achieved": float(achieved), "bound": float(bound), "gap": missed}


def _shortfall_mbps(operator: OperatorResult) -> Floats:
    return np.maximum(operator.drones.required_mbps - operator.licensed_alone_mbps, 0)


def _most_welfare(operators: list[OperatorResult], band_mhz: float) -> float:
    """The bound on welfare, found by filling the demands in falling order of price."""
    efficiency = np.concatenate([true_book(each, 0).efficiency for each in operators])
    price = np.concatenate([each.drones.value for each in operators]) * efficiency
    shortfall = np.concatenate([_shortfall_mbps(each) for each in operators])
    order = np.argsort(-price)[: np.count_nonzero(price)]
    demand_mhz = np.minimum(shortfall[order], band_mhz * efficiency[order]) / efficiency[order]
    ahead_mhz = np.cumsum(demand_mhz) - demand_mhz
    return float(price[order] @ np.clip(band_mhz - ahead_mhz, 0, demand_mhz))


def most_served_mbps(operators: list[OperatorResult], unlicensed_mhz: float) -> float:
    r"""The most of the drones' requests that could be served, at the powers that were chosen.

    A linear program gives each link $i$, on either band, $x_i \ge 0$ MHz at its efficiency $r_i$:

    $$\max_x \sum_i r_i x_i \quad \text{under} \quad
    \sum_{i \text{ in band } b} x_i \le B_b, \quad
    \sum_{i \text{ from } m} r_i x_i \le C_m, \quad
    \sum_{i \text{ to } n} r_i x_i \le R_n^\text{req}$$

    The bands $B_b$ are each station's licensed band, and the one shared band. $C_m$ is a station's
    backhaul, and $R_n^\text{req}$ a drone's request. A drone may draw on several stations at once,
    and never pauses. So no plan at these powers (and, under `interference: load`, at these loads)
    can beat it. A plan at other powers may.

    Args:
        operators: Each operator's part of the slot, with its channel.
        unlicensed_mhz: The shared band.

    Raises:
        InputError: If there are too many links.
        SolverError: If the program is not solved.
    """
    if (
        links := sum(len(each.stations) * len(each.drones) for each in operators)
    ) > limits.GAP_LINKS:
        raise InputError(
            f"gaps: stations times drones sums to {links:,}, over the limit of {limits.GAP_LINKS:,}"
        )
    required_mbps = np.concatenate([each.drones.required_mbps for each in operators])
    rooms = [
        unlicensed_mhz,
        _UNLIMITED,
    ]  # then each operator's bands in MHz and backhauls in Mbit/s
    parts, drones = [], 0
    for each in operators:
        channel, count = each.known_channel(), len(each.stations)
        backhaul_mbps = each.stations.backhaul_mbps
        own_band = len(rooms) + np.arange(count)
        own_backhaul = np.where(backhaul_mbps < np.inf, own_band + count, 1)
        if each.offered_mbps is None:  # a drone's best UAV station is then the only one of use
            shared, shared_backhaul = true_book(each, 0).efficiency[None], np.ones(1, np.int64)
        else:
            snr = each.stations.unlicensed_psd_mw_per_mhz[:, None] * channel.unlicensed_gains
            shared, shared_backhaul = (
                channel.link.efficiency(snr / channel.noise_mw_per_mhz),
                own_backhaul,
            )
        licensed = licensed_efficiency(channel, each.plan.psd_mw_per_mhz, each.plan.licensed)
        table = np.vstack([shared, licensed])
        row, column = np.nonzero(table)
        band = np.append(np.zeros(len(shared), np.int64), own_band)[row]
        backhaul = np.append(shared_backhaul, own_backhaul)[row]
        parts.append((band, backhaul, column + drones, table[row, column]))
        rooms += [channel.licensed_hz / HZ_PER_MHZ] * count + [*backhaul_mbps.clip(0, _UNLIMITED)]
        drones += len(each.drones)
    band, backhaul, drone, efficiency = (np.concatenate(part) for part in zip(*parts, strict=True))
    if not len(band):
        return 0.0
    price = _prices(band, backhaul, drone, efficiency, np.array(rooms), required_mbps)
    # The dual's value at any prices is a bound, so the solver's tolerances cannot undercut it.
    profit = np.zeros(drones)
    np.maximum.at(
        profit, drone, 1 - np.minimum(price[band], efficiency) / efficiency - price[backhaul]
    )
    return float(price @ rooms + profit @ required_mbps)


def _prices(
    band: Ints,
    backhaul: Ints,
    drone: Ints,
    efficiency: Floats,
    rooms: Floats,
    required_mbps: Floats,
) -> Floats:
    """The Mbit/s that one more unit of each room would serve. Each link has a variable, in MHz."""
    links, most = len(band), np.append(rooms, required_mbps)
    program: Any = highspy.HighsLp()
    program.sense_ = highspy.ObjSense.kMaximize
    program.num_col_, program.num_row_ = links, len(most)
    program.col_cost_ = efficiency
    program.col_lower_, program.col_upper_ = np.zeros(links), np.full(links, np.inf)
    program.row_lower_, program.row_upper_ = np.full(len(most), -np.inf), most
    program.a_matrix_.start_ = np.arange(0, 3 * links + 1, 3)
    program.a_matrix_.index_ = np.column_stack([band, backhaul, len(rooms) + drone]).ravel()
    program.a_matrix_.value_ = np.column_stack([np.ones(links), efficiency, efficiency]).ravel()
    solver: Any = highspy.Highs()
    solver.silent()
    solver.setOptionValue("time_limit", _LONGEST_S)

    solver.setOptionValue("solver", "ipm")  # simplex is many times slower on large slots
    solver.passModel(program)
    solver.run()
    if (status := solver.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
        cause = solver.modelStatusToString(status)
        raise SolverError(f"gaps: the LP for served demand was not solved: {cause}")
    price: Floats = np.maximum(solver.getSolution().row_dual[: len(rooms)], 0)
    return price * (rooms < _UNLIMITED)

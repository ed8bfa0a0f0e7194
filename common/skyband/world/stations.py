"""One operator's stations at any time, how those in the air fly, and the power that it takes."""

from dataclasses import replace

import numpy as np

from skyband.propagation.draws import uniform
from skyband.propagation.macro import panels_of
from skyband.radio.channel import Stations
from skyband.scenario.schema import Scenario
from skyband.units import Floats, from_db, to_slots
from skyband.world.mobility import Area, Tracks

# The rotary-wing drone of Zeng, Xu and Zhang (IEEE Trans. Wireless Commun., 2019).
_BLADE_W = 79.86
_INDUCED_W = 88.63
_TIP_MPS = 120.0
_HOVER_INDUCED_MPS = 4.03
_DRAG = 0.5 * 0.6 * 1.225 * 0.05 * 0.503  # ½ d₀ ρ s A


class Network:
    """One operator's M stations.

    Its methods take the state's `flown_m`, which is [H, M, 3]: where the stations were in the last
    H slots, the present one last. It reaches back as far as a report may be old, and is empty while
    no station can move.

    Attributes:
        first: The stations in slot 0.
        moves: Whether any can move, on a track or toward a target.
    """

    def __init__(self, scenario: Scenario, operator: str, area: Area) -> None:
        own = scenario.operator(operator)
        self._slot_s, self._bounds_m = scenario.slot_s, area.bounds_m
        self._reach_m = own.station_speed_mps * scenario.slot_s
        self._kept = to_slots(scenario.channel.reports.delay_s, scenario.slot_s) + 1
        self._macros_m = own.macro_positions_m(scenario.channel.model)
        self._tracks = None
        if isinstance(own.uav_stations, int):
            draws = uniform((own.uav_stations, 3), scenario.seed, operator, "stations")
            uavs_m = area.bounds_m[:, 0] + area.uniform(draws)
        else:
            self._tracks = Tracks(own.uav_stations)
            uavs_m = self._tracks.position_m(0)
        is_uav = np.arange(own.station_count) >= len(self._macros_m)
        cells, site_ids, uav_ids = own.cells(), own.site_ids(), own.uav_ids()
        macro_psd = [
            from_db(own.macro_dbm_per_mhz)
            if cell.power_dbm is None
            else from_db(cell.power_dbm) / own.licensed_mhz
            for _, cell in cells
        ]
        backhaul_mbps = np.inf if own.backhaul_mbps is None else own.backhaul_mbps
        azimuth_deg = np.full(len(is_uav), np.nan)
        if scenario.channel.antenna == "sectors":
            azimuth_deg[~is_uav] = panels_of(scenario.channel, cells).azimuth_deg
        self.first = Stations(
            ids=(*own.macro_ids(), *uav_ids),
            is_uav=is_uav,
            position_m=np.vstack([self._macros_m, uavs_m]),
            max_psd_mw_per_mhz=np.array(macro_psd + [from_db(own.uav_dbm_per_mhz)] * len(uav_ids)),
            unlicensed_psd_mw_per_mhz=np.where(is_uav, from_db(own.unlicensed_dbm_per_mhz), 0.0),
            site=(*(site_ids[cell.site] for _, cell in cells), *uav_ids),
            azimuth_deg=azimuth_deg,
            backhaul_mbps=np.where(is_uav, backhaul_mbps, np.inf),
        )
        self.moves = self._tracks is not None or self._reach_m > 0
        self._hovering_w = propulsion_w(np.zeros(len(is_uav))) * is_uav
        self._hovering_w.flags.writeable = False

    def at(self, slot: int, flown_m: Floats, ago: int = 0) -> Stations:
        """The stations `ago` slots before `slot`."""
        if self._tracks is not None:
            uavs_m = self._tracks.position_m((slot - ago) * self._slot_s)
            return replace(self.first, position_m=np.vstack([self._macros_m, uavs_m]))
        if len(flown_m):
            return replace(self.first, position_m=flown_m[max(len(flown_m) - 1 - ago, 0)])
        return self.first

    def advance(self, slot: int, flown_m: Floats, target_m: Floats | None) -> tuple[Floats, Floats]:
        r"""Fly the UAV stations for one slot.

        In a slot of length $T$, a station at $x$ with the top speed $v$ flies toward its target
        $y$:

        $$x' = x + \min\left(1, \frac{v T}{\lVert y - x \rVert}\right) (y - x)$$

        A target outside the volume counts as the nearest point inside. A station on a track follows
        that instead. There is no inertia, no collision and no battery.

        Args:
            slot: The slot that has just been played.
            flown_m: The state's.
            target_m: [M, 3], in metres. With None the stations hover.

        Returns:
            The next slot's `flown_m`, and [M], the watts that each station took, by `propulsion_w`.
        """
        if not self.moves:
            return flown_m, self._hovering_w
        now_m, is_uav = self.at(slot, flown_m).position_m, self.first.is_uav
        if self._tracks is not None:
            then_m = self.at(slot + 1, flown_m).position_m
        else:
            then_m = now_m.copy()
            if target_m is not None:
                then_m[is_uav] = self._toward(now_m[is_uav], target_m[is_uav])
            past_m = flown_m if len(flown_m) else now_m[None]
            flown_m = np.concatenate([past_m, then_m[None]])[-self._kept :]
        speed_mps = np.linalg.norm(then_m - now_m, axis=1) / self._slot_s
        return flown_m, propulsion_w(speed_mps) * is_uav

    def _toward(self, now_m: Floats, target_m: Floats) -> Floats:
        low, high = self._bounds_m.T
        target_m = target_m.clip(low, high)
        way_m = target_m - now_m
        far_m = np.linalg.norm(way_m, axis=1, keepdims=True)
        step_m = way_m * (self._reach_m / np.maximum(far_m, self._reach_m))
        return np.where(far_m <= self._reach_m, target_m, (now_m + step_m).clip(low, high))


def propulsion_w(speed_mps: Floats) -> Floats:
    r"""The watts that a rotary-wing drone takes to fly level at each speed $V$, in m/s.

    $$P(V) = P_0 \left(1 + \frac{3 V^2}{U^2}\right)
    + P_i \left(\sqrt{1 + \frac{V^4}{4 v_0^4}} - \frac{V^2}{2 v_0^2}\right)^{1/2}
    + \frac{1}{2} d_0 \rho s A V^3$$

    The terms are the blades' drag, the lift and the body's drag. The model and its drone are those
    of Zeng, Xu and Zhang (IEEE Trans. Wireless Commun., 2019): $P_0$ = 79.86 W, $P_i$ = 88.63 W,
    $U$ = 120 m/s, $v_0$ = 4.03 m/s, $d_0$ = 0.6, $\rho$ = 1.225 kg/m³, $s$ = 0.05 and $A$ = 0.503
    m². It leaves out climbing, acceleration, wind and the radio's own power.
    """
    half = speed_mps**2 / (2 * _HOVER_INDUCED_MPS**2)
    induced = 1 / np.sqrt(np.sqrt(1 + half**2) + half)  # (√(1 + x²) − x)^½, without cancelling
    blade = 1 + 3 * (speed_mps / _TIP_MPS) ** 2
    watts: Floats = _BLADE_W * blade + _INDUCED_W * induced + _DRAG * speed_mps**3
    return watts

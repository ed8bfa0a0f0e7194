"""The losses from one operator's macro stations, with their antennas and before any fading."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from skyband.propagation.antenna import Panels
from skyband.propagation.pathloss import Paths, ground_to_air_db
from skyband.propagation.phones import Footing
from skyband.propagation.standard import StandardLoss
from skyband.propagation.wrap import Wrap
from skyband.readers.cells import SECTORS
from skyband.readers.packed import Cell
from skyband.scenario.channel import ChannelSettings
from skyband.scenario.operator import OperatorSettings
from skyband.units import Floats


class Losses(NamedTuple):
    """From M macro stations to N users.

    Attributes:
        db: [M, N], the path loss with any shadowing and walls, less the antenna's gain.
        in_sight: [M, N], whether the link fades as one in line of sight.
    """

    db: Floats
    in_sight: NDArray[np.bool_]


class MacroLoss:
    """A site's sectors share its path loss, line of sight and shadowing."""

    def __init__(
        self, settings: ChannelSettings, own: OperatorSettings, *key: int | str, phones: bool
    ) -> None:
        self._settings = settings
        self.wrap = Wrap(own.wrapped_grid) if own.wrapped_grid else None
        self._sites_m = own.site_positions_m(settings.model)
        self._site = np.array([cell.site for _, cell in own.cells()], np.int64)
        self._standard = self._panels = None
        if settings.model != "paper" or phones:
            self._standard = StandardLoss(settings, own.site_ids(), *key, wrap=self.wrap)
        if settings.antenna != "omni" or settings.pattern:
            self._panels = panels_of(settings, own.cells())
        self._lately: list[tuple[Floats, Losses]] = []

    def __len__(self) -> int:
        return len(self._site)

    def losses(self, users_m: Floats, footing: Footing | None) -> Losses:
        """The losses to users at [N, 3] places. Only users that have moved are worked out again.

        The last two answers are kept, since a report asks again for this slot's or the last's.
        """
        if not self._standard:
            return self._work_out(users_m, None)
        users = np.column_stack([users_m, *(footing or ())])
        alike = [each for each in self._lately if each[0].shape == users.shape]
        for known, losses in alike:
            if np.array_equal(known, users):
                return losses
        if alike and not (moved := (alike[-1][0] != users).any(axis=1)).all():
            losses = Losses._make(each.copy() for each in alike[-1][1])
            fresh = self._work_out(users_m[moved], footing and footing.among(moved))
            losses.db[:, moved], losses.in_sight[:, moved] = fresh
        else:
            losses = self._work_out(users_m, footing)
        self._lately = [*self._lately[-1:], (users, losses)]
        return losses

    def _work_out(self, users_m: Floats, footing: Footing | None) -> Losses:
        settings, paths = self._settings, Paths(self._sites_m, users_m, self.wrap)
        if self._standard and settings.model != "paper":
            loss_db, in_sight = self._standard.loss_db(self._sites_m, users_m, footing)
        else:
            loss_db = ground_to_air_db(paths, settings.licensed_ghz)
            in_sight = np.empty(loss_db.shape, bool)
            in_sight.fill(True)
            if self._standard and footing:
                phones = footing.ground
                loss_db[:, phones], in_sight[:, phones] = self._standard.loss_db(
                    self._sites_m, users_m[phones], footing.among(phones)
                )
        if not self._panels:
            return Losses(loss_db, in_sight)
        gain_dbi = self._panels.gain_dbi(paths)
        if settings.antenna == "three-sector":
            gain_dbi = gain_dbi.reshape(len(self), SECTORS, len(users_m)).max(axis=1)
        return Losses(loss_db[self._site] - gain_dbi, in_sight[self._site])


def panels_of(settings: ChannelSettings, cells: list[tuple[int, Cell]]) -> Panels:
    """Under `three-sector` a station has three, and is heard through the strongest."""
    if settings.antenna == "three-sector":
        cells = [(k, cell) for _, cell in cells for k in range(SECTORS)]

    def angles(name: str, step_deg: float = 0) -> Floats:
        given = ((k, getattr(cell, name)) for k, cell in cells)
        usual = getattr(settings, name)
        return np.array([usual + step_deg * k if own is None else own for k, own in given], float)

    return Panels(
        settings,
        np.array([cell.site for _, cell in cells], np.int64),
        angles("azimuth_deg", 360 / SECTORS) % 360,
        angles("tilt_deg"),
        angles("mechanical_tilt_deg"),
    )

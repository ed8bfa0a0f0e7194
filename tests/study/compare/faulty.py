"""Strategies and programs that fail in slot 1, or from it on. `faulty.py NAME` is a program."""

import os
import sys
import threading
import time
from pathlib import Path

import skyband
from tests.conformance.plain import Plain
from tests.study.strategies import strongest


def raises(channel, settings):
    if channel.slot == 1:
        raise KeyError("unlucky")
    return strongest(channel, settings)


def too_loud(channel, settings):
    plan = strongest(channel, settings)
    return skyband.LicensedPlan(plan.psd_mw_per_mhz * (1 + (channel.slot == 1)), plan.station)


def hangs(channel, settings):
    while channel.slot == 1:
        time.sleep(1)
    return strongest(channel, settings)


def keeps_crashing(channel, settings):
    if channel.slot in (1, 2, 3):
        os._exit(7)
    return strongest(channel, settings)


class Crashes(Plain):
    def submit(self, award_hz):
        if self.slot.slot == 1:
            os._exit(9)
        super().submit(award_hz)


class Hangs(Plain):
    def open(self, slot):
        if slot.slot == 1:
            threading.Event().wait()
        super().open(slot)


class TooLoud(Plain):
    def submit(self, award_hz):
        self.psd[1] *= 1 + (self.slot.slot == 1)
        super().submit(award_hz)


class Gated(Plain):
    """Logs each slot in `calls`. From the fourth on, it waits for the file `open`."""

    def open(self, slot):
        with Path("calls").open("a") as calls:
            calls.write(f"{os.getpid()} {slot.slot}\n")
        while len(Path("calls").read_text().splitlines()) > 3 and not Path("open").exists():
            Path(f"held-{os.getpid()}").touch()
            time.sleep(0.02)
        super().open(slot)


if __name__ == "__main__":
    globals()[sys.argv[1]]().run()

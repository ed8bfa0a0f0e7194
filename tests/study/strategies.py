"""Strategies as a user would write them, for sweeps to load by path."""

import os
import time
from pathlib import Path

import numpy as np

import skyband


def strongest(channel, settings):
    psd = channel.stations.max_psd_mw_per_mhz
    return skyband.LicensedPlan(psd, (psd[:, None] * channel.licensed_gains).argmax(axis=0))


def chatty(channel, settings):
    print("from Python")
    os.write(1, b"from C\n")
    return strongest(channel, settings)


class Tiring:
    """Halves its power with each call, so its results show any state that outlives a drop."""

    share = 1.0

    def __call__(self, channel, settings):
        self.share /= 2
        plan = strongest(channel, settings)
        return skyband.LicensedPlan(plan.psd_mw_per_mhz * self.share, plan.station)


def is_unlucky(channel):
    return channel.seed % 3 == 0


def raises(channel, settings):
    if is_unlucky(channel):
        raise KeyError("unlucky")
    return strongest(channel, settings)


def crashes(channel, settings):
    if is_unlucky(channel):
        os._exit(7)
    return strongest(channel, settings)


def too_loud(channel, settings):
    return skyband.LicensedPlan(
        2 * channel.stations.max_psd_mw_per_mhz, np.zeros(len(channel.drones), int)
    )


def gated(channel, settings):
    """Logs each call in the folder `GATE`. From the seventh on, it waits for the file `open`."""
    if gate := os.environ.get("GATE"):
        with Path(gate, "calls").open("a") as calls:
            calls.write(f"{os.getpid()} {channel.seed}\n")
        if len(Path(gate, "calls").read_text().splitlines()) > 6:
            deadline = time.monotonic() + 120
            while not Path(gate, "open").exists() and time.monotonic() < deadline:
                Path(gate, f"held-{os.getpid()}").touch()
                time.sleep(0.02)
        else:
            start = time.thread_time()
            while time.thread_time() < start + 0.13:  # enough work to make small batches
                pass
    return strongest(channel, settings)

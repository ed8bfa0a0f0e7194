import os
import shlex
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from distributed import Client
from pandas.testing import assert_frame_equal

import skyband
from skyband.study import cluster as cluster_module
from tests.conformance import plain
from tests.study.compare.running import compare, entry, saved, table
from tests.study.small import SMALL, STRATEGIES, calls, held, own, wait_for

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A real scheduler's address and process, and the gate of its two worker processes."""
    gate = tmp_path_factory.mktemp("gate")
    where = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    where += ["--scheduler-file", gate / "scheduler.json"]
    with ExitStack() as stack:

        def start(*words):
            command = [sys.executable, "-m", "dask", *words, *where]
            environment = os.environ | {"GATE": str(gate)}
            process = stack.enter_context(subprocess.Popen(command, env=environment, cwd=gate))
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0")
        for _ in range(2):
            start("worker", "--no-nanny", "--nthreads", "1", "--local-directory", gate)
        wait_for((gate / "scheduler.json").exists)
        with Client(scheduler_file=gate / "scheduler.json", timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address
        yield address, scheduler, gate


def test_a_worker_killed_midway_changes_nothing(cluster):
    address, _, gate = cluster
    vary = {"defaults.strategy": [own("gated"), "random"], "auction.mechanism": ["fixed", "dao"]}
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(skyband.sweep, SMALL, vary, drops=20, scheduler=address)
        wait_for(lambda: len(held(gate)) == 2 or running.done())
        os.kill(held(gate)[0], signal.SIGKILL)
        (gate / "open").touch()
        result = running.result()
    assert len(calls(gate)) > 40, "the dead worker's drop was played again"
    alone = skyband.sweep(SMALL, vary, drops=20, workers=1)
    assert_frame_equal(result.drops, alone.drops, check_exact=True)
    assert_frame_equal(result.operators, alone.operators, check_exact=True)


def test_a_users_file_travels_to_workers_that_lack_it(cluster, tmp_path, monkeypatch):
    path = tmp_path / "mine.py"
    path.write_text(STRATEGIES.read_text())
    connect = cluster_module.cluster_pool
    monkeypatch.setattr(cluster_module, "cluster_pool", lambda at: path.unlink() or connect(at))
    vary = {"defaults.strategy": ["max-sinr", f"{path}:strongest"]}
    result = skyband.sweep(SMALL, vary, drops=3, scheduler=cluster[0])
    paired = result.differences(metrics="throughput_mbps").squeeze()
    assert (paired.difference, paired.drops) == (0, 3)


def test_a_comparison_plays_methods_and_programs_there(cluster, tmp_path):
    words = [saved(tmp_path, SMALL | {"deadline_s": 120}), entry("own", own("strongest"))]
    words += [f"--program=plain={shlex.join([sys.executable, plain.__file__])}", "--slots=1"]
    compare(tmp_path, *words, "--drops=3", f"--scheduler={cluster[0]}")
    expected = skyband.sweep(SMALL, drops=3, workers=1).drops["licensed_mbps"].tolist()
    assert table(tmp_path, "seats")["licensed_mbps"].tolist() == pytest.approx(2 * expected)


def test_workers_with_other_code_are_refused(cluster, monkeypatch):
    monkeypatch.setattr(cluster_module, "library_digest", lambda: "another")
    with pytest.raises(skyband.SkybandError, match="runs other Skyband code"):
        skyband.sweep(SMALL, drops=2, scheduler=cluster[0])


def test_a_lost_scheduler_ends_the_sweep_with_a_message(cluster, monkeypatch):
    """The last test, since it ends the cluster."""
    address, scheduler, gate = cluster
    (gate / "open").unlink(missing_ok=True)
    for path in gate.glob("held-*"):
        path.unlink()
    monkeypatch.setattr(cluster_module, "_CONNECT_S", 2)
    vary = {"defaults.strategy": [own("gated")]}
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(skyband.sweep, SMALL, vary, drops=20, scheduler=address)
        wait_for(lambda: held(gate) or running.done())
        scheduler.kill()
        with pytest.raises(skyband.SkybandError, match="lost the Dask scheduler"):
            running.result(timeout=120)
    with pytest.raises(ValueError, match="no Dask scheduler answers"):
        skyband.sweep(SMALL, drops=2, scheduler=address)

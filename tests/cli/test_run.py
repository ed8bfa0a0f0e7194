import json
import subprocess

import pytest

from skyband import load_scenario, simulate
from tests.support.command import SKYBAND, refusal, skyband

OWN_CODE = """
import numpy as np
import skyband

def macro_only(channel, settings):
    print("a stray line")
    psd = channel.stations.max_psd_mw_per_mhz * ~channel.stations.is_uav
    return skyband.LicensedPlan(psd, np.zeros(len(channel.drones), int))

def too_loud(channel, settings):
    psd = 2 * channel.stations.max_psd_mw_per_mhz
    return skyband.LicensedPlan(psd, np.zeros(len(channel.drones), int))

def one_mhz(book, prices_ticks, settings):
    return np.where(prices_ticks < 10**9, 1_000_000, 0)
"""


def played(*words, **options):
    done = skyband("run", *words, **options)
    assert done.returncode == 0, done.stderr
    return done


def test_json_is_the_librarys_slots_and_nothing_else():
    words = ["--slots", 2, "--seed", 7, "--json", "--gains", "--set", "operators.beta.drones=9"]
    lines = played("paper-1", *words).stdout.splitlines()
    scenario = load_scenario("paper-1", {"slots": 2, "seed": 7, "operators.beta.drones": 9})
    assert list(map(json.loads, lines)) == [each.to_dict(gains=True) for each in simulate(scenario)]


def test_the_table_holds_the_means():
    rows = [line.split() for line in played("terrestrial", "--slots", 2).stdout.splitlines()]
    first, second = simulate(load_scenario("terrestrial", {"slots": 2}))
    mean = (first.totals.throughput_mbps + second.totals.throughput_mbps) / 2
    assert ["Total", "180", f"{mean:.1f}"] in [row[:3] for row in rows]
    assert {"alpha", "beta", "gamma"} <= {row[0] for row in rows if row}


def test_a_users_own_strategy_and_bidder_play_from_any_folder(tmp_path):
    (tmp_path / "mine.py").write_text(OWN_CODE)
    (tmp_path / "mine.yaml").write_text(
        "slots: 1\n"
        "operators:\n"
        "  own: {drones: 5, strategy: 'mine.py:macro_only', bidding: 'mine.py:one_mhz'}\n"
        "  cheat: {strategy: 'mine.py:too_loud'}\n"
        "  usual: {drones: 400, strategy: max-sinr}\n"
    )
    done = played(tmp_path / "mine.yaml", "--json")
    own, cheat, usual = json.loads(done.stdout)["operators"]
    assert [drone["licensed"]["station"] for drone in own["drones"]] == [0] * 5
    assert (own["awarded_hz"], cheat["awarded_hz"], usual["awarded_hz"]) == (10**6, 0, 19 * 10**6)
    assert cheat["status"] == "rejected"
    assert "slot 0: cheat is rejected: C7: station macro-0 has a PSD of 502." in done.stderr
    assert "a stray line" in done.stderr


@pytest.mark.parametrize(
    ("text", "words", "message"),
    [
        ("auction: {bandwidth: 5}", [], "auction.bandwidth: unknown key"),
        ("auction: {band_mhz: -5}", [], "auction.band_mhz: "),
        ("defaults: {fairness: .nan}", [], "defaults.fairness: "),
        ("operators: {}", [], "operators: needs 1 to 64 operators, but got 0"),
        ("defaults: {strategy: 'absent.py:f'}", [], "defaults.strategy: cannot load"),
        ("{}", ["--slots", 0], "slots: "),
        ("{}", ["--gains"], "--gains adds to the output of --json"),
    ],
)
def test_bad_input_gets_one_line_with_the_place_and_the_cause(tmp_path, text, words, message):
    (tmp_path / "bad.yaml").write_text(text)
    (line,) = refusal("run", "bad.yaml", *words, cwd=tmp_path).splitlines()
    assert message in line


def test_a_reader_that_stops_early_causes_no_traceback():
    command = [*SKYBAND, "run", "terrestrial", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        assert json.loads(run.stdout.readline())["slot"] == 0
        run.stdout.close()
        assert run.stderr.read() == b""


def test_a_warm_up_comes_out_of_the_scenarios_slots_or_before_those_that_are_asked_for():
    words = ["run", "paper-1", "--set=slots=4", "--json"]
    whole = skyband(*words).stdout.splitlines()
    assert skyband(*words, "--warm-up-slots=3").stdout.splitlines() == whole[3:]
    assert skyband(*words, "--warm-up-slots=1", "--slots=2").stdout.splitlines() == whole[1:3]
    assert "should be from 0 to 3" in refusal(*words, "--warm-up-slots=4")

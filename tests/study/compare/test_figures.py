"""A comparison's figures against a sweep's, which plays every operator in one process."""

import shlex
import shutil

import numpy as np
import pytest
from scipy import stats

import skyband
from tests.study.compare.running import OUR_OPERATOR, PAIR, compare, entry, saved, table
from tests.study.small import STRATEGIES
from tests.support.agents import make, write_agent
from tests.support.rust import rust_binary

pytestmark = pytest.mark.slow

DROPS = 8


def swept(scenario, seat, strategy, drops, slots):
    overrides = {f"operators.{seat}.strategy": strategy, "slots": slots}
    result = skyband.sweep(scenario, drops=drops, overrides=overrides, workers=1, progress=False)
    return result.operator(seat).drops


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compare")
    shutil.copy(STRATEGIES, folder / "mine.py")
    (folder / "world").mkdir()
    (folder / "world/mine.py").write_text("raise RuntimeError('this one is beside the scenario')")
    words = [entry("sinr", "max-sinr"), entry("<own>", "mine.py:strongest")]
    words += [entry("tiring", "mine.py:Tiring"), "--metric=licensed_mbps", "--workers=1"]
    compare(
        folder, f"world/{saved(folder / 'world', PAIR)}", *words, f"--drops={DROPS}", "--slots=3"
    )
    return folder


def by_drop(strategy, metric):
    return np.mean([swept(PAIR, s, strategy, DROPS, 3)[metric] for s in PAIR["operators"]], axis=0)


@pytest.mark.parametrize("metric", ["throughput_mbps", "satisfaction", "payment"])
def test_the_interval_is_over_drops_and_a_drop_is_the_mean_of_its_seats(folder, metric):
    board = table(folder, "leaderboard")
    assert list(board.columns) == ["scenario", "entry", "metric", "mean", "low", "high"]
    row = board.set_index(["entry", "metric"]).loc["tiring", metric]
    samples = by_drop(f"{STRATEGIES}:Tiring", metric)
    low, high = stats.ttest_1samp(samples, 0).confidence_interval()
    assert [row["mean"], row.low, row.high] == pytest.approx([samples.mean(), low, high])


def test_differences_are_paired_and_corrected_and_equal_entries_tie(folder):
    ours, theirs = (by_drop(each, "licensed_mbps") for each in ("max-sinr", f"{STRATEGIES}:Tiring"))
    low, high = stats.ttest_rel(ours, theirs).confidence_interval(1 - 0.05 / 3)
    row = table(folder, "pairs", "entry", "baseline").loc["sinr", "tiring"]
    assert [row.low, row.high, row.tied] == [pytest.approx(low), pytest.approx(high), False]
    ranks = table(folder, "ranks", "entry")
    assert ranks["rank"].to_dict() == {"sinr": 1, "<own>": 1, "tiring": 3}
    assert ranks.tied_with["sinr"] == "<own>"


@pytest.mark.browser
def test_the_page_shows_the_ranks_and_needs_no_network(folder):
    from tests.support.browser import PHONE, chromium

    address, asked = (folder / "comparison/leaderboard.html").as_uri(), []
    with chromium() as browser:
        page = browser.new_page(viewport=PHONE)
        page.on("request", lambda request: asked.append(request.url))
        page.goto(address)
        names = page.locator(".ranks td:nth-child(2)").all_inner_texts()
        assert names == ["sinr", "<own>", "tiring"]
        assert "no entry beats every other" in page.inner_text("section")
        assert page.locator("td.worse").count() == 2
        assert page.evaluate("document.images[0].naturalWidth") > 0
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    assert [url for url in asked if not url.startswith("data:")] == [address]


def test_our_operator_as_a_program_gets_the_figures_of_one_process(tmp_path):
    words = ["paper-1", "hotspots", entry("keys", "a3"), "--drops=2", "--slots=6", "--workers=1"]
    words += [f"--program=program={OUR_OPERATOR} --strategy a3", "--set=deadline_s=120"]
    compare(tmp_path, *words, "--operator=beta")
    seats = table(tmp_path, "seats", "scenario", "entry")
    for scenario in ("paper-1", "hotspots"):
        expected = swept(scenario, "beta", "a3", 2, 6)
        shared = [name for name in expected.columns if name in seats.columns]
        assert {"throughput_mbps", "payment", "handovers"} < set(shared)
        for name in ("keys", "program"):
            np.testing.assert_array_equal(seats.loc[(scenario, name), shared], expected[shared])


@pytest.mark.cargo
@pytest.mark.timeout(1800)
def test_one_command_ranks_built_in_methods_a_file_and_the_rust_operator(tmp_path):
    shutil.copy(STRATEGIES, tmp_path / "mine.py")
    words = [entry("paper", "algorithm1"), entry("random", "random")]
    words += [
        entry("mine", "mine.py:strongest"),
        f"--program=rust={shlex.quote(str(rust_binary()))}",
    ]
    words += ["--drops=10", "--slots=1", "--metric=throughput_mbps", "--set=deadline_s=120"]
    compare(tmp_path, "paper-1", "hotspots", *words, "--operator=gamma", "--workers=1")
    means = table(tmp_path, "leaderboard", "metric", "scenario", "entry")["mean"]
    assert means["missed"].tolist() == [0] * 8
    rates = means["throughput_mbps"]["paper-1"]
    assert rates["rust"] == pytest.approx(rates["paper"], rel=0.02)
    ranks = table(tmp_path, "ranks", "entry", "scenario")["rank"]
    assert ranks["random"].tolist() == [4, 4]


def test_a_trained_agent_gets_its_sweeps_figures(tmp_path):
    policy = write_agent(tmp_path / "agent.onnx", make("Power", PAIR, {}))
    words = "--entry=agent={policy: agent.onnx}", "--operator=beta", "--drops=2", "--slots=2"
    compare(tmp_path, saved(tmp_path, PAIR), *words, "--workers=1")
    keys = {"operators.beta.policy": policy, "slots": 2}
    drops = skyband.sweep(PAIR, drops=2, overrides=keys, workers=1).operator("beta").drops
    row = table(tmp_path, "leaderboard", "metric").loc["throughput_mbps"]
    assert row["mean"] == pytest.approx(drops["throughput_mbps"].mean())

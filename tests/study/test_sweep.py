from dataclasses import replace

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from scipy import stats

import skyband
from skyband.plugins.catalog import import_builtin
from skyband.study import drop
from tests.study.small import SMALL, STRATEGIES, own
from tests.study.strategies import is_unlucky

MARKETS = {
    "defaults.fairness": [0, 0.5],
    "defaults.split": ["best-first", "bargaining"],
    "auction.band_mhz": [2, 20],
    "auction.mechanism": ["fixed", "dao"],
}
RIVALS = {"defaults.strategy": "algorithm1", "operators.beta": {"drones": 30}, "slots": 2}


def sweep(vary, scenario=SMALL, **options):
    return skyband.sweep(scenario, vary, **{"drops": 4, "workers": 1, "progress": False} | options)


@pytest.fixture(scope="module")
def markets():
    return sweep(MARKETS, overrides=RIVALS)


@pytest.fixture
def played(monkeypatch):
    """The seed of each drop that this process plays."""
    seeds, play = [], drop._play
    monkeypatch.setattr(drop, "_play", lambda job, seed: seeds.append(seed) or play(job, seed))
    return seeds


def test_every_drop_is_what_simulate_gives(markets):
    assert len(markets.drops) == 16 * 4
    beta = markets.operator("beta").drops.to_dict("records")
    for row, betas in zip(markets.drops.to_dict("records"), beta, strict=True):
        overrides = RIVALS | {key: row[key] for key in (*MARKETS, "seed")}
        slots = [r.to_dict() for r in skyband.simulate(skyband.load_scenario(SMALL, overrides))]
        for metric in ("throughput_mbps", "satisfaction", "starved"):
            assert row[metric] == sum(slot["totals"][metric] for slot in slots) / 2
        rates = [
            [
                d["licensed"]["mbps"] + d["unlicensed"]["mbps"]
                for d in slot["operators"][1]["drones"]
            ]
            for slot in slots
        ]
        assert betas["mean_mbps"] == pytest.approx(np.mean(rates))
        assert betas["p5_mbps"] == pytest.approx(np.percentile(rates, 5, axis=1).mean())
        assert betas["payment"] == sum(slot["operators"][1]["payment"] for slot in slots) / 2


def test_algorithm_1_runs_once_for_all_ways_of_sharing(monkeypatch):
    from skyband.licensed import algorithm1 as module

    runs, algorithm1 = [], module.algorithm1
    monkeypatch.setattr(module, "algorithm1", lambda *given: runs.append(1) or algorithm1(*given))
    import_builtin.cache_clear()
    sweep(MARKETS, overrides={"defaults.strategy": "algorithm1"}, drops=3)
    monkeypatch.undo()
    assert len(runs) == 2 * 3


def test_means_and_differences_agree_with_scipy(markets):
    point = "`defaults.fairness` == 0.5 and `defaults.split` == 'bargaining' and "
    point += "`auction.band_mhz` == 20 and `auction.mechanism` == "
    dao, fixed = (markets.drops.query(f"{point}'{name}'").served_mbps for name in ("dao", "fixed"))
    found = markets.means("served_mbps").query(f"{point}'dao'").squeeze()
    assert found["mean"] == pytest.approx(dao.mean())
    assert (found.low, found.high) == pytest.approx(stats.ttest_1samp(dao, 0).confidence_interval())
    found = markets.differences(metrics="served_mbps").query(f"{point}'dao'").squeeze()
    assert (found.low, found.high) == pytest.approx(
        stats.ttest_rel(dao, fixed).confidence_interval()
    )
    assert found.relative == pytest.approx(dao.sum() / fixed.sum() - 1)


def test_sorting_the_drops_changes_no_figure():
    result = sweep({"auction.band_mhz": [2, 20]})
    mixed = replace(result, drops=result.drops.iloc[[2, 7, 0, 4, 5, 3, 1, 6]])
    assert_frame_equal(mixed.means(), result.means())
    assert_frame_equal(mixed.differences(), result.differences())


def test_another_baseline(markets):
    found = markets.differences("auction.band_mhz", 20, "throughput_mbps")
    assert set(found["auction.band_mhz"]) == {2}
    assert (found.difference < 0).all()
    with pytest.raises(ValueError, match="never takes"):
        markets.differences("auction.band_mhz", 30)


def test_the_plot_has_units_a_legend_and_the_means(markets):
    figure = markets.plot(["satisfaction"])
    assert len(figure.axes) == 4
    axes = figure.axes[-1]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("auction.band_mhz", "Satisfied (%)")
    assert [text.get_text() for text in figure.legends[0].texts] == [
        "auction.mechanism = fixed",
        "auction.mechanism = dao",
    ]
    line, _, (bars,) = axes.containers[1]
    means = markets.means("satisfaction").iloc[[-3, -1]]
    assert list(line.get_ydata()) == pytest.approx(list(100 * means["mean"]))
    assert [ends[1][1] for ends in bars.get_segments()] == pytest.approx(list(100 * means.high))


def test_workers_give_the_same_table_even_for_a_strategy_with_state(capfd):
    vary = {"defaults.strategy": ["random", own("Tiring"), own("chatty")]}
    several = sweep(vary, drops=6, workers=2)
    assert capfd.readouterr().out == ""
    assert_frame_equal(several.drops, sweep(vary, drops=6).drops, check_exact=True)


def test_only_what_is_missing_is_played(tmp_path, played):
    sweep({"auction.band_mhz": [5, 10]}, drops=2, out=tmp_path)
    played.clear()
    resumed = sweep({"auction.band_mhz": [5, 10, 20]}, drops=3, out=tmp_path)
    assert sorted(played) == [1, 2, 3, 3, 3]
    fresh = sweep({"auction.band_mhz": [5, 10, 20]}, drops=3)
    assert_frame_equal(resumed.drops, fresh.drops, check_exact=True)
    assert_frame_equal(resumed.operators, fresh.operators, check_exact=True)


def test_points_that_are_the_same_are_played_once(played):
    sweep({"way": {"implied": {}, "said": {"operators.alpha.drones": 12}, "other": RIVALS}})
    assert sorted(played) == [1, 1, 2, 2, 3, 3, 4, 4]


def test_a_key_that_other_settings_leave_unused_gets_a_warning(caplog):
    sweep({"channel.tilt_deg": [0, 20], "auction.band_mhz": [2, 20]})
    assert [text.split()[1] for text in caplog.messages] == ["channel.tilt_deg"]
    caplog.clear()
    sweep({"channel.tilt_deg": [0, 20], "channel.antenna": ["omni", "three-sector"]})
    more = {"one": {}, "two": {"operators.beta": {}}}
    sweep({"rivals": more}, overrides={"auction.mechanism": "none"})
    assert not caplog.messages


def test_saved_drops_of_edited_code_are_not_used(tmp_path):
    path = tmp_path / "mine.py"
    path.write_text(STRATEGIES.read_text())
    vary = {"defaults.strategy": [f"{path}:strongest"]}
    before = sweep(vary, out=tmp_path).drops.licensed_mbps
    path.write_text(STRATEGIES.read_text().replace("argmax(axis=0)", "argmin(0)"))
    assert (sweep(vary, out=tmp_path).drops.licensed_mbps < before / 2).all()


@pytest.mark.parametrize(
    ("strategy", "workers", "cause"),
    [
        ("raises", 1, r"strategies.py, line \d+: KeyError: 'unlucky'"),
        ("crashes", 2, "exit code 7"),
    ],
)
def test_a_drop_that_fails_is_reported_with_its_seed(strategy, workers, cause):
    runs = {s: skyband.Simulation(skyband.load_scenario(SMALL, {"seed": s})) for s in range(1, 5)}
    unlucky = [s for s, run in runs.items() if is_unlucky(run.observe()["alpha"])]
    assert 0 < len(unlucky) < 3
    with pytest.warns(RuntimeWarning, match=f"seeds? {str(unlucky)[1:-1]} failed.*{cause}"):
        result = sweep({"defaults.strategy": ["max-sinr", own(strategy)]}, workers=workers)
    assert list(result.failures.seed) == unlucky
    assert list(result.means("throughput_mbps").failed) == [0, len(unlucky)]
    paired = result.differences(metrics="throughput_mbps").squeeze()
    assert (paired.difference, paired.failed) == (0, len(unlucky))


def test_a_refused_plan_is_a_failure_and_not_a_zero():
    with pytest.warns(RuntimeWarning, match="alpha is rejected: C"):
        result = sweep({"defaults.strategy": [own("too_loud")]})
    assert result.means()["mean"].isna().all()
    assert "4 failed drops" in result.plot().get_suptitle()


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setattr("skyband.study.extra._PACKAGES", ("pandas", "not_installed_anywhere"))
    with pytest.raises(skyband.SkybandError, match=r"pip install 'skyband\[study\]'"):
        sweep({})

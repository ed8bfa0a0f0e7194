"""The Rust operator as gamma on a real testbed, over mutual TLS, beside the Python one's slots."""

from statistics import fmean, geometric_mean

import pytest

from skyband.plugins.catalog import MECHANISMS
from tests.support.rust import gamma, rust_operator
from tests.support.testbed import PATIENCE_S, in_process, wait_for

pytestmark = [pytest.mark.cargo, pytest.mark.timeout(1800)]

SMALL = {"slots": 2, "operators": {"gamma": {"drones": 10}}}


def utility(operator, fairness):
    """At α = 1, a ratio of sums of logarithms would depend on the unit, so this is exp(mean)."""
    rates = [drone["licensed"]["mbps"] for drone in operator["drones"]]
    if fairness == 1:
        return geometric_mean(rates)
    return sum(rate ** (1 - fairness) for rate in rates) / (1 - fairness)


@pytest.mark.parametrize("fairness", [0, 0.5, 1])
def test_its_mean_utility_is_within_a_percent_of_the_python_operators(testbed, rust, fairness):
    theirs, ours = [], []
    for seed in range(1, 11):
        own = {"drones": 30 * seed, "fairness": fairness}
        scenario = {"seed": seed, "slots": 5, "slot_s": 10, "operators": {"gamma": own}}
        scenario["auction"] = {"mechanism": "none"}
        theirs += [utility(gamma(slot), fairness) for slot in testbed.play(scenario)]
        ours += [utility(gamma(slot, "skyband-python"), fairness) for slot in in_process(scenario)]
    print(f"Rust over Python at fairness {fairness}: {fmean(theirs) / fmean(ours):.5f}")
    assert fmean(theirs) == pytest.approx(fmean(ours), rel=0.01)


@pytest.mark.parametrize("mechanism", MECHANISMS.builtin)
def test_it_bids_and_splits_as_the_python_operator_does(testbed, rust, mechanism):
    """One station leaves Algorithm 1 no choice, so the two differ only by a rounded hertz."""
    scenario = {
        "slots": 2,
        "auction": {"mechanism": mechanism},
        "defaults": {"drones": 30, "required_mbps": 20},
        "operators": {"alpha": {}, "gamma": {"macro_stations": [], "uav_stations": 1}},
    }
    for slot, expected in zip(testbed.play(scenario), in_process(scenario), strict=True):
        theirs, ours = gamma(slot), gamma(expected, "skyband-python")
        assert (theirs["awarded_hz"] > 0) == (mechanism != "none")
        assert theirs["payment"] == pytest.approx(ours["payment"], rel=1e-6)
        assert bids(slot) == pytest.approx(bids(expected), abs=2)
        assert shares(theirs) == pytest.approx(shares(ours), abs=2)


@pytest.mark.parametrize("mechanism", ["dao", "vickrey"])
def test_it_gets_the_same_by_proxy(testbed, rust, mechanism):
    def play(proxy):
        defaults = {"drones": 30, "required_mbps": 20, "proxy": proxy}
        return testbed.play({"slots": 2, "auction": {"mechanism": mechanism}, "defaults": defaults})

    slots = play(True)
    assert gamma(slots[0])["awarded_hz"] > 0
    assert slots == play(False)


@pytest.mark.parametrize(
    "link", [{"model": "attenuated"}, {"model": "table", "steps": [[5, 1], [20, 3]]}]
)
def test_its_book_follows_the_link_curve(testbed, rust, link):
    own = {"macro_stations": [], "uav_stations": 1, "drones": 30, "required_mbps": 20}
    scenario = {"slots": 2, "link": link, "operators": {"gamma": own}}
    for slot, expected in zip(testbed.play(scenario), in_process(scenario), strict=True):
        assert bids(slot) == pytest.approx(bids(expected), abs=30)
        assert any(bids(slot))


def bids(slot):
    return [hz for each in slot["auction"]["rounds"] for hz in each["bids_hz"]["gamma"]]


def shares(operator):
    return [drone["unlicensed"]["hz"] for drone in operator["drones"]]


@pytest.mark.parametrize("role", ["hap-ac", "oracle"])
def test_it_plays_on_after_a_service_is_killed(testbed, rust, role):
    gamma(testbed.play(SMALL)[0])
    (old := testbed.children()[role]).kill()
    wait_for(lambda: testbed.children().get(role, old) != old, f"a new {role}")
    wait_for(lambda: testbed.operators().get("gamma", {}).get("connected"), "it to join again")
    wait_for(lambda: testbed.try_get("/v1/runs"), "the oracle")
    assert len([gamma(slot) for slot in testbed.play(SMALL)]) == 2


def test_it_leaves_with_3_when_replaced_and_with_0_when_told_to(testbed, rust, tmp_path):
    with rust_operator(testbed.variables(), tmp_path / "second.log") as second:
        assert rust.wait(PATIENCE_S) == 3
        second.terminate()
        assert second.wait(PATIENCE_S) == 0


def test_as_a_stand_in_it_stays_out_while_another_program_plays(testbed, tmp_path):
    variables = testbed.variables()
    with rust_operator(variables, log := tmp_path / "user.log") as user:
        wait_for(lambda: "joined as" in log.read_text(), "the user's program")
        with rust_operator(
            variables | {"SKYBAND_STAND_IN": "1"}, log := tmp_path / "ours.log"
        ) as ours:
            wait_for(lambda: "its seat" in log.read_text(), "the stand-in to keep out")
            assert (user.poll(), ours.poll()) == (None, None)
            assert "joined as" not in log.read_text()


def test_it_leaves_with_2_and_the_cause_on_bad_settings(testbed, tmp_path):
    (token := tmp_path / "token").write_text("not-a-token")
    variables = testbed.variables()
    for change, cause in [
        ({"SKYBAND_HAP_AC": ""}, "SKYBAND_HAP_AC is not set"),
        ({"SKYBAND_ORACLE": "http://127.0.0.1"}, "SKYBAND_ORACLE should be HOST:PORT"),
        ({"SKYBAND_TOKEN_FILE": token}, "the token was not made by this testbed's oracle"),
        ({"SKYBAND_HAP_AC": variables["SKYBAND_ORACLE"]}, "SKYBAND_HAP_AC gave Unimplemented"),
    ]:
        with rust_operator(variables | change, log := tmp_path / "rust.log") as process:
            assert process.wait(PATIENCE_S) == 2
        assert cause in log.read_text()

"""Our operator as a stand-in: it plays only while the seat is nobody else's."""

from collections import Counter

import pytest

from tests.services.stranger import stranger
from tests.support.by_hand import SOLO
from tests.support.command import skyband
from tests.support.testbed import Api, wait_for

pytestmark = pytest.mark.slow

OURS = "skyband-python"
PAIR = SOLO | {"slots": 100, "operators": {"alpha": {"drones": 5}, "beta": {"drones": 5}}}


def test_it_keeps_out_while_a_stranger_plays_or_may_come_back(hand):
    api = Api(f"http://{hand.gateway}")

    def step():
        api.post(f"/v1/runs/{run_id}/step")

    def restart_hap_ac(*words):
        hand.stop("hap-ac")
        hand.start("hap-ac", *words)
        wait_for(lambda: holder(api) == OURS, "the stand-in")

    hand.start("operator", "--stand-in", f"--token-file={hand.credentials('alpha') / 'token'}")
    hand.start("hap-ac", "--keep-seat-s=3600")
    hand.start("oracle")
    hand.start("gateway")
    api.run_when(1, lambda run: run["state"] == "finished")
    run_id = api.start(PAIR, paused=True)
    with stranger(hand, "beta"):
        step()
        with stranger(hand, "alpha") as first:
            hand.says("operator", "waiting for its seat", "'stranger' holds it")
            step()
            assert not first.errors
        hand.says("operator", "waiting for its seat", "kept for 'stranger'")
        step()
        with stranger(hand, "alpha"):
            step()

    # A new HAP-AC seats whoever comes first, and learns better before it plays a slot.
    restart_hap_ac("--keep-seat-s=3601", "--join-wait-s=0")
    with stranger(hand, "beta"):
        step()
        hand.says("operator", "waiting for its seat", "which has 3601 s")

    restart_hap_ac("--keep-seat-s=1")
    with stranger(hand, "beta"):
        step()
        # Nor does a new run begin with the seat empty, just because it was empty last.
        with stranger(hand, "alpha"):
            step()
        wait_for(lambda: holder(api) != "stranger")
        step()
        [slot] = api.play(PAIR | {"slots": 1})
    assert (slot["operators"][0]["status"], slot["operators"][0]["implementation"]) == ("ok", OURS)

    played = [slot["operators"][0]["implementation"] for slot in api.slots(run_id)]
    assert played[:7] == [OURS, "stranger", None, "stranger", None, OURS, "stranger"]
    summary = api.get(f"/v1/runs/{run_id}/summary")
    assert summary == api.get(f"/v1/runs/{run_id}")["summary"]
    counts = Counter(filter(None, played))
    assert summary["operators"][0]["implementations"] == [
        {"name": name, "slots": slots} for name, slots in counts.items()
    ]
    [warning] = summary["cautions"]
    assert warning.startswith("alpha was played by more than one implementation")
    assert warning in skyband("export", run_id, f"--data={hand.folder / 'data'}").stderr
    assert api.get("/v1/runs/1/summary")["cautions"] == []
    assert 'hap_ac_refusals_total{code="FAILED_PRECONDITION"} 0' in api.http.get("/metrics").text


def holder(api):
    alpha = api.operators().get("alpha", {"connected": False})
    return alpha["implementation"] if alpha["connected"] else None

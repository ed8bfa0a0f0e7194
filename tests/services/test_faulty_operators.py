"""An operator that misbehaves harms only itself: its rivals get what its absence would give."""

import math
from contextlib import suppress

import grpc
import pytest

from skyband import limits
from skyband.v1.auction_pb2 import Bids, Decline, DemandCurve, Hello, JoinRequest, PlanSubmitted
from skyband.v1.auction_pb2_grpc import AuctionServiceStub
from skyband.v1.oracle_pb2 import GetChannelRequest, SubmitPlanRequest
from skyband.v1.oracle_pb2_grpc import OracleServiceStub
from skyband_services.rpc.credentials import Identity
from skyband_services.rpc.transport import dial
from skyband_services.rpc.wire import plan_to_wire
from tests.services.stranger import HANG_UP, stranger
from tests.support.command import skyband
from tests.support.testbed import PATIENCE_S, in_process, up, wait_for

pytestmark = pytest.mark.slow

SCARCE = {"slots": 1, "defaults": {"drones": 30, "required_mbps": 12}}
RIVALS = SCARCE | {"operators": {"alpha": {}, "beta": {}}}
SHORT = {"deadline_s": 3}


@pytest.fixture(scope="module")
def testbed(tmp_path_factory):
    with up(tmp_path_factory.mktemp("faults"), SCARCE, "--without=gamma") as running:
        yield running


def assert_rivals_unharmed(slot, status, reason):
    *rivals, gamma = slot["operators"]
    alone = in_process(RIVALS | {"slots": slot["slot"] + 1})[-1]
    assert (gamma["status"], gamma["awarded_hz"], gamma["payment"]) == (status, 0, 0)
    assert reason in gamma["reason"]
    assert gamma["totals"]["throughput_mbps"] == 0
    assert (rivals, slot["auction"]) == (alone["operators"], alone["auction"])


def on(kind, instead, after=0):
    """Tamper with the answers to one kind of message, once `after` of them have gone properly."""

    def tamper(them, message, reply):
        count = sum(each.HasField(kind) for each in them.heard)
        return (
            instead(them, message, reply) if message.HasField(kind) and count > after else [reply]
        )

    return tamper


def bidding(hz_at, largest=1):
    def answer(_, message, __):
        bids = Bids(hz=hz_at(message.prices.prices_ticks[0]), largest_demand_hz=largest)
        return [JoinRequest(sequence=message.sequence, bids=bids)]

    return on("prices", answer)


def with_curve(prices_ticks, hz):
    def answer(_, __, reply):
        reply.bids.curve.CopyFrom(DemandCurve(prices_ticks=prices_ticks, hz=hz))
        return [reply]

    return on("prices", answer)


def sending(**kind):
    return lambda _, message, __: [JoinRequest(sequence=message.sequence, **kind)]


def planning(spoil):
    def answer(them, message, reply):
        plan = plan_to_wire(them.player._playing.plan(message.award.hz))
        spoil(plan)
        request = SubmitPlanRequest(ticket=them.opened.ticket, plan=plan)
        with suppress(grpc.RpcError):
            OracleServiceStub(them.oracle).SubmitPlan(request, metadata=them.identity.metadata)
        return [reply]

    return on("award", answer)


def setting(pick, value):
    return planning(lambda plan: pick(plan).__setitem__(0, value))


def take_a_hertz_more(plan):
    plan.unlicensed.hz[max(range(30), key=plan.unlicensed.hz.__getitem__)] += 1


def flood_the_oracle(them, _, reply):
    for _ in range(limits.CHANNEL_CALLS + 3):
        with suppress(grpc.RpcError):
            request = GetChannelRequest(ticket=them.opened.ticket)
            OracleServiceStub(them.oracle).GetChannel(request, metadata=them.identity.metadata)
    return [reply]


def stale(_, message, reply):
    return [JoinRequest(sequence=message.sequence - 1, bids=reply.bids)]


REJECTED = {
    "a negative bid": (bidding(lambda _: [-5]), "-5 Hz, is outside"),
    "an oversized bid": (bidding(lambda _: [2**63 - 1]), "is outside 0 to 10^15"),
    "a negative largest demand": (bidding(lambda _: [0], -1), "its largest demand, -1 Hz"),
    "too many bids": (bidding(lambda _: [1, 1]), "2 bids for 1 prices"),
    "bids that rise": (bidding(lambda price: [10**8 + price]), "its bid rose with the price"),
    "a bid at any price": (bidding(lambda _: [10**8]), "at the price ceiling"),
    "a curve that rises": (with_curve([1, 2], [1, 2]), "its curve's bids rise with the price"),
    "a curve that is not its bid": (with_curve([], []), "where its curve gives 0 Hz"),
    "a stale answer": (on("prices", stale, after=2), "stale or wrong sequence"),
    "a duplicate": (on("prices", lambda _, __, reply: [reply] * 2), "bids"),
    "a flood": (on("prices", lambda _, __, reply: [reply] * 5000), "bids"),
    "a second hello": (on("prices", sending(hello=Hello())), "answered prices with hello"),
    "the wrong answer": (on("prices", sending(plan_submitted=PlanSubmitted())), "not bids"),
    "an empty message": (on("award", sending()), "with an empty message"),
    "bytes that are no message": (on("prices", lambda *_: [b"\xff\xff\xff"]), "no JoinRequest"),
    "declining": (on("award", sending(decline=Decline(reason="no <b>fuel"))), "no <b>fuel"),
    "NaN power": (setting(lambda p: p.psd_mw_per_mhz, math.nan), "C7: station macro-0 has a PSD"),
    "too much power": (setting(lambda p: p.psd_mw_per_mhz, 1e9), "1000000000.0 mW/MHz"),
    "no such station": (setting(lambda p: p.licensed.station, 6), "C2: drone drone-0 has"),
    "negative bandwidth": (setting(lambda p: p.licensed.hz, -1), "drone-0 has -1 licensed Hz"),
    "a macro station on the shared band": (setting(lambda p: p.unlicensed.station, 0), "C4"),
    "one hertz over the award": (planning(take_a_hertz_more), "C3: the plan hands out"),
    "an empty plan": (planning(lambda plan: plan.Clear()), "0 PSDs for 6 stations"),
    "a huge plan": (planning(lambda p: p.licensed.hz.extend([1] * 10**5)), "too many for its"),
    "a flood of calls": (on("prices", flood_the_oracle), "called GetChannel over 8 times"),
}
ABSENT = {
    "gone mid-auction": on("prices", lambda *_: [HANG_UP], after=3),
    "gone after the award": on("award", lambda *_: [HANG_UP]),
    "an oversized message": on("prices", sending(decline=Decline(reason="x" * 2**22))),
}


def test_a_stranger_that_keeps_the_rules_plays_like_ours(testbed):
    with stranger(testbed, "gamma"):
        [slot] = testbed.play(SCARCE)
    [ours] = in_process(SCARCE)
    ours["operators"][2]["implementation"] = "stranger"
    assert slot == ours


def test_one_that_bids_by_proxy_is_asked_once(testbed):
    with stranger(testbed, "gamma") as them:
        [slot] = testbed.play(SCARCE | {"operators": {"alpha": {}, "gamma": {"proxy": True}}})
    assert len(slot["auction"]["rounds"]) > 1
    assert sum(message.HasField("prices") for message in them.heard) == 1


def test_a_stream_that_is_closed_while_its_welcome_is_on_the_way_still_ends(testbed):
    identity = Identity.read(testbed.credentials("gamma") / "token", None)
    hello = JoinRequest(hello=Hello(implementation="in a hurry"))
    with dial(testbed.address("hap-ac"), None) as channel:
        for _ in range(20):
            call = AuctionServiceStub(channel).Join(
                iter([hello]), metadata=identity.metadata, timeout=PATIENCE_S
            )
            list(call)
            assert call.code() == grpc.StatusCode.OK


def test_an_absent_operator(testbed):
    wait_for(lambda: not testbed.operators()["gamma"]["connected"])
    [slot] = testbed.play(SCARCE)
    assert_rivals_unharmed(slot, "absent", "it ")
    assert slot["operators"][2]["implementation"] is None
    reply = testbed.http.get("/readyz")
    assert (reply.status_code, reply.json()) == (503, {"ready": False, "missing": ["gamma"]})


@pytest.mark.parametrize("case", REJECTED)
def test_one_that_breaks_a_rule(testbed, case):
    tamper, reason = REJECTED[case]
    with stranger(testbed, "gamma", tamper, rejoin=False):
        [slot] = testbed.play(SCARCE)
    assert_rivals_unharmed(slot, "rejected", reason)


@pytest.mark.parametrize("case", ABSENT)
def test_one_that_goes(testbed, case):
    with stranger(testbed, "gamma", ABSENT[case], rejoin=False):
        [slot] = testbed.play(SCARCE)
    assert_rivals_unharmed(slot, "absent", "its stream ended")


def test_one_that_claims_a_plan_it_never_sent(testbed):
    with stranger(testbed, "gamma") as them:
        answer = them.player.answer
        them.player.answer = lambda message: (
            JoinRequest(sequence=message.sequence, plan_submitted=PlanSubmitted())
            if message.HasField("award")
            else answer(message)
        )
        [slot] = testbed.play(SCARCE)
    assert_rivals_unharmed(slot, "rejected", "holds no accepted plan")
    assert "no accepted plan" in them.heard[-1].slot_cancelled.reason


def test_a_dropped_operator_plays_the_next_slot(testbed):
    lie = bidding(lambda _: [-1])

    def lie_once(them, message, reply):
        return lie(them, message, reply) if them.opened.slot == 0 else [reply]

    with stranger(testbed, "gamma", lie_once):
        first, second = testbed.play(SCARCE | {"slots": 2})
    assert_rivals_unharmed(first, "rejected", "-1 Hz")
    assert second["auction"] == in_process(SCARCE | {"slots": 2})[1]["auction"]


def test_a_silent_operator_is_late_and_then_sits_out(testbed):
    with stranger(testbed, "gamma", lambda *_: []) as them:
        slots = testbed.play(SCARCE | SHORT | {"slots": 12, "realtime": True, "slot_s": 0.1})
    assert_rivals_unharmed(slots[0], "late", "had not answered prices when its 3 s")
    assert them.errors[0].code() == grpc.StatusCode.DEADLINE_EXCEEDED
    reasons = [slot["operators"][2]["reason"] for slot in slots]
    assert sum(reason.startswith("it had not answered") for reason in reasons) == 2
    assert "sits out" in reasons[-1]
    metrics = testbed.http.get("/metrics").text
    assert 'skyband_missed_deadlines_total{operator="gamma"}' in metrics
    assert 'skyband_hap_ac_refusals_total{code="DEADLINE_EXCEEDED"} 2' in metrics


def test_a_frozen_process_costs_one_deadline_and_plays_again_once_thawed(testbed):
    beta = testbed.children()["beta"]
    beta.suspend()
    try:
        slots = testbed.play(RIVALS | SHORT | {"slots": 4})
    finally:
        beta.resume()
    assert [slot["operators"][1]["status"] for slot in slots] == ["late", *["absent"] * 3]
    assert {slot["operators"][0]["status"] for slot in slots} == {"ok"}
    wait_for(lambda: testbed.operators()["beta"]["connected"])
    assert testbed.play(RIVALS) == in_process(RIVALS)


def test_a_run_with_faults_verifies(testbed):
    with stranger(testbed, "gamma", planning(take_a_hertz_more)):
        testbed.play(SCARCE | {"slots": 3})
    done = skyband("verify", "--data", testbed.data)
    assert "in 3 slots is confirmed" in done.stdout, done.stderr

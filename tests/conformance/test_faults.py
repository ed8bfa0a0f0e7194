"""Each case fails, for the right reason, on an operator with one bug."""

import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from skyband_services.conformance.cases import CASES
from skyband_services.conformance.rules import Rule
from skyband_services.conformance.runs import Run
from tests.support.command import SKYBAND
from tests.support.conformance import PATIENT, verdicts
from tests.support.manual import ROOT

pytestmark = pytest.mark.slow

# The operator, the case that finds it out, the rule, and words of the fault.
FAULTS = [
    ("AlwaysBids", "mechanisms", Rule.BIDS, "it bid 1 Hz at the price ceiling"),
    ("NeedsPrices", "mechanisms", Rule.STAY, "exited with code 1"),
    ("SortsPrices", "many-prices", Rule.BIDS, "Hz at the price ceiling"),
    ("FlatCurve", "proxy", Rule.BIDS, "where its curve gives"),
    ("NeedsDrones", "no-drones", Rule.STAY, "exited with code 1"),
    ("NeverMinusOne", "no-uav-stations", Rule.PLAN, "drone-0 has unlicensed station 0"),
    ("NoBidsWithoutDemand", "no-demand", Rule.BIDS, "it sent 0 bids for 1 prices"),
    ("IgnoresTies", "ties", Rule.PLAN, "C3: the plan hands out"),
    ("NoPlanWithoutAward", "zero-award", Rule.PLAN, "holds no accepted plan"),
    ("ForgetsAfterAward", "second-award", Rule.PLAY, "declined the slot: the slot is over"),
    ("UsualMessageLimit", "large-network", Rule.PLAY, "RESOURCE_EXHAUSTED"),
    ("PlansOncePerRun", "changing-drones", Rule.PLAN, "30 licensed stations for 29 drones"),
    ("DividesByRequests", "real-limits", Rule.STAY, "exited with code 1"),
    ("DividesByEfficiency", "dead-links", Rule.STAY, "exited with code 1"),
    ("KnowsSlotsByNumber", "back-to-back", Rule.PLAN, "6 PSDs for 3 stations"),
    ("KeepsOldTicket", "cancelled-slot", Rule.PLAY, "FAILED_PRECONDITION"),
    ("AnswersCancellation", "cancelled-slot", Rule.LOCKSTEP, "it sent decline"),
    ("ExitsWithStream", "hap-ac-restart", Rule.STAY, "exited with code 0"),
    ("CallsOnce", "oracle-restart", Rule.PLAY, "UNAVAILABLE"),
    ("AnswersUnknownKinds", "unknown-fields", Rule.LOCKSTEP, "a kind that it cannot know"),
    ("RefusesUnknownFields", "unknown-fields", Rule.PLAY, "a strange field"),
    ("RefusesUnknownSettings", "unknown-fields", Rule.PLAY, "a strange key"),
    ("CountsFromOne", "hello", Rule.HELLO, "its Hello had sequence 1"),
    ("JoinsForAnHour", "hello", Rule.HELLO, "its Join had a deadline"),
    ("RetriesEveryError", "refused-calls", Rule.CALLS, "over 8 times, after FAILED_PRECONDITION"),
    ("IgnoresRefusedPlan", "refused-calls", Rule.DECLINE, "plan_submitted after INVALID_ARGUMENT"),
    ("GivesNoReason", "refused-calls", Rule.DECLINE, "its reason lacks the details"),
    ("AnswersOnNewStream", "ended-stream", Rule.LOCKSTEP, "when no answer was owed"),
    ("ExitsOnCleanEnd", "ended-stream", Rule.STAY, "exited with code 0"),
    ("ExitsWhenLate", "out-of-time", Rule.STAY, "exited with code 1"),
    ("TakesSeatBack", "taken-seat", Rule.REPLACED, "it joined again after ALREADY_EXISTS"),
    ("LeavesAsIfDone", "taken-seat", Rule.REPLACED, "exited with code 0"),
    ("RetriesForeignToken", "refused-token", Rule.REFUSED, "it joined again after 3 refusals"),
    ("CrashesWhenDenied", "refused-token", Rule.REFUSED, "exited with code 1"),
    ("RetriesWrongAddress", "wrong-address", Rule.ADDRESS, "it joined again after 3 refusals"),
    ("CrashesOnBadPort", "bad-variable", Rule.VARIABLE, "exited with code 1"),
    ("NeedsTokenAtOnce", "late-start", Rule.WAIT, "code 1 before its token was written"),
    ("NeedsServerAtOnce", "late-start", Rule.WAIT, "exited with code 1"),
    ("TlsIfSet", "odd-variables", Rule.SETTINGS, "exited with code 1"),
    ("UsesProxy", "odd-variables", Rule.PROXY, "it connected to the proxy"),
    ("DiesOfSigterm", "stop-signals", Rule.SIGNAL, "was killed by signal 15"),
    ("DiesOfSigint", "stop-signals", Rule.SIGNAL, "was killed by signal 2"),
    ("OverPower", "ordinary", Rule.PLAN, "C7: station uav-0 has a PSD of"),
]
# Only TLS or the end of the kit's patience finds these, so a second kit plays them meanwhile.
SLOW_FAULTS = [
    ("TrustsAnyone", "false-server", Rule.TRUST, "it called Join on the false server"),
    ("NoTimeout", "out-of-time", Rule.TIMEOUT, "it had not joined after 8 s"),
    ("NoPings", "vanished-hap-ac", Rule.KEEP_ALIVE, "it had not joined after"),
    ("KeepsWhiteSpace", "odd-variables", Rule.SETTINGS, "it had not joined after"),
    ("BeatsOnce", "odd-variables", Rule.HEALTH, "it had not touched the file again"),
]
ALL_FAULTS = FAULTS + SLOW_FAULTS


def check(folder, faults, *words):
    """After each failure, the kit starts the next operator."""
    report = folder / "report"
    cases = [f"--case={case}" for _, case, *_ in faults]
    command = [sys.executable, "-m", "tests.conformance.faulty", report, *(f[0] for f in faults)]
    with report.open("w") as output:
        done = subprocess.run(
            [*SKYBAND, "conformance", *words, *cases, "--", *command], cwd=ROOT, stdout=output
        )
    print(report.read_text())
    assert done.returncode == 1
    return report.read_text()


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    first, second = (tmp_path_factory.mktemp("faults") for _ in range(2))
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(check, second, SLOW_FAULTS, "--tls", "--timeout-s=8")
        return check(first, FAULTS, PATIENT), slow.result()


@pytest.fixture(scope="module")
def failures(reports):
    failed = [verdict for report in reports for verdict in verdicts(report)[1:]]
    assert [(each.case, each.passed) for each in failed] == [(f[1], False) for f in ALL_FAULTS]
    return {name: verdict for (name, *_), verdict in zip(ALL_FAULTS, failed, strict=True)}


def test_every_case_has_a_faulty_operator():
    assert {case for _, case, *_ in ALL_FAULTS} == set(CASES)


@pytest.mark.parametrize(
    ("name", "case", "rule", "fault"), ALL_FAULTS, ids=[f[0] for f in ALL_FAULTS]
)
def test_a_case_names_the_fault_and_the_rule(failures, name, case, rule, fault):
    verdict = failures[name]
    assert verdict["rule"] == rule
    assert fault in verdict["fault"]
    if isinstance(CASES[case].steps[0], Run):
        assert verdict["sent"]
        assert verdict["came back"]
    else:
        assert verdict["meanwhile"] or verdict["came back"]


def test_a_failure_says_which_step_of_a_case_it_was(failures):
    assert "the gateway's token" in failures["CrashesWhenDenied"]["meanwhile"]
    assert "PERMISSION_DENIED" in failures["CrashesWhenDenied"]["sent"]
    assert "credentials were written" in failures["NeedsServerAtOnce"]["meanwhile"]
    assert "OK from the HAP-AC" in failures["ExitsOnCleanEnd"]["sent"]


def test_a_failure_shows_what_was_sent_and_what_came_back(failures):
    rows = failures["NoPlanWithoutAward"].rows
    award = next(at for at, (_, text) in enumerate(rows) if text.startswith("Award {hz: 0,"))
    assert rows[award][0] == "sent"
    assert rows[award + 1][0] == "came back"
    assert rows[award + 1][1].startswith("PlanSubmitted")
    assert "the oracle was killed" in failures["CallsOnce"]["meanwhile"]


def test_the_guide_shows_a_failure_as_it_is(failures):
    def lines(verdict):
        """Tickets and sequences differ, and so does the order of messages that cross."""
        return sorted((label, re.sub(r"\d+", "N", text)) for label, text in verdict.rows)

    shown = re.search(r"^FAIL[^`]*", (ROOT / "docs/own-operator.md").read_text(), re.MULTILINE)
    assert lines(*verdicts(shown[0])) == lines(failures["NoBidsWithoutDemand"])


def test_the_last_line_says_how_to_play_the_failed_cases_again(reports):
    assert "--case mechanisms --case many-prices --case proxy" in reports[0].splitlines()[-1]


def test_a_refused_token_is_named(tmp_path):
    [verdict] = verdicts(check(tmp_path, [("BareToken", "ties")], PATIENT))
    assert (verdict.case, verdict["rule"]) == ("join", Rule.TOKEN)
    assert "the call has no token" in verdict["fault"]

"""The protocol's rules, as a failure states them."""

from enum import StrEnum

from grpc import StatusCode


class Rule(StrEnum):
    JOIN = (
        "An operator calls Join at SKYBAND_HAP_AC and sends Hello at once. "
        "It joins again whenever the stream ends."
    )
    TOKEN = (
        "Every call carries the metadata 'authorization: Bearer TOKEN', "
        "with the text of SKYBAND_TOKEN_FILE."
    )
    STAY = "An operator keeps running, with one stream open, through every slot, run and error."
    LOCKSTEP = (
        "Each Prices and each Award gets one answer, which repeats its sequence. "
        "No other message gets any."
    )
    TIME = "Each Prices and each Award is answered within time_left_s, if only by Decline."
    PLAY = (
        "An operator plays every slot whose ticket the oracle takes, "
        "and calls the oracle again after UNAVAILABLE while it has time."
    )
    BIDS = (
        "There is one bid for each price, in the prices' order, from 0 to 10^15 Hz. Within a slot "
        "it never rises with the price or changes at one price. At 10^12 ticks it is 0."
    )
    PLAN = (
        "Before each PlanSubmitted, the oracle has accepted a plan for this slot's channel "
        "that keeps C2 to C7 and fits the award."
    )
    CALLS = "An operator keeps within the limits on calls to the oracle in one slot."
    HELLO = "Hello has sequence 0. Join has no deadline, since it lasts across slots and runs."
    DECLINE = (
        "When the oracle refuses a call with any status but UNAVAILABLE, an operator that has no "
        "better plan declines, and puts the status and its details in the reason."
    )
    TIMEOUT = (
        "An operator uses time_left_s as the timeout of a call to the oracle, "
        "and joins again after DEADLINE_EXCEEDED."
    )
    REPLACED = (
        "After ALREADY_EXISTS an operator exits with code 3. "
        "Two processes that both joined again would unseat each other for ever."
    )
    REFUSED = "After UNAUTHENTICATED or PERMISSION_DENIED on Join, an operator exits with code 2."
    ADDRESS = "After UNIMPLEMENTED on Join, an operator exits with code 2: it called no HAP-AC."
    VARIABLE = "An operator exits with code 2 if a variable is bad."
    SIGNAL = "An operator exits with code 0 on SIGTERM and on SIGINT."
    WAIT = (
        "Services start in any order, so an operator waits for its token and its TLS files, "
        "and never gives up joining."
    )
    KEEP_ALIVE = "An operator sends keep-alive pings, and joins again when they get no answer."
    TRUST = "An operator trusts only ca.pem, and keeps trying to join after a TLS mismatch."
    SETTINGS = (
        "An operator trims the white space around its token, uses plain HTTP/2 if SKYBAND_TLS_DIR "
        "is empty, and takes SKYBAND_OPERATOR only as a name for logs."
    )
    PROXY = "An operator uses no HTTP proxy, whatever the proxy variables say."
    HEALTH = "An operator that uses SKYBAND_HEALTH_FILE touches it every 2 s while it holds a seat."


ENDINGS = {
    StatusCode.UNAUTHENTICATED: Rule.TOKEN,
    StatusCode.PERMISSION_DENIED: Rule.TOKEN,
    StatusCode.ALREADY_EXISTS: Rule.STAY,
    StatusCode.DEADLINE_EXCEEDED: Rule.TIME,
    StatusCode.INVALID_ARGUMENT: Rule.LOCKSTEP,
}
"""The rule that was broken if the HAP-AC ends a stream with this status."""

REFUSALS = {
    StatusCode.UNAUTHENTICATED: Rule.TOKEN,
    StatusCode.PERMISSION_DENIED: Rule.TOKEN,
    StatusCode.INVALID_ARGUMENT: Rule.PLAN,
    StatusCode.RESOURCE_EXHAUSTED: Rule.CALLS,
}
"""The same for a call that the oracle refuses."""


class BreachError(Exception):
    """The operator did `fault`, against `rule`."""

    def __init__(self, rule: Rule, fault: str) -> None:
        super().__init__(rule, fault)
        self.rule, self.fault = rule, fault

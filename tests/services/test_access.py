"""Who may call what over gRPC. Each refusal is checked for its reason."""

import stat
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest
from grpc import StatusCode
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)

from skyband.v1 import auction_pb2, exchange_pb2, oracle_pb2, run_pb2, slot_pb2, status_pb2
from skyband.v1.oracle_pb2_grpc import OracleServiceStub
from skyband_services.oracle.certificates import Authority, new_authority
from skyband_services.rpc.auth import Caller, Role, sign
from skyband_services.rpc.credentials import Tls
from skyband_services.rpc.transport import dial
from tests.services.stranger import stranger
from tests.support.command import refusal
from tests.support.testbed import in_process, up

SMALL = {"slots": 1, "deadline_s": 60, "defaults": {"drones": 5}}
HOLDERS = {"alpha": "operator alpha", "hap-ac": "the hap-ac", "gateway": "the gateway"}
CALLS = [
    (server, f"/{service.full_name}/{method.name}", allowed)
    for server, module, allowed in [
        ("oracle", oracle_pb2, "alpha"),
        ("oracle", exchange_pb2, "alpha"),
        ("oracle", slot_pb2, "hap-ac"),
        ("oracle", run_pb2, "gateway"),
        ("oracle", status_pb2, "gateway"),
        ("hap-ac", auction_pb2, "alpha"),
        ("hap-ac", status_pb2, "gateway"),
    ]
    for service in module.DESCRIPTOR.services_by_name.values()
    for method in service.methods
]


@pytest.fixture(scope="module")
def testbed(tmp_path_factory):
    two = SMALL | {"operators": {"alpha": {}, "gamma": {}}}
    with up(tmp_path_factory.mktemp("access"), two, "--without=gamma") as running:
        yield running


def token_of(testbed, holder):
    return (testbed.credentials(holder) / "token").read_text()


def refused(testbed, server, method, token):
    metadata = [("authorization", f"Bearer {token}")] if token else []
    with dial(testbed.address(server), None) as channel, pytest.raises(grpc.RpcError) as caught:
        channel.unary_unary(method)(b"", metadata=metadata, timeout=60)
    return caught.value.code(), caught.value.details()


@pytest.mark.parametrize(("server", "method", "allowed"), CALLS)
def test_every_call_needs_its_own_role(testbed, server, method, allowed):
    code, reason = refused(testbed, server, method, None)
    assert (code, "has no token" in reason) == (StatusCode.UNAUTHENTICATED, True)
    for holder in HOLDERS.keys() - {allowed}:
        code, reason = refused(testbed, server, method, token_of(testbed, holder))
        assert code == StatusCode.PERMISSION_DENIED
        assert f"only, but this token belongs to {HOLDERS[holder]}" in reason


def test_an_operator_cannot_make_a_rivals_token(testbed):
    alpha, gamma = (token_of(testbed, name).split(".") for name in ("alpha", "gamma"))
    guesses = [
        ".".join([*alpha[:2], gamma[2]]),
        ".".join(["hap-ac", "", gamma[2]]),
        sign(b"another key", Caller(Role.OPERATOR, "alpha")),
        "nonsense",
    ]
    for guess in guesses:
        code, reason = refused(testbed, "oracle", "/skyband.v1.OracleService/GetChannel", guess)
        assert (code, "not made by this testbed" in reason) == (StatusCode.UNAUTHENTICATED, True)


def test_the_token_alone_says_whose_channel_is_read(testbed):
    scenario = SMALL | {"operators": {"alpha": {"drones": 3}, "gamma": {"drones": 7}}}
    seen = {}

    def snoop(them, message, reply):
        get = OracleServiceStub(them.oracle).GetChannel
        claims = [*them.identity.metadata, ("operator", "alpha")]
        request = oracle_pb2.GetChannelRequest(ticket=them.opened.ticket)
        seen["own"], seen["ticket"] = get(request, metadata=claims), request
        return [reply]

    with stranger(testbed, "gamma", snoop) as them:
        [slot] = testbed.play(scenario | {"auction": {"mechanism": "fixed"}})
        with pytest.raises(grpc.RpcError, match="that ticket's slot is not open"):
            OracleServiceStub(them.oracle).GetChannel(
                seen["ticket"], metadata=them.identity.metadata
            )
    positions = [at for drone in slot["operators"][1]["drones"] for at in drone["position_m"]]
    assert list(seen["own"].channel.drones.position_m) == positions
    assert b"alpha" not in b"".join(message.SerializeToString() for message in them.heard)


def test_a_second_process_with_the_same_token_takes_the_seat(testbed):
    with stranger(testbed, "gamma", rejoin=False) as first, stranger(testbed, "gamma"):
        [slot] = testbed.play(SMALL | {"operators": {"gamma": {}}})
    assert slot["operators"][0]["status"] == "ok"
    assert first.errors[0].code() == StatusCode.ALREADY_EXISTS
    assert "another process joined" in first.errors[0].details()


def test_our_operator_says_why_it_is_refused(testbed, tmp_path):
    (tmp_path / "token").write_text("operator.YQ.00")
    flags = [f"--hap-ac={testbed.address('hap-ac')}", f"--token-file={tmp_path / 'token'}"]
    flags.append(f"--oracle={testbed.address('oracle')}")
    assert "not made by this testbed" in refusal("serve", "operator", *flags)


def test_secrets_are_private_and_stay_out_of_the_output(testbed):
    secrets = [path for path in testbed.data.glob("*/**/*") if path.is_file()]
    assert len(secrets) >= 6
    shown = testbed.output + str([child.cmdline() for child in testbed.children().values()])
    for path in secrets:
        assert stat.S_IMODE(path.stat().st_mode) == 0o600
        assert path.read_bytes() not in shown.encode()


@pytest.mark.parametrize(("server", "service"), [("oracle", "Oracle"), ("hap-ac", "Auction")])
def test_health_and_reflection_need_no_token(testbed, server, service):
    name = f"skyband.v1.{service}Service"
    with dial(testbed.address(server), None) as channel:
        check = health_pb2_grpc.HealthStub(channel).Check
        assert check(health_pb2.HealthCheckRequest(service=name)).status == 1  # SERVING
        described = ProtoReflectionDescriptorDatabase(channel)
        assert name in described.get_services()
        assert described.FindFileContainingSymbol(name).service[0].method


def test_mutual_tls(tmp_path):
    scenario = SMALL | {"operators": {"alpha": {}}}
    with up(tmp_path, scenario, "--tls") as secured:
        assert secured.play(scenario) == in_process(scenario)
        own = Tls.read(secured.credentials("alpha"))
        name = [("grpc.ssl_target_name_override", "skyband"), ("grpc.enable_http_proxy", 0)]

        def check(channel):
            with channel:
                request = health_pb2.HealthCheckRequest()
                return health_pb2_grpc.HealthStub(channel).Check(request, timeout=60).status

        for address in map(secured.address, ("oracle", "hap-ac")):
            assert check(dial(address, own)) == 1
            no_certificate = grpc.ssl_channel_credentials(own.ca)
            for channel in (
                dial(address, None),
                grpc.secure_channel(address, no_certificate, name),
            ):
                with pytest.raises(grpc.RpcError, match="failed to connect") as caught:
                    check(channel)
                assert caught.value.code() == StatusCode.UNAVAILABLE


def test_an_operators_certificate_cannot_pose_as_a_server():
    authority = Authority(new_authority())
    rival, victim = (authority.issue(name, server=False) for name in ("skyband", "victim"))
    server = grpc.server(ThreadPoolExecutor(1))
    posing = grpc.ssl_server_credentials([(rival.private_key, rival.certificate)])
    port = server.add_secure_port("127.0.0.1:0", posing)
    server.start()
    try:
        refused_it = pytest.raises(grpc.RpcError, match="CERTIFICATE_VERIFY_FAILED")
        with dial(f"127.0.0.1:{port}", victim) as channel, refused_it:
            channel.unary_unary("/any/Call")(b"", timeout=60)
    finally:
        server.stop(None)

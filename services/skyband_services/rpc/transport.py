"""Every gRPC channel and server is built here, with the reason for each option."""

import socket
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager
from typing import Any

import grpc

from skyband.errors import InputError
from skyband_services.addresses import listen
from skyband_services.rpc.credentials import Tls

SERVER_NAME = "skyband"
"""The name in the servers' certificates, whatever address they are reached at."""
MISDIRECTED = (
    grpc.StatusCode.UNAUTHENTICATED,
    grpc.StatusCode.PERMISSION_DENIED,
    grpc.StatusCode.UNIMPLEMENTED,
)
"""What a call gives if its token or its address is not the right one."""

_NO_CHANNELZ = ("grpc.enable_channelz", 0)  # nothing here serves the statistics that it gathers
_CLIENT_OPTIONS = [
    ("grpc.max_receive_message_length", -1),  # the default is 4 MiB; the oracle bounds its replies
    ("grpc.enable_http_proxy", 0),  # a proxy variable would apply even to loopback
    # Notice within 3 s a server that has vanished without closing its connections.
    ("grpc.keepalive_time_ms", 1000),
    ("grpc.keepalive_timeout_ms", 1500),
    ("grpc.http2.ping_timeout_ms", 1500),
    ("grpc.http2.max_pings_without_data", 0),
    # Find a restarted server at once, even at a new address. The defaults reach 120 s and 30 s.
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.min_reconnect_backoff_ms", 1500),  # despite its name, the time allowed to connect
    ("grpc.max_reconnect_backoff_ms", 300),
    ("grpc.dns_min_time_between_resolutions_ms", 300),
    ("grpc.service_config_disable_resolution", 1),  # no TXT query to wait for
    ("grpc.use_local_subchannel_pool", 1),  # or a new channel inherits an old one's back-off
    ("grpc.enable_retries", 0),
    _NO_CHANNELZ,
]
_SERVER_OPTIONS = [
    ("grpc.so_reuseport", 0),  # or two servers share a port in silence
    ("grpc.max_concurrent_streams", 32),  # on one connection
    # Let clients ping as often as ours do.
    ("grpc.http2.min_ping_interval_without_data_ms", 250),
    ("grpc.keepalive_permit_without_calls", 1),
    ("grpc.http2.max_ping_strikes", 0),
    _NO_CHANNELZ,
]


def dial(address: str, tls: Tls | None) -> grpc.Channel:
    if tls is None:
        return grpc.insecure_channel(address, _CLIENT_OPTIONS)
    return grpc.secure_channel(address, *_secured(tls))


def dial_async(address: str, tls: Tls | None) -> grpc.aio.Channel:
    if tls is None:
        return grpc.aio.insecure_channel(address, _CLIENT_OPTIONS)
    return grpc.aio.secure_channel(address, *_secured(tls))


def _secured(tls: Tls) -> tuple[grpc.ChannelCredentials, list[tuple[str, Any]]]:
    credentials = grpc.ssl_channel_credentials(tls.ca, tls.private_key, tls.certificate)
    return credentials, [*_CLIENT_OPTIONS, ("grpc.ssl_target_name_override", SERVER_NAME)]


@asynccontextmanager
async def serving(
    address: str,
    services: Mapping[str, Callable[[grpc.aio.Server], None]],
    auth: grpc.aio.ServerInterceptor,
    tls: Tls | None,
    largest_request_bytes: int,
) -> AsyncIterator[None]:
    """Serve with health and reflection. `services` maps full names to what registers each."""
    from grpc_health.v1 import health, health_pb2, health_pb2_grpc
    from grpc_reflection.v1alpha import reflection

    options = [*_SERVER_OPTIONS, ("grpc.max_receive_message_length", largest_request_bytes)]
    server = grpc.aio.server(interceptors=[auth], options=options)
    for register in services.values():
        register(server)
    checks = health.aio.HealthServicer()
    for name in services:
        await checks.set(name, health_pb2.HealthCheckResponse.SERVING)
    health_pb2_grpc.add_HealthServicer_to_server(checks, server)
    names = [*services, health.SERVICE_NAME, reflection.SERVICE_NAME]
    reflection.enable_server_reflection(names, server)
    _bind(server, address, tls)
    await server.start()
    try:
        yield
    finally:
        await server.stop(None)  # an open stream would use up any grace


def _bind(server: grpc.aio.Server, address: str, tls: Tls | None) -> None:
    probe: socket.socket = listen(address)  # gRPC's own error does not say why
    probe.close()
    try:
        if tls is None:
            server.add_insecure_port(address)
        else:
            pairs = [(tls.private_key, tls.certificate)]
            server.add_secure_port(address, grpc.ssl_server_credentials(pairs, tls.ca, True))
    except RuntimeError as error:
        raise InputError(f"cannot listen on {address}") from error

"""Why a gRPC server cannot be reached. gRPC gives one status for every cause, so we try by hand."""

import socket
import ssl
from pathlib import Path

from skyband_services.addresses import split_address
from skyband_services.rpc.credentials import CA, CERTIFICATE, PRIVATE_KEY
from skyband_services.rpc.transport import SERVER_NAME

SILENT = "it does not answer; check the address, and that the service is running"

_TRY_S = 1.0
_SETTINGS = b"\0\0\0\4\0\0\0\0\0"  # an empty frame of the type with which HTTP/2 begins
_PREFACE = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + _SETTINGS
_COPY = "copy the credentials again from the testbed at that address"


def diagnose(address: str, tls_dir: Path | None) -> str:
    """The likely cause, and what to do about it."""
    try:
        with _connect(address) as plain:
            reply = _greet(plain)
    except (socket.gaierror, UnicodeError):
        return "the host's name is not known; check the address, and that its container is up"
    except ConnectionRefusedError:
        return "nobody listens there; start the service, or check the address"
    except OSError:
        return "the host cannot be reached; check the address, the network and any firewall"
    if reply.startswith(b"HTTP/"):
        return "a web server listens there, such as the gateway; check the port"
    if reply[3:9] == _SETTINGS[3:]:
        if tls_dir:
            return "it does not use TLS, but this process does; turn TLS on or off for both"
        return SILENT
    return _try_ours(address, tls_dir) if tls_dir else _try_any_tls(address)


def _try_any_tls(address: str) -> str:
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    try:
        _greet_with_tls(address, context)
    except ssl.SSLCertVerificationError:  # we trust nobody, so any certificate ends here
        return (
            "it uses TLS, but this process does not; give an operator --tls-dir, "
            "and another service --tls"
        )
    except OSError:
        pass
    return SILENT


def _try_ours(address: str, folder: Path) -> str:
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    try:
        context.load_verify_locations(folder / CA)
    except OSError:
        return f"{folder / CA} holds no certificate; {_COPY}"
    try:
        context.load_cert_chain(folder / CERTIFICATE, folder / PRIVATE_KEY, password="")
    except OSError:
        return f"{folder / CERTIFICATE} and {PRIVATE_KEY} are no certificate and its key; {_COPY}"
    try:
        if not _greet_with_tls(address, context):
            return f"it refuses {folder / CERTIFICATE}, likely of another authority; {_COPY}"
    except ssl.SSLCertVerificationError as error:
        return (
            f"the authority in {folder / CA} does not vouch for its certificate "
            f"({error.verify_message}); {_COPY}"
        )
    except OSError:
        pass
    return SILENT


def _connect(address: str) -> socket.socket:
    return socket.create_connection(split_address(address), _TRY_S)


def _greet_with_tls(address: str, context: ssl.SSLContext) -> bytes:
    context.set_alpn_protocols(["h2"])
    with (
        _connect(address) as plain,
        context.wrap_socket(plain, server_hostname=SERVER_NAME) as secured,
    ):
        return _greet(secured)


def _greet(connection: socket.socket) -> bytes:
    """The start of the server's reply, which is empty only if it hangs up."""
    try:
        connection.sendall(_PREFACE)
        return connection.recv(9)
    except TimeoutError:
        return b"?"
    except OSError:
        return b""

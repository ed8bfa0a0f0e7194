"""The testbed's own certificate authority, for mutual TLS."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives import serialization as pem
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from skyband.errors import InputError
from skyband_services.rpc.credentials import Tls
from skyband_services.rpc.transport import SERVER_NAME

_ISSUER = "Skyband testbed"


def new_authority() -> bytes:
    """A private key and its self-signed certificate, as one PEM file."""
    key = ec.generate_private_key(ec.SECP256R1())
    signs_certificates = x509.KeyUsage(False, False, False, False, False, True, True, False, False)
    draft = _draft(_ISSUER, key, key, authority=True).add_extension(signs_certificates, True)
    return _private(key) + draft.sign(key, hashes.SHA256()).public_bytes(pem.Encoding.PEM)


class Authority:
    def __init__(self, stored: bytes) -> None:
        key = pem.load_pem_private_key(stored, None)
        assert isinstance(key, ec.EllipticCurvePrivateKey)
        self._key = key
        self.certificate = x509.load_pem_x509_certificate(stored).public_bytes(pem.Encoding.PEM)

    def issue(self, holder: str, server: bool, hosts: Iterable[str] = ()) -> Tls:
        """Only a server's certificate can prove the servers' name, so no operator poses as one.

        It proves each of `hosts` too, for clients that check the address which they dial.
        """
        key = ec.generate_private_key(ec.SECP256R1())
        draft = _draft(
            holder.encode()[:64].decode(errors="ignore"), key, self._key, authority=False
        )
        uses = [ExtendedKeyUsageOID.CLIENT_AUTH]
        if server:
            uses.append(ExtendedKeyUsageOID.SERVER_AUTH)
            names = x509.SubjectAlternativeName(map(_host, sorted({SERVER_NAME, *hosts})))
            draft = draft.add_extension(names, False)
        draft = draft.add_extension(x509.ExtendedKeyUsage(uses), False)
        certificate = draft.sign(self._key, hashes.SHA256()).public_bytes(pem.Encoding.PEM)
        return Tls(self.certificate, certificate, _private(key))


def plain_host(host: str) -> str:
    """A host's name or IP address, spelt as `hosts_of` spells it."""
    return str(_host(host).value)


def hosts_of(certificate: bytes) -> set[str]:
    """The names and addresses that a server's certificate proves."""
    extensions = x509.load_pem_x509_certificate(certificate).extensions
    names = (each.value for each in extensions if each.oid == x509.SubjectAlternativeName.oid)
    return {str(name.value) for listed in names for name in listed}


def _host(host: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ip_address(host.strip("[]")))
    except ValueError:
        if not re.fullmatch(r"(\*\.)?[\w-]{1,63}(\.[\w-]{1,63})*", host, re.ASCII):
            raise InputError(
                f"{host!r} should be a host's name or IP address, with no port, as in lab.example"
            ) from None
        return x509.DNSName(host.lower())


def _draft(
    holder: str,
    key: ec.EllipticCurvePrivateKey,
    signer: ec.EllipticCurvePrivateKey,
    authority: bool,
) -> x509.CertificateBuilder:
    now = datetime.now(UTC)
    return (
        x509.CertificateBuilder()
        .subject_name(x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, holder)]))
        .issuer_name(x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, _ISSUER)]))
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))  # another host's clock may be behind
        .not_valid_after(now + timedelta(days=3650))
        .add_extension(x509.BasicConstraints(ca=authority, path_length=None), True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), False)
        .add_extension(
            x509.AuthorityKeyIdentifier.from_issuer_public_key(signer.public_key()), False
        )
    )


def _private(key: ec.EllipticCurvePrivateKey) -> bytes:
    return key.private_bytes(pem.Encoding.PEM, pem.PrivateFormat.PKCS8, pem.NoEncryption())

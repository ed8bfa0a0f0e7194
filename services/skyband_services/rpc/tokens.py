"""Tokens that say who calls. Each is signed with the oracle's key, so none needs to be stored."""

import hmac
from base64 import urlsafe_b64decode, urlsafe_b64encode
from dataclasses import dataclass
from enum import StrEnum


class Role(StrEnum):
    OPERATOR = "operator"
    HAP_AC = "hap-ac"
    GATEWAY = "gateway"
    USER = "user"  # of the REST API


@dataclass(frozen=True)
class Caller:
    role: Role
    name: str = ""

    def __str__(self) -> str:
        return f"operator {self.name}" if self.name else f"the {self.role}"


def sign(key: bytes, caller: Caller) -> str:
    claim = f"{caller.role}.{urlsafe_b64encode(caller.name.encode()).decode().rstrip('=')}"
    return f"{claim}.{hmac.new(key, claim.encode(), 'sha256').hexdigest()}"


def verify(key: bytes, token: str) -> Caller | None:
    try:
        role, name, _ = token.split(".")
        caller = Caller(Role(role), urlsafe_b64decode(name + "==").decode())
    except ValueError:
        return None
    return caller if hmac.compare_digest(sign(key, caller).encode(), token.encode()) else None

"""Arrays to and from protobuf's repeated fields, without a Python object for each number."""

from typing import Any, TypeVar

import numpy as np
from google.protobuf.message import Message
from numpy.typing import ArrayLike, DTypeLike, NDArray

from skyband.units import Floats

M = TypeVar("M", bound=Message)

_LENGTH_DELIMITED = 2


def array(field: ArrayLike, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    return np.array(field, dtype)


def with_doubles(message: M, **columns: Floats) -> M:
    """Append to `repeated double` fields. Their packed encoding is a header and the raw array."""
    for name, values in columns.items():
        data = values.astype("<f8", copy=False).tobytes()
        tag = message.DESCRIPTOR.fields_by_name[name].number << 3 | _LENGTH_DELIMITED
        message.MergeFromString(_varint(tag) + _varint(len(data)) + data)
    return message


def _varint(number: int) -> bytes:
    """Seven bits a byte, the lowest first. The top bit says that more follow."""
    if number < 0x80:
        return bytes([number])
    return bytes([number & 0x7F | 0x80]) + _varint(number >> 7)

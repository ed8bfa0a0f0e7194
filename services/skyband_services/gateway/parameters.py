"""The parts of a URL that several routes share."""

from typing import Annotated

from fastapi import Path, Query

from skyband import limits

RunId = Annotated[int, Path(ge=1, lt=2**53, description="A run's id.")]
SlotNumber = Annotated[int, Path(ge=0, lt=limits.SLOTS, description="Counts from 0.")]
OperatorName = Annotated[str, Path(max_length=40, description="An operator's name.")]
DroneId = Annotated[str, Path(max_length=200, description="A drone's id, such as drone-0.")]

Offset = Annotated[int, Query(ge=0, lt=2**53, description="How many to pass over.")]
SlotOffset = Annotated[
    int,
    Query(
        ge=-limits.SLOTS,
        le=limits.SLOTS,
        description="The first slot. A negative number counts from the end: -1 is the newest.",
    ),
]
Limit = Annotated[int, Query(ge=1, le=limits.PAGE, description="The most to return.")]
Every = Annotated[int, Query(ge=1, le=limits.SLOTS, description="Return only every Nth slot.")]

"""Finding an operator's stations and drones in a gains file."""

from collections.abc import Sequence


def match_ids(kind: str, wanted: Sequence[str], ids: list[str] | None, count: int) -> list[int]:
    """The index along one axis of a gains file for each of an operator's ids."""
    places = {id_: place for place, id_ in enumerate(ids or ())}
    if ids is not None and all(id_ in places for id_ in wanted):
        return [places[id_] for id_ in wanted]
    for first in (0, 1):
        numbers = [str(first + n) for n in range(count)]
        if ids is None or places.keys() == set(numbers):
            if count != len(wanted):
                raise ValueError(
                    f"the file has {count} {kind}s, but the operator has {len(wanted)}; "
                    "gains are [station, drone], with macro stations first"
                )
            return [places.get(number, n) for n, number in enumerate(numbers)]
    missing = next(id_ for id_ in wanted if id_ not in places)
    raise ValueError(
        f"the file has no {kind} {missing!r}, and its first is {next(iter(places))!r}; "
        f"use the operator's ids, or number the {kind}s from 0"
    )

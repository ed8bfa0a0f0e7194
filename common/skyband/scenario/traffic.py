"""The settings of the packets that a drone receives."""

from typing import Literal, Self

from pydantic import Field, model_validator

from skyband.section import Section

HIGHEST_MBPS = 1e6


class Traffic(Section):
    """Packets of one size, each with a deadline."""

    model: Literal["periodic", "poisson"] = Field(
        description="Whether packets arrive at fixed intervals, or at random."
    )
    bytes: int = Field(ge=1, le=10**10, description="The size of a packet, in bytes.")
    period_s: float = Field(
        ge=1e-9, le=1e9, description="The mean time between two packets, in seconds."
    )
    deadline_s: float = Field(
        ge=1e-9,
        le=1e9,
        description="The time after which a packet that is not delivered is dropped, in seconds.",
    )

    @property
    def mean_mbps(self) -> float:
        """The mean rate at which bits arrive."""
        return 8e-6 * self.bytes / self.period_s

    def most_queued(self, slot_s: float) -> float:
        """The packets that wait for a drone that is never served, on average."""
        return max(self.deadline_s, slot_s) / self.period_s

    @model_validator(mode="after")
    def _check_rate(self) -> Self:
        if self.mean_mbps > HIGHEST_MBPS:
            raise ValueError(
                f"`bytes` every `period_s` is {self.mean_mbps:.3g} Mbit/s, "
                f"over the limit of {HIGHEST_MBPS:,.0f}"
            )
        return self

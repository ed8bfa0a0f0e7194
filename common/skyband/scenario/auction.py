"""The settings of the shared band's sale. They travel to the HAP-AC with each slot."""

from typing import Annotated

from pydantic import AfterValidator, Field

from skyband import limits
from skyband.plugins.catalog import MECHANISMS
from skyband.scenario.params import Params
from skyband.section import Price, Section


class AuctionSettings(Section):
    """The scenario's `auction` section, which a mechanism finds as `terms.settings`.

    `params` holds what the scenario gives a mechanism of your own, as a read-only dict.
    """

    mechanism: Annotated[str, AfterValidator(MECHANISMS.check)] = Field(
        "dao",
        description="The rule by which the unlicensed band is shared among the operators. `dao` "
        "is the paper's auction.",
    )
    band_mhz: float = Field(
        20.0, ge=0, le=limits.BAND_MHZ, description="The width of the unlicensed band, in MHz."
    )
    initial_price: Price = Field(
        1.0, description="The first price that `dao` announces, in credits per MHz."
    )
    initial_step: Annotated[Price, Field(ge=1e-6)] = Field(
        1.0,
        description="The first step by which `dao` moves the price (the paper's ε), in credits "
        "per MHz.",
    )
    warm_start: bool = Field(
        False, description="Whether `dao` begins at the last slot's deal price, which saves rounds."
    )
    params: Params = Field({}, description="Free-form settings for a mechanism of your own.")

"""This module declares the volumes that give a compression ratio, as a builder measures them."""

from typing import Annotated

from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import QuantityField, Section, key, required_key
from crankcalc.spec.models.key_types import Distance, Position, Size

Volume = Annotated[float, QuantityField(kinds.VOLUME, least=0)]


class GasketSection(Section):
    """The opening in the head gasket adds to the clearance volume."""

    thickness: Distance = required_key("The gasket's compressed thickness.")
    bore: Size | None = key(
        "The diameter of the gasket's opening. The default is the cylinder's bore."
    )


class ClearanceVolumesSection(Section):
    """These volumes and heights give the clearance volume, and so the compression ratio."""

    chamber: Volume = required_key("The volume of the combustion chamber in the head.")
    dish: Volume = key(
        "The volume that the piston's crown lacks of a flat top, including its valve reliefs.",
        default=0.0,
    )
    dome: Volume = key(
        "The volume by which the piston's crown stands above a flat top.", default=0.0
    )
    gasket: GasketSection | None = key("The head gasket.")
    deck_clearance: Position | None = key(
        "How far the crown lies below the deck at TDC. It is negative if the crown stands above "
        "the deck."
    )
    deck_height: Size | None = key(
        "The height of the deck above the crankshaft's centre. With `compression_height`, it "
        "takes the place of `deck_clearance`."
    )
    compression_height: Size | None = key("The height of the crown above the piston pin's centre.")

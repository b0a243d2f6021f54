"""The keys that a compression ratio follows from, as an engine builder measures them."""

from typing import Annotated

from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import Distance, Measure, Position, Section, Size, key

Volume = Annotated[float, Measure(kinds.VOLUME, least=0)]


class Gasket(Section):
    thickness: Distance = key("Compressed.", ...)
    bore: Size | None = key("Of its opening; the cylinder's if absent.")


class Volumes(Section):
    chamber: Volume = key("In the head.", ...)
    dish: Volume = key("What the crown lacks of a flat top, with its valve reliefs.", 0.0)
    dome: Volume = key("What it has above one.", 0.0)
    gasket: Gasket | None = key("The head gasket.")
    deck_clearance: Position | None = key("Of the crown below the deck at TDC; negative above it.")
    deck_height: Size | None = key("In its place: from the crankshaft's centre.")
    compression_height: Size | None = key("With that: from the pin's centre to the crown.")

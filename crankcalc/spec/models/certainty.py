"""The keys of `tolerances` and of `measurements`."""

from typing import Annotated

from crankcalc import bounds
from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import (
    Choice,
    Factor,
    Flag,
    Measure,
    OneOrList,
    Section,
    Text,
    Whole,
    key,
)

_Allowance = Annotated[float, Measure(kinds.NUMBER, above=0, most=1)]
_Order = Annotated[float, Measure(kinds.NUMBER, above=0, most=bounds.ORDER)]
_SPELLINGS = {"pp": "peak-to-peak", "pkpk": "peak-to-peak", "pk": "peak", "0pk": "peak"}


class Tolerance(Section):
    name: Text = key("As for --set; * stands for any part of a name.", ..., alias="key")
    factor: list[Factor] | None = key(
        "The least and the greatest, on the file's value.", min_length=2, max_length=2
    )
    range: list[Text] | None = key(
        "The least and the greatest value, with their units.", min_length=2, max_length=2
    )
    plus_minus: Text | None = key("Either way from the file's value; with its unit, or in %.")
    each: Flag = key("All that match move apart; a key of the engine, by cylinder.", False)


class Measurement(Section):
    file: Text = key("Order tracks, or with teeth the times of pulses.", ...)
    sheet: Text | None = key("Of a workbook that has several.")
    name: Text | None = key("The file's name if absent.")
    at: Text | None = key("The mass whose swing was measured.")
    shaft: Text | None = key("In its place, the shaft whose torque or stress was.")
    teeth: Annotated[int, Whole(least=4, most=100_000)] | None = key("Pulses for one turn.")
    column: Text | None = key("Of the pulses' times, by name or number.")
    clock: Annotated[float, Measure(kinds.FREQUENCY, above=0)] | None = key(
        "Of the counter, if the pulses' times are in its ticks."
    )
    unit: Text | None = key("Of the amplitudes or the times, if no heading gives it.")
    amplitude: Annotated[str, Choice("peak", "rms", "peak-to-peak", also=_SPELLINGS)] | None = key(
        "If no heading says which; peak is assumed."
    )
    orders: Annotated[list[_Order], OneOrList] | None = key(
        "Only these.", min_length=1, max_length=bounds.LIST_ITEMS
    )
    load: Annotated[float, Measure(kinds.NUMBER, least=0, most=bounds.LOAD)] | None = key(
        "Of the full torque, at all speeds; the file's load if absent."
    )
    misfire: Text | None = key("The cylinder that did not fire; none if absent.")
    max_frequency_error: _Allowance = key("Between a measured resonance and the model's.", 0.05)
    max_misfit: _Allowance = key("Of the curves, above which a fit is poor.", 0.2)
    max_mode_error: _Allowance = key("Of frequency, within which a mode is the one measured.", 0.2)
    min_sensor_share: _Allowance = key("Of the line's greatest; with less it is near a node.", 0.1)
    min_prominence: _Allowance = key("Of a peak's height, over the curve on both sides.", 0.2)
    min_peak_share: _Allowance = key("Of the measurement's greatest amplitude or torque.", 0.03)
    min_peak_to_noise: Factor = key("A peak's prominence, in standard deviations.", 7.0)
    min_order_to_noise: Factor = key("An order's level, in standard deviations.", 5.0)
    max_noise_share: _Allowance = key("Of the greatest amplitude; more is never noise.", 0.2)
    max_unevenness: _Allowance = key("Between the cylinders' torques.", 0.05)
    min_order_share: _Allowance = key("Of a part's greatest torque; less is faint.", 0.02)
    min_model_peak: _Allowance = key("Of the measured one; a lower one is a ripple.", 0.1)


class Certainty(Section):
    tolerances: list[Tolerance] = key(
        "How far keys may lie from their values; `check` holds over all of it.",
        [],
        max_length=bounds.TOLERANCES,
    )
    measurements: list[Measurement] = key(
        "Of the shaft line's vibration, for `fit`.", [], max_length=bounds.MEASUREMENTS
    )

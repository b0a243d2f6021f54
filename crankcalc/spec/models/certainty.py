"""This module declares the keys of `tolerances` and of `measurements`."""

from typing import Annotated

from crankcalc import bounds
from crankcalc.readers import quantities as kinds
from crankcalc.spec.models.fields import (
    ChoiceField,
    OneOrList,
    QuantityField,
    Section,
    WholeNumberField,
    key,
    required_key,
)
from crankcalc.spec.models.key_types import Factor, Flag, Text

_Threshold = Annotated[float, QuantityField(kinds.NUMBER, above=0, most=1)]
_Order = Annotated[float, QuantityField(kinds.NUMBER, above=0, most=bounds.ORDER)]
_AMPLITUDE_SPELLINGS = {"pp": "peak-to-peak", "pkpk": "peak-to-peak", "pk": "peak", "0pk": "peak"}


class ToleranceSection(Section):
    """A tolerance says how far a key's real value may lie from the value in the file.

    Give one of `factor`, `range` and `plus_minus`.
    """

    name: Text = required_key(
        "The key that varies, written as for --set. A * stands for any part of a name.", alias="key"
    )
    factor: list[Factor] | None = key(
        "The least and the greatest factor on the file's value.", min_length=2, max_length=2
    )
    range: list[Text] | None = key(
        "The least and the greatest value, with their units.", min_length=2, max_length=2
    )
    plus_minus: Text | None = key(
        "The deviation either way from the file's value, with its unit or in %."
    )
    each: Flag = key(
        "Whether the values that match the key vary independently. A key of the engine's "
        "cylinders then varies from cylinder to cylinder.",
        default=False,
    )


class MeasurementSection(Section):
    """A measurement is a record of the shaft line's torsional vibration.

    `fit` and `check --design` compare it with the model. Give either `at` or `shaft`.
    """

    file: Text = required_key("The file of order tracks or, if `teeth` is given, of pulse times.")
    sheet: Text | None = key("The sheet to read, if the file is a workbook with several.")
    name: Text | None = key(
        "What the tables call this measurement. The default is the file's name."
    )
    at: Text | None = key("The mass whose angular vibration was measured.")
    shaft: Text | None = key("The shaft whose torque or stress was measured, in place of `at`.")
    teeth: Annotated[int, WholeNumberField(least=4, most=100_000)] | None = key(
        "The number of pulses per revolution, counting any teeth that are left out."
    )
    column: Text | None = key("The column of the pulse times, by name or number.")
    clock: Annotated[float, QuantityField(kinds.FREQUENCY, above=0)] | None = key(
        "The counter's frequency, if the pulse times are in its ticks."
    )
    unit: Text | None = key("The unit of the amplitudes or of the times, if no heading gives it.")
    amplitude: (
        Annotated[str, ChoiceField("peak", "rms", "peak-to-peak", also=_AMPLITUDE_SPELLINGS)] | None
    ) = key(
        "The kind of amplitude, if no heading says which. If the title does not either, peak is "
        "assumed."
    )
    orders: Annotated[list[_Order], OneOrList] | None = key(
        "The orders to use. The default is all of them.", min_length=1, max_length=bounds.LIST_ITEMS
    )
    load: Annotated[float, QuantityField(kinds.NUMBER, least=0, most=bounds.LOAD)] | None = key(
        "The load during the measurement, as a share of the full torque at every speed. The "
        "default is the file's load."
    )
    misfire: Text | None = key(
        "The cylinder that misfired during the measurement. The default is normal firing."
    )
    max_frequency_error: _Threshold = key(
        "The permissible difference in frequency between a measured resonance and the model's.",
        default=0.05,
    )
    max_misfit: _Threshold = key(
        "The misfit between the measured and the calculated curves above which they agree poorly.",
        default=0.2,
    )
    max_mode_error: _Threshold = key(
        "The difference in frequency within which a mode of the model is taken to be the "
        "measured one.",
        default=0.2,
    )
    min_sensor_share: _Threshold = key(
        "The share of the line's greatest amplitude below which the sensor counts as near a node.",
        default=0.1,
    )
    min_prominence: _Threshold = key(
        "The share of its own height by which a resonance must rise over the curve on both sides.",
        default=0.2,
    )
    min_peak_share: _Threshold = key(
        "The share of the measurement's greatest amplitude or torque below which a peak is no "
        "resonance.",
        default=0.03,
    )
    min_peak_to_noise: Factor = key(
        "The least prominence of a resonance, in standard deviations of the noise.", default=7.0
    )
    min_order_to_noise: Factor = key(
        "The level below which an order may be left out as noise, in standard deviations of the "
        "noise.",
        default=5.0,
    )
    max_noise_share: _Threshold = key(
        "The share of the greatest amplitude above which a reading never counts as noise.",
        default=0.2,
    )
    max_unevenness: _Threshold = key(
        "How far the cylinders' torques may differ from each other, as a share.", default=0.05
    )
    min_order_share: _Threshold = key(
        "The share of a part's greatest torque below which an order that the model lacks counts "
        "as faint.",
        default=0.02,
    )
    min_model_peak: _Threshold = key(
        "The share of a measured resonance's height below which a peak of the model is only a "
        "ripple.",
        default=0.1,
    )


class CertaintySection(Section):
    """The tolerances and the measurements say how well the file's values are known."""

    tolerances: list[ToleranceSection] = key(
        "How far keys may lie from their values. `check` covers the whole of these ranges.",
        default=[],
        max_length=bounds.TOLERANCES,
    )
    measurements: list[MeasurementSection] = key(
        "Measurements of the shaft line's torsional vibration, for `fit`.",
        default=[],
        max_length=bounds.MEASUREMENTS,
    )

"""A measurement is read by thresholds, which tell a resonance from a ripple or from noise."""

from typing import NamedTuple


class MeasurementThresholds(NamedTuple):
    """These thresholds have the names of their keys in `measurements`, which hold the defaults."""

    max_frequency_error: float  # share of frequency within which a resonance confirms the model
    max_mode_error: float  # share of frequency within which the model's mode shape is trusted
    max_misfit: float  # share by which the model's amplitudes may be wrong
    max_unevenness: float  # share by which the cylinders' torques may differ
    min_sensor_share: float  # of the line's greatest amplitude; below it a sensor is near a node
    min_prominence: float  # share of its height by which a resonance rises over its curve
    min_peak_share: float  # of the greatest amplitude or torque; a lower peak is no resonance
    min_model_peak: float  # share of a resonance's height; a lower peak of the model is a ripple
    min_peak_to_noise: float  # standard deviations by which a resonance rises over its curve
    min_order_to_noise: float  # standard deviations; a lower curve may be only noise
    max_noise_share: float  # of the greatest amplitude; a higher reading is never noise
    min_order_share: float  # of a part's greatest load; a weaker unmodelled order is faint

"""These modules process a shaft line's measured vibration, and relate it to the line's model.

The measured signal alone:

- `pulses` turns the times at which a wheel's teeth pass into amplitudes by order and speed.
- `noise` estimates the scatter of such a curve, and `tracks` finds the resonances in it.
- `misfit` says how far a calculated curve lies from it.

The signal together with a model:

- `sensor` calculates what the sensor should read, and the loads on the parts that go with that.
- `matching` finds the model's peak that belongs to a measured one.
- `scaling` says how the loads grow where the sensor reads more than the model gives.
- `transfer` gives the loads for a reading whose excitation is unknown. With it `weights` ranks
  readings by their torque, and `unmodelled` bounds the orders that the model lacks.

All is in SI, and every amplitude is a peak value. Speeds, in rad/s, and orders are those of the
line's first mass. A "pair" is one speed with one order.
"""

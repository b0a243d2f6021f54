"""These modules judge the file's machine by its measurements.

`agreement` asks whether a measurement confirms the model's frequencies and orders. The others carry
the measured amplitudes over to the whole duty, in four steps:

1. `speeds` chooses the speeds at which the parts are judged.
2. `excess` finds how far each order exceeds the model, as the engine ran when it was measured.
3. `implied_loads` adds that to the model in any load case, and sums the orders.
4. `stress` holds those torques and heats against the parts' limits.
"""

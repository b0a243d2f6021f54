"""These modules integrate a shaft line's torsional motion in time, through one event.

`event` describes what happens, `equations` gives the line's state equations, and `torques` their
inputs. `simulation` runs the event: it starts from `initial_state`, advances with `stepper` and
`exact_step`, lets `step_control` choose the steps, and keeps the extremes in `record`. `allowed`
gives the limit that they are held to. A line with backlash is advanced by `hammer` instead, where
it can be, in the long steps of `stride`. `by_order` solves a linear passage for each order
apart, which gives its torques at every starting angle.
"""

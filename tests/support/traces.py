"""One known pressure curve, and a way to write it as a file."""

import numpy as np

ANGLES = np.arange(-360.0, 360)
HEAD = "angle [deg],pressure [bar]"


def bar(angle, cycle=720):
    return 1 + 59 * np.exp(-((((angle - 10 + cycle / 2) % cycle - cycle / 2) / 30) ** 2))


def table(head=HEAD, form="{a},{p:.6f}", angles=ANGLES, curve=bar):
    return "\n".join([head, *(form.format(a=a, p=curve(a), i=i) for i, a in enumerate(angles))])

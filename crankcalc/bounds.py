"""Limits on the size of the input, far above real use. docs/input.md states them."""

MEGABYTE = 1_000_000

FILE_BYTES = 2 * MEGABYTE
NESTING = 24
VALUES = 100_000  # in one engine file, with aliases expanded
TEXT_LENGTH = 1_000  # of one key or value
CYLINDERS = 128
MASSES = 2_000
DIVISIONS = 1_000  # of long shafts, in all
DENSE_MASSES = 400  # with the divisions of shafts, under modal damping or in an event
EVENTS = 100  # and the torques of each
EVENT_WAVES = 5_000_000  # of an event's fastest torque, times the masses
MOUNTS = 64  # and as many named points
MOUNT_RESPONSES = 10_000_000  # speeds × orders × mounts and points, in all conditions
LINE_BEARINGS = 200
LINE_CONDITIONS = 20
LIST_ITEMS = 1_000  # weights, harmonics, limits and the like
TRACE_BYTES = 50 * MEGABYTE
TRACE_ROWS = 1_000_000
TRACE_CELLS = 10_000_000
TRACE_COLUMNS = 2_000
TRACES = 100
ORDER = 200
LOAD = 1.5  # of the full load
SMALLEST_STEP = 0.01  # degrees
SPEEDS = 20_000
TABLE_ROWS = 30_000_000
SWEEP_POINTS = 10_000
TOLERANCES = 64  # values that move apart
FOLLOWED_RESONANCES = 400  # points of the tolerances at which one meets a speed
MEASUREMENTS = 20
MEASURED_AMPLITUDES = 50_000  # in one file
PULSES = 2_000_000
FITTED_KEYS = 8
# Values in SI outside this range would overflow on the way to a result.
LARGEST, SMALLEST = 1e20, 1e-20

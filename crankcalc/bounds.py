"""These limits on the size of the input lie far above real use. docs/input.md states them.

They keep a mistaken input from taking unbounded time or memory.
"""

MEGABYTE = 1_000_000

# The input file.
FILE_BYTES = 2 * MEGABYTE
NESTING = 24  # levels of blocks and lists
VALUES = 100_000  # in one file, with aliases expanded
TEXT_LENGTH = 1_000  # characters in one key or value
LIST_ITEMS = 1_000  # in a list of weights, harmonics, limits and the like
# Values in SI outside this range would overflow on the way to a result.
LARGEST, SMALLEST = 1e20, 1e-20

# The parts of a machine.
CYLINDERS = 128
MASSES = 2_000  # in a shaft line
DIVISIONS = 1_000  # added to the long shafts of one line, in all
DENSE_MASSES = 400  # masses and divisions of shafts, with modal damping or in an event
EVENTS = 100  # events in a file, and added torques in an event
EVENT_WAVES = 5_000_000  # cycles of an event's fastest torque × masses
MOUNTS = 64  # mounts, and as many named points
MOUNT_RESPONSES = 10_000_000  # speeds × orders × mounts and points, over all load cases
LINE_BEARINGS = 200
LINE_CONDITIONS = 20  # alignment conditions
CASES = 1_000  # operating cases in a file or in its table

# Data files: pressure traces, and the other tables that the same readers read.
TRACE_BYTES = 50 * MEGABYTE
TRACE_ROWS = 1_000_000
TRACE_CELLS = 10_000_000
TRACE_COLUMNS = 2_000
TRACES = 100  # traces of one pressure, or points of a full-load curve

# Options and results.
ORDER = 200  # the highest harmonic order
LOAD = 1.5  # as a share of the full load
SMALLEST_STEP = 0.01  # of the crank angle, in degrees
SPEEDS = 20_000  # in one run of `torsion`
TABLE_ROWS = 30_000_000
SWEEP_POINTS = 10_000

# Tolerances and measurements.
TOLERANCES = 64  # values that vary independently
FOLLOWED_RESONANCES = 400  # points within the tolerances at which a resonance meets a speed
MEASUREMENTS = 20
MEASURED_AMPLITUDES = 50_000  # in one file
PULSES = 2_000_000  # in one file
FITTED_KEYS = 8

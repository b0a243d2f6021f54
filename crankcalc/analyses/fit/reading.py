"""From an entry of `measurements` and its file to amplitudes that the model can be held against."""

import math
import re
from contextlib import suppress
from pathlib import PurePath

import numpy as np

from crankcalc import bounds
from crankcalc.analyses.fit.measured import Measured
from crankcalc.commands.run import Run
from crankcalc.driveline.measurement import pulses
from crankcalc.duty.duty import span
from crankcalc.errors import InputError, Problem, TableError
from crankcalc.numerics.arrays import RPM, TURN, Reals
from crankcalc.operation.line.misfire import placed_suspects
from crankcalc.operation.line.sources import Sources
from crankcalc.readers import quantities as kinds
from crankcalc.readers.document import suggestion
from crankcalc.readers.measurements.order_tracks import Track, Tracks, read_tracks
from crankcalc.readers.measurements.pulse_table import PulseColumn, read_pulses
from crankcalc.readers.quantities import Kind, unit_factor

_TO_PEAK = {"peak": 1.0, "rms": math.sqrt(2), "peak-to-peak": 0.5}
_AMPLITUDE_WORDS = {
    "peak-to-peak": r"peak[ _-]*(to|2)?[ _-]*peak|(?<![a-z])(pk?[ _-]*(to|2)?[ _-]*pk?|ss)(?![a-z])"
    r"|double ampl",
    "rms": r"rms|r\.m\.s|(?<![a-z])eff(ektiv(wert)?|ective)?(?![a-z])",
    "peak": r"peak|(?<![a-z])pk(?![a-z])|0-p",
}
# A title is free text, in which "SS" or "PP" may be anything.
_TITLE_WORDS = {
    "peak-to-peak": r"(peak|pk)[ _-]*(to|2)?[ _-]*(peak|pk)|p-p|double amplitudes?",
    "rms": r"rms|r\.m\.s|effektivwerte?",
    "peak": r"peak|0-pk?",
}
_SPELT = {"millideg": "mdeg", "m°": "mdeg", "grad": "deg", "nm": "N*m", "knm": "kN*m"}
_SECONDS = {"us": 1e-6, "µs": 1e-6, "μs": 1e-6, "ns": 1e-9}
_PULSES_IN_A_WAVE = 4
_HIGHEST_OTHER = 12.0  # order that is sought in pulses, beside the model's
_MOST_MENDED = 0.05  # of the pulses
_MOST_SPEEDS = 300
_STEADY = 0.04  # the most that the speed may change within a window
_SLOW = 0.015


def _unit_in(text: str, choices: tuple[Kind, ...]) -> tuple[Kind, float] | None:
    """What stands in brackets is tried first, and then the words from the last."""
    for pattern in _AMPLITUDE_WORDS.values():
        text = re.sub(pattern, " ", text, flags=re.IGNORECASE)
    words = [*re.findall(r"[\[(]([^\])]*)", text), *reversed(re.split(r"[\s_,;:\[\]()]+", text))]
    for word in filter(None, (word.strip(" ,-_") for word in words)):
        unit = _SPELT.get(re.sub("rees?$", "", word.casefold()), word)
        if unit.casefold() == "mdeg" and kinds.ANGLE in choices:
            return kinds.ANGLE, math.radians(1e-3)
        if unit in _SECONDS and kinds.TIME in choices:
            return kinds.TIME, _SECONDS[unit]
        for kind in choices:
            with suppress(ValueError):
                return kind, unit_factor(unit, kind)
    return None


def _amplitude_in(text: str) -> str | None:
    found = (name for name, words in _AMPLITUDE_WORDS.items() if re.search(words, text.casefold()))
    return next(found, None)


def _amplitudes_in_title(title: str) -> list[str]:
    found = []
    text = title.casefold()
    for name, words in _TITLE_WORDS.items():
        text, count = re.subn(rf"(?<![^\W_])({words})(?![^\W_])", " ", text)
        if count:
            found.append(name)
    return found


def _other_orders(excited: Reals, cycle: float, highest: float) -> Reals:
    """The half or whole ones that a window of these cycles tells from the model's."""
    spacing = TURN / cycle
    step = 0.5 if spacing <= 0.5 else 1.0
    others = np.arange(step, highest + 1e-9, step)
    return others[np.abs(others[:, None] - excited).min(axis=1) > 0.99 * spacing]


class _Reader:
    def __init__(self, run: Run, slot: int) -> None:
        assert run.machine.shaft_line
        self.run = run
        self.line = run.machine.shaft_line
        self.path = ("measurements", slot)
        self.entry = run.machine.measurements[slot]
        self.file = run.machine.document.beside(self.entry.file)
        self.name = self.entry.name or PurePath(self.entry.file).name

    def _place(self) -> int:
        key, wanted = ("at", self.entry.at) if self.entry.at else ("shaft", self.entry.shaft)
        names = self.line.names if self.entry.at else [part.name for part in self.line.parts]
        folded = [name.casefold() for name in names]
        if (wanted or "").casefold() not in folded:
            raise TableError(key, f"the line has no '{wanted}'; {suggestion(wanted or '', names)}")
        return folded.index((wanted or "").casefold())

    def _unit(self, heading: str, choices: tuple[Kind, ...], title: str = "") -> tuple[Kind, float]:
        examples = " or ".join(kind.example for kind in choices)
        headed = _unit_in(heading, choices)
        if self.entry.unit is None:
            in_brackets = " ".join(re.findall(r"[\[(][^\])]*[\])]", title))
            if found := headed or _unit_in(in_brackets, choices[:1]):
                return found
            words = f"the heading '{heading}' in {self.name} has no unit such as {examples}"
            raise TableError("unit", f"missing; {words}")
        if (given := _unit_in(f"[{self.entry.unit}]", choices)) is None:
            raise TableError("unit", f"'{self.entry.unit}' is no unit for this; give {examples}")
        if headed and (headed[0] != given[0] or not math.isclose(headed[1], given[1])):
            raise TableError("unit", f"the heading '{heading}' says otherwise; correct one")
        return given

    def _to_peak(self, heading: str, title: str) -> float:
        headed = _amplitude_in(heading)
        given = self.entry.amplitude
        if headed and given and headed != given:
            raise TableError("amplitude", f"the heading '{heading}' says {headed}; correct one")
        if word := headed or given:
            return _TO_PEAK[word]
        titled = _amplitudes_in_title(title)
        if len(titled) > 1:
            words = f"the title of {self.name} says both {titled[0]} and {titled[1]}"
            raise TableError("amplitude", f"missing; {words}")
        word = titled[0] if titled else "peak"
        taken = f"{word}, from its title" if titled else word
        self.run.note(f"{self.name}: the amplitudes are taken as {taken}; 'amplitude' says which.")
        return _TO_PEAK[word]

    def _in_si(self, table: Tracks, track: Track) -> tuple[str, Track]:
        choices = (kinds.ANGLE, kinds.SPEED) if self.entry.at else (kinds.TORQUE, kinds.STRESS)
        kind, size = self._unit(track.heading, choices, table.title)
        known = np.isfinite(track.speeds + track.amplitudes)
        if (track.amplitudes[known] < 0).any() or (track.speeds[known] < 0).any():
            raise TableError("file", f"order {track.order:g} has a speed or an amplitude below 0")
        known &= track.speeds > 0
        speed_unit = _unit_in(table.speed_heading, (kinds.SPEED, kinds.FREQUENCY))
        speeds = track.speeds[known] * (speed_unit[1] if speed_unit else RPM)
        amplitudes = track.amplitudes[known] * size * self._to_peak(track.heading, table.title)
        if kind is kinds.SPEED:
            amplitudes = amplitudes / (track.order * speeds)
        column = {kinds.TORQUE: "torque_Nm", kinds.STRESS: "stress_Pa"}.get(kind, "amplitude_deg")
        return column, track._replace(speeds=speeds, amplitudes=amplitudes)

    def _from_tracks(self) -> tuple[str, list[Track]]:
        table = read_tracks(self.file, self.entry.sheet)
        if table.unread:
            self.run.note(f"{self.name}: not read as an order: {', '.join(table.unread[:8])}.")
        if lines := table.incomplete:
            words = f"{len(lines)} line(s) of {self.name} lack a number, from line {lines[0]}"
            self.run.warn((*self.path, "file"), f"{words}; those points are left out")
        orders = [track.order for track in table.tracks]
        if repeated := [order for order in orders if orders.count(order) > 1]:
            raise TableError("file", f"order {repeated[0]:g} stands twice; give each sensor a file")
        if max(orders) > bounds.ORDER:
            raise TableError("file", f"order {max(orders):g} is over the limit of {bounds.ORDER}")
        if absent := set(self.entry.orders or ()) - set(orders):
            raise TableError("orders", f"{self.name} has no order {min(absent):g}")
        wanted = [one for one in table.tracks if one.order in (self.entry.orders or orders)]
        converted = [self._in_si(table, track) for track in wanted if track.order > 0]
        columns = {column for column, _ in converted}
        if len(columns) > 1:
            raise TableError("file", "has both torques and stresses; give each a file")
        return next(iter(columns), ""), [track for _, track in converted]

    def _times(self, column: PulseColumn) -> Reals:
        if self.entry.clock:
            tick = TURN / self.entry.clock
        else:
            _, tick = self._unit(column.heading, (kinds.TIME,))
        values = column.values
        if (np.diff(values) == 1).all():
            raise TableError(
                "column", f"'{column.heading}' only counts the pulses; give their times"
            )
        if (np.diff(values) > 0).mean() > 0.9 and np.ptp(values) > 0:
            return (values - values[0]) * tick
        self.run.note(f"{self.name}: its numbers are taken as the times between teeth.")
        return np.r_[0, np.cumsum(values)] * tick

    def _windows(self, pitch: float, cycle: float, orders: Reals) -> pulses.Windows:
        column = read_pulses(self.file, self.entry.sheet, self.entry.column)
        times = self._times(column)

        def line(pulse: int) -> int:
            return int(column.lines[min(pulse, len(column.lines) - 1)])

        try:
            whole = pulses.mended(times)
            if len(whole.times) < (least := math.ceil((pulses.CYCLES + 3) * cycle / pitch)):
                raise TableError("file", f"has {len(whole.times)} pulses, and needs {least}")
            found = pulses.orders_of(whole.times, pitch, cycle, orders)
        except pulses.IrregularError as error:
            message = "this pulse is out of step, and cannot be mended; cut the record here"
            raise InputError(Problem(message, str(self.file), line(error.args[0]))) from None
        if len(faults := np.r_[whole.lost, whole.doubled]):
            words = (
                f"{len(whole.lost)} gap(s) and {len(whole.doubled)} doubled pulse(s), "
                f"from line {line(faults.min())} of {self.name}"
            )
            if len(faults) > _MOST_MENDED * len(times):
                raise TableError("file", f"has {words}: too many to mend")
            self.run.warn(self.path, f"mended {words}")
        return found

    def _from_pulses(self, place: int, excited: Reals) -> list[Track]:
        assert self.entry.teeth
        ratio = self.line.discs[place].ratio
        engine = self.run.machine.engine
        pitch = TURN / self.entry.teeth / ratio
        highest = TURN / pitch / _PULSES_IN_A_WAVE
        orders = np.array(self.entry.orders or excited[excited <= highest])
        if not len(orders) or orders.max() > highest:
            raise TableError("teeth", f"so few teeth show no order above {highest:g}")
        cycle = max(
            engine.train.cycle if engine else TURN, TURN * math.ceil(1 / excited.min() - 1e-9)
        )
        if not self.entry.orders:
            orders = np.r_[orders, _other_orders(excited, cycle, min(highest, _HIGHEST_OTHER))]
        speeds, amplitudes, drift = self._windows(pitch, cycle, orders)
        if not (steady := drift < _STEADY).any():
            raise TableError("file", "the speed changes too fast for orders; run up more slowly")
        if np.median(drift) > _SLOW or steady.mean() < 0.9:
            words = (
                f"the speed changes by up to {100 * drift.max():.2g} % in {pulses.CYCLES} cycles"
            )
            self.run.warn(self.path, f"{words}, which flattens the peaks; run up more slowly")
        speeds = speeds[steady]
        amplitudes = amplitudes[steady] * ratio
        if len(speeds) > _MOST_SPEEDS:
            edges = np.geomspace(speeds.min(), speeds.max(), _MOST_SPEEDS + 1)[1:-1]
            _, bins, counts = np.unique(
                np.searchsorted(edges, speeds), return_inverse=True, return_counts=True
            )
            speeds = np.bincount(bins, speeds) / counts
            amplitudes = np.array([np.bincount(bins, sizes) / counts for sizes in amplitudes.T]).T
        return [
            Track(order, speeds, sizes, "")
            for order, sizes in zip(orders.tolist(), amplitudes.T, strict=True)
        ]

    def _split(self, tracks: list[Track], excited: Reals) -> tuple[list[Track], list[Track]]:
        """Those that the model excites and the rest. The first take the model's orders, since a
        heading rounds one behind a gear.
        """
        known, silent = [], []
        for track in (track for track in tracks if len(track.speeds)):
            nearest = excited[np.abs(excited - track.order).argmin()]
            if abs(nearest / track.order - 1) <= 0.005:
                known.append(track._replace(order=nearest))
            else:
                rising = np.lexsort((track.amplitudes, track.speeds))
                speeds, amplitudes = track.speeds[rising], track.amplitudes[rising]
                silent.append(track._replace(speeds=speeds, amplitudes=amplitudes))
        if silent and (self.entry.orders or not self.entry.teeth):
            orders = ", ".join(f"{track.order:g}" for track in silent)
            words = f"nothing in the model excites order {orders}, which is left out of the fit"
            self.run.warn(self.path, words)
        return known, silent

    def _orders_of_the_model(self, up_to: float = 0.0) -> Reals:
        usual = Sources(self.run, load=self.entry.load)
        sources = Sources(self.run, max(usual.highest_order, up_to), self.entry.load)
        if self.entry.load is not None and not sources.cylinders:
            raise TableError("load", "no mass takes a cylinder; remove it")
        if not len(orders := sources.excitation(None).orders):
            reason = "nothing excites the line, so there is nothing to compare"
            raise self.run.machine.document.missing(("shaft_line", "excitations"), reason)
        return orders

    def read(self) -> Measured:
        place = self._place()
        try:
            suspects = placed_suspects(self.run.machine, self.entry.misfire or "none")
        except InputError as error:
            raise TableError("misfire", str(error).removeprefix("misfire: ")) from None
        if len(suspects) > 1:
            raise TableError("misfire", f"name one of {', '.join(suspects)}")
        if self.entry.teeth:
            column = "amplitude_deg"
            tracks = self._from_pulses(place, self._orders_of_the_model())
        else:
            column, tracks = self._from_tracks()
        if column == "stress_Pa" and math.isnan(self.line.parts[place].section_modulus):
            raise TableError("shaft", "a measured stress needs the shaft's diameter")
        excited = self._orders_of_the_model(max((track.order for track in tracks), default=0.0))
        tracks, unexcited = self._split(tracks, excited)
        if not any(track.amplitudes.any() for track in tracks):
            raise TableError("file", "has no amplitude at any order that the model excites")
        speeds = np.concatenate([track.speeds for track in tracks])
        orders = np.concatenate([np.full(len(track.speeds), track.order) for track in tracks])
        amplitudes = np.concatenate([track.amplitudes for track in tracks])
        self._check_speeds(speeds)
        rows = np.lexsort((speeds, orders))
        lost = next(iter(suspects.values()), None)
        arrays = speeds[rows], orders[rows], amplitudes[rows]
        return Measured(self.name, self.path, self.entry, place, column, lost, *arrays, unexcited)

    def _check_speeds(self, speeds: Reals) -> None:
        duty = self.run.machine.duty
        if (running := duty.widened(self.line.section.speed_range)) is None:
            return
        if speeds.max() > 1.5 * duty.top_speed(running) or speeds.max() < running[0] / 2:
            cause = "'teeth' and the unit" if self.entry.teeth else "the speeds' unit and marks"
            words = (
                f"runs at {span(speeds.min(), speeds.max())}, but the machine at {span(*running)}"
            )
            if speeds.max() > 10 * running[1] or speeds.max() < running[0] / 20:
                raise TableError("file", f"{words}; check {cause}")
            self.run.warn(self.path, f"{words}; check {cause}")


def read_measurement(run: Run, slot: int) -> Measured:
    try:
        return _Reader(run, slot).read()
    except TableError as error:
        key, message = error.args
        problem = run.machine.document.problem(("measurements", slot, key), message)
        raise InputError(problem) from None

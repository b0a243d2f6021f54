"""This module builds an `Engine` from the `engine` section, step by step, and checks it."""

from dataclasses import replace
from typing import NamedTuple

from crankcalc.mechanics.crank_train.linkage import dead_centres
from crankcalc.mechanics.crank_train.model import CrankTrain
from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.readers.findings import Findings
from crankcalc.spec.building.engine.cylinder_overrides import with_overrides
from crankcalc.spec.building.engine.cylinders import BuiltCylinder, ThrowBuilder
from crankcalc.spec.building.engine.engine import Engine
from crankcalc.spec.building.engine.firing import (
    expand_intervals,
    report_uneven_firing,
    resolve_firing,
)
from crankcalc.spec.building.engine.layouts.ambiguity import warn_of_other_readings
from crankcalc.spec.building.engine.layouts.errors import (
    FIRING_ORDER,
    LAYOUT,
    FiringClashError,
    LayoutError,
    NoFiringOrderError,
)
from crankcalc.spec.building.engine.layouts.even_order import find_even_order
from crankcalc.spec.building.engine.layouts.expansion import expand_layout
from crankcalc.spec.building.engine.layouts.keys import check_layout_keys
from crankcalc.spec.building.engine.layouts.names import name_cylinders
from crankcalc.spec.building.engine.layouts.plans import CylinderPlace, LayoutContext
from crankcalc.spec.building.engine.layouts.readings import possible_readings, quoted_keys
from crankcalc.spec.building.engine.lubrication import build_oil, check_bearing
from crankcalc.spec.building.engine.needs import Need
from crankcalc.spec.building.engine.pistons import check_pistons
from crankcalc.spec.building.engine.unusual import warn_of_unusual
from crankcalc.spec.building.engine.weights import with_weights
from crankcalc.spec.building.pressure.cycle_checks import check_pressure
from crankcalc.spec.building.pressure.working_cycles import works_every_revolution
from crankcalc.spec.models import engine as models


def _check_options(section: models.EngineSection, findings: Findings) -> None:
    """Check the flywheel, the bearings and the speed range, which do not depend on the layout."""
    if section.flywheel and len(section.flywheel.given("inertia", "irregularity")) == 2:
        findings.error(("engine", "flywheel"), "give the inertia or the irregularity, not both")
    positions = section.bearings and section.bearings.main and section.bearings.main.positions
    if isinstance(positions, list) and (len(positions) < 2 or positions != sorted(set(positions))):
        findings.error(
            ("engine", "bearings", "main", "positions"), "give two or more, in rising order"
        )
    if bearings := section.bearings:
        for name in bearings.given(*type(bearings).model_fields):
            check_bearing(getattr(bearings, name), ("engine", "bearings", name), findings)
    if section.speed_range and section.speed_range[0] >= section.speed_range[1]:
        findings.error(("engine", "speed_range"), "give the lower speed first, then a higher one")


def _cycle_angle(section: models.EngineSection) -> float:
    """Return the crank angle of one working cycle, 2π or 4π.

    Steam engines and compressors work once per revolution, and their files need not say so.
    """
    if "cycle" in section.model_fields_set:
        return REVOLUTION if section.cycle == "two-stroke" else 2 * REVOLUTION
    throws = (section.layout and section.layout.throws) or []
    pressures = [section.pressure]
    pressures += [cylinder.pressure for throw in throws for cylinder in throw.cylinders]
    pressures += [changes.pressure for changes in section.cylinders]
    is_every_revolution = any(
        pressure and works_every_revolution(pressure) for pressure in pressures
    )
    return REVOLUTION if is_every_revolution else 2 * REVOLUTION


class _Arrangement(NamedTuple):
    """An arrangement is the crank train under one reading of the layout, before its weights."""

    train: CrankTrain
    firing: dict[int, float] | None
    places: list[CylinderPlace]


def _arrange(builder: ThrowBuilder, context: LayoutContext) -> _Arrangement:
    """Build the throws and find the firing angles under the context's reading."""
    section = builder.section
    plans = with_overrides(expand_layout(context), section)
    train = CrankTrain(
        tuple(map(builder.build_throw, plans)),
        context.cycle,
        reduction_ratio=section.reduction_ratio,
    )
    places = [place for plan in plans for place in plan.places]
    is_stated = section.firing_order is not None
    firing = resolve_firing(train, places, context, is_stated)
    return _Arrangement(train, firing, places)


def _reading_fits(builder: ThrowBuilder, context: LayoutContext) -> bool:
    """Return whether the engine can be built under this reading, and leave `builder` as it is."""
    quiet = Findings(context.findings.document)
    trial = replace(
        builder,
        findings=quiet,
        missing_keys={},
        cylinders={},
        rods={},
        pressures=dict(builder.pressures),
    )
    try:
        _arrange(trial, replace(context, findings=quiet))
    except LayoutError:
        return False
    return True


def _arrange_to_fit(builder: ThrowBuilder, context: LayoutContext) -> _Arrangement:
    """Arrange the engine by the usual reading, or else by the only other that the order fits.

    Raises LayoutError if no reading fits, or if several of the others do.
    """
    others = [
        replace(context, reading=reading)
        for reading in possible_readings(context.layout, context.names)[1:]
    ]
    try:
        arranged = _arrange(builder, context)
    except NoFiringOrderError as error:
        # The crank that is made up here serves only `firing-orders`; every other command refuses.
        if (order := find_even_order(context)) is None:
            raise
        builder.record_missing(Need.CRANK, FIRING_ORDER, error.reason.removeprefix("missing; "))
        return _arrange(builder, replace(context, names=context.names._replace(order=order)))
    except FiringClashError:
        if not (fitting := [other for other in others if _reading_fits(builder, other)]):
            raise
        if len(fitting) > 1:
            choices = " or ".join(map(quoted_keys, fitting))
            raise LayoutError(
                LAYOUT, f"the firing order fits in several ways; say which: {choices}"
            ) from None
        context.findings.note(
            "layout",
            f"The layout is read as {quoted_keys(fitting[0])}, which alone fits the firing order.",
        )
        return _arrange(builder, fitting[0])
    warn_of_other_readings(context)
    return arranged


def _with_ratings(
    cylinders: dict[int, BuiltCylinder], speed: float | None, builder: ThrowBuilder
) -> dict[int, BuiltCylinder]:
    """Return the cylinders with the rating filled in for each source of `model: rated`.

    A rated power is the whole engine's, so this waits until every cylinder's swept volume is known.
    """
    sources = dict.fromkeys(data.pressure for data in cylinders.values())
    if not (rated := [source for source in sources if source and source.is_rated]):
        return cylinders
    from crankcalc.spec.building.pressure.rating import EngineSize, build_rating

    chambers = [data.chamber for data in cylinders.values()]
    swept = sum(chamber.area * dead_centres(chamber.linkage).stroke for chamber in chambers)
    size = EngineSize(swept, 2 * builder.radius, builder.cycle)
    for source in rated:
        rating = build_rating(source.section, source.path, speed, size, builder.findings)
        sources[source] = replace(source, rating=rating)
    return {
        number: data._replace(pressure=sources[data.pressure] or data.pressure)
        for number, data in cylinders.items()
    }


def _check_plausibility(engine: Engine, speed: float | None, findings: Findings) -> None:
    """Report unusual sizes, implausible cycles, and pressure in only some of the cylinders."""
    warn_of_unusual(engine, speed, findings)
    cylinders = engine.cylinders
    sources = {
        data.pressure: data.chamber for data in reversed(cylinders.values()) if data.pressure
    }
    for source, chamber in sources.items():
        check_pressure(source, chamber, speed, findings)
    if sources and (without_gas := [n for n, data in cylinders.items() if not data.pressure]):
        findings.warn(
            ("engine", "pressure"), f"missing, so cylinder {without_gas[0]} carries inertia only"
        )


def build_engine(
    section: models.EngineSection, speed: float | None, findings: Findings
) -> Engine | None:
    """Return the engine that this section describes, and report its faults to `findings`.

    `speed` is the rated speed in rad/s, or None if the file gives none. The result is None if
    errors leave no crank train to build. An engine may also come back beside errors, so that the
    other sections can still be checked; the caller must then refuse the file.
    """
    if section.crankshaft:
        from crankcalc.spec.building.engine.crankshaft import with_shared_diameters

        section = with_shared_diameters(section, findings)
    cycle = _cycle_angle(section)
    layout = section.layout
    builder = ThrowBuilder(section, (section.stroke or 0.0) / 2, cycle, findings)
    _check_options(section, findings)
    oil = build_oil(section.oil, findings) if section.oil else None
    for name in section.given("rod", "link_rod"):
        builder.rod_at(("engine", name), getattr(section, name))
    if findings.has_error_under("engine", "cycle"):
        return None
    for name, reason in (
        ("stroke", "give twice the crank radius"),
        ("layout", "such as {type: inline, cylinders: 1}"),
    ):
        if getattr(section, name) is None and not findings.has_error_under("engine", name):
            findings.error(("engine", name), f"missing; {reason}")
    # Report the block's errors early, unless cylinders override it: they may supply keys it lacks.
    if not any(changes.pressure for changes in section.cylinders):
        builder.pressure_at(("engine", "pressure"), section.pressure)
    if layout is None or findings.has_error_under(*LAYOUT):
        return None
    try:
        check_layout_keys(layout)
        names = name_cylinders(layout, section.firing_order, findings)
        if section.stroke is None:
            return None
        intervals = expand_intervals(section.firing_intervals, names.order, cycle)
        usual = possible_readings(layout, names)[0]
        context = LayoutContext(layout, names, cycle, findings, usual, builder.tdc_shift, intervals)
        train, firing, places = _arrange_to_fit(builder, context)
    except LayoutError as error:
        if not findings.has_error_under(*error.path):
            findings.error(error.path, error.reason)
        return None
    if firing is None:
        builder.record_missing(Need.FIRING, FIRING_ORDER, "gas forces need it")
    cylinders = _with_ratings(dict(sorted(builder.cylinders.items())), speed, builder)
    train = with_weights(train, section, findings)
    crankshaft = None
    if section.crankshaft:
        from crankcalc.spec.building.engine.crankshaft import build_crankshaft

        crankshaft = build_crankshaft(section, train, findings)
    engine = Engine(section, train, cylinders, firing or {}, builder.missing_keys, oil, crankshaft)
    if not findings.errors:
        check_pistons(engine, findings)
        _check_plausibility(engine, speed, findings)
        if firing and engine.is_combustion_engine and Need.CRANK not in builder.missing_keys:
            report_uneven_firing(firing, places, context)
    return engine

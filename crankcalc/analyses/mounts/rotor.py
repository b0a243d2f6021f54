"""This module finds what the mounted engine turns while it starts or stops."""

from crankcalc.commands.run import CommandRun
from crankcalc.operation.start_stop import Rotor, rotor_of_engine
from crankcalc.spec.machine import Machine


def _with_its_line(rotor: Rotor, machine: Machine, open_names: tuple[str, ...]) -> Rotor:
    """Return the engine's rotor with the part of this machine's line that stays joined to it.

    Several engines on that part share its inertia and its propeller. If open links part the
    engines, the one with the most inertia is taken, since it passes the resonances most slowly.
    """
    from crankcalc.driveline.model import referred_inertia
    from crankcalc.operation.line.loading import LineLoading
    from crankcalc.spec.building.cases.division import DividedLine, clutches

    loading = LineLoading(CommandRun(machine))
    line, discs = loading.line, loading.discs
    assert machine.engine
    divided = DividedLine(line, machine.engine, machine.speed)
    opened = {slot for slot, part in enumerate(line.parts) if part.name in open_names}
    if not divided.starts_connected:
        opened |= set(clutches(line))
    rotors = []
    for piece in divided.running_pieces(opened):
        if not piece.cylinders:
            continue
        links = [line.links[slot] for slot in piece.links]
        joined = {*piece.masses, *(end for link in links for end in (link.start, link.end))}
        inertia = referred_inertia(discs, joined, links)
        propeller = loading.referred_propeller_torque(1.0) if line.propeller in joined else 0.0
        engines = max(piece.cylinders / len(machine.engine.cylinders), 1.0)
        rotors.append(rotor._replace(inertia=inertia / engines, propeller=propeller / engines))
    return max(rotors, key=lambda one: one.inertia, default=rotor)


def rotor_on_mounts(machine: Machine) -> Rotor:
    """Return all that one engine turns in a start or a stop, in which any clutch is open.

    Its inertia is that of the shaft line, or else `engine.flywheel`'s, or else NaN.
    """
    rotor = rotor_of_engine(machine)
    if machine.shaft_line:
        return _with_its_line(rotor, machine, ())
    if machine.undivided and machine.undivided.shaft_line:
        return _with_its_line(rotor, machine.undivided, machine.case.open)
    return rotor

"""The report's section on a misfire gathers its effects on torque, shaft line and mounts."""

from contextlib import suppress

from crankcalc.commands.addresses import MachineResults
from crankcalc.errors import InputError
from crankcalc.output.blocks import Block, Paragraph, merge_alike_rows, table_block

TITLE = "Misfire"
_ALIKE = 5e-3  # relative difference within which two cylinders share a row


def misfire_blocks(results: MachineResults) -> list[Block]:
    """Return what each command that applies says of a misfire; nothing if no cylinder fires."""
    blocks: list[Block] = []
    with suppress(InputError):
        torques = results.of("torque").tables["misfire"]
        blocks.append(table_block(merge_alike_rows(torques, "cylinder", within=_ALIKE)))
    with suppress(InputError):
        stresses = results.of("torsion").tables["misfire"]
        blocks.append(table_block(stresses, title="In the shaft line, worst first"))
    with suppress(InputError):
        (verdict,) = results.of("mounts", misfire="worst").tables["verdict"].rows()
        blocks.append(Paragraph(f"On the mounts: {verdict['verdict']}. {verdict['reason']}"))
    if not blocks:
        return []
    words = "The duty has a misfire, so the verdict counts it."
    if not results.machine.duty.misfire_candidates:
        words = "The verdict takes every cylinder to fire; duty.misfire makes it count this too."
    return [Paragraph(f"One cylinder compresses, but does not fire. {words}"), *blocks]

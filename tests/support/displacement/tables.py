import math
from dataclasses import dataclass

from crankcalc.operation.engine_run import EngineRun
from crankcalc.readers.quantities import LENGTH, parse_option
from crankcalc.results.tables import table
from tests.support.displacement import COMMAND


@dataclass
class Displacement:
    run: EngineRun
    overbore: float

    @table("Swept volume", "cylinder")
    def swept(self):
        engine = self.run.engine
        volume = math.pi / 4 * (engine.section.bore + self.overbore) ** 2 * engine.section.stroke
        return {"cylinder": list(engine.cylinders), "volume_m3": [volume] * len(engine.cylinders)}


def displacement(machine, *, overbore=0):
    run = EngineRun(machine, None)
    return run.result(COMMAND, Displacement(run, parse_option("overbore", overbore, LENGTH)))

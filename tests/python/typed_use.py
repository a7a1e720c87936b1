"""For mypy alone. Strict mode reports an ignore that is not needed, so each must be an error."""

import numpy as np
import treaty
import treaty.simpy


class Walker(treaty.ObjectClass):
    energy: int = treaty.attribute("cumulative", min=0)


def use(rti: treaty.RTI) -> float:
    with treaty.Federate([Walker, "more.xml"], rti=rti, rank=1) as fed:
        walker: int = fed.register(Walker, {"energy": 1}, time=2)
        outcome: treaty.Outcome = fed.adjust(walker, "energy", -1)
        fed.update_many(np.array([walker]), {"energy": [1]})
        fed.on("reflect")(lambda event: print(event.values, outcome.status))
        fed.on("reflection")  # type: ignore[arg-type]
        fed.update(walker, {}, timestamp=3)  # type: ignore[call-arg]
        treaty.simpy.Environment(founders="two")  # type: ignore[arg-type]
        return fed.time

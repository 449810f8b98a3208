"""Delivery windows, laid round a plan that therefore keeps them."""

import math

from numpy.random import RandomState

from instances.data.instance import Instance
from instances.evaluation.evaluator import evaluate
from instances.evaluation.naming import to_plan
from instances.generator.planning import quick_plan
from instances.preprocessing.preprocess import preprocess

_STEPS = 4  # as customers are offered them: two-hour windows begin on the half hour


def with_windows(instance: Instance, width_s: float, share: float, random: RandomState) -> Instance:
    """The instance with a window for this share of the parcels, and the plan in `meta.plan`."""
    problem = preprocess(instance)
    known = evaluate(problem, to_plan(problem, quick_plan(problem)), False)
    count, step = len(instance.parcels), width_s / _STEPS
    steps_early = random.randint(_STEPS, size=count).tolist()
    parcels = list(instance.parcels)
    for number in random.permutation(count)[: math.ceil(round(share * count, 9))]:
        if delivery := known.deliveries.get(parcels[number].id):
            earliest = step * max((delivery.handover_s or 0) // step - steps_early[number], 0)
            window = {"earliest_s": earliest, "latest_s": earliest + width_s}
            parcels[number] = parcels[number].model_copy(update=window)
    plan = known.model_dump(
        mode="json", include={"route", "routes", "assignment"}, exclude_defaults=True
    )
    return instance.replace(parcels=parcels, meta=instance.meta | {"plan": plan})

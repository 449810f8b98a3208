"""Load, prepare, solve, evaluate and save."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from gotplan.solving.arguments import require_instance, require_method, require_plan
from gotplan.solving.diagnosis import closest_plan, explanation
from gotplan.solving.interrupts import stopping_on_interrupt
from gotplan.solving.limits import checked_limits
from gotplan.solving.methods import method_for
from instances.common.errors import InputError
from instances.data.instance import Instance
from instances.data.plan import Plan
from instances.data.result import Progress, Result
from instances.evaluation import evaluator
from instances.evaluation.naming import to_plan
from instances.evaluation.rules import checked, is_plan
from instances.files import loader
from instances.files.reading import FilePath
from instances.files.results import load_plan, plan_from_data, save_result
from instances.preprocessing.preprocess import preprocess
from instances.problem import Problem
from instances.run import Outcome, Run, Watch, proves_optimal

InstanceLike = Instance | Problem | FilePath
PlanLike = Plan | Result | Mapping[str, Any] | FilePath


def load(path: FilePath) -> Instance:
    """The instance in a gotplan file or a benchmark file. `"paper"` names the paper's case."""
    return loader.load(require_instance(path))


def save(item: Instance | Result, path: FilePath) -> None:
    """Write an instance or a result, atomically."""
    if isinstance(item, Instance):
        loader.save(item, path)
    elif isinstance(item, Result):
        save_result(item, path)
    else:
        swapped = "; the arguments seem swapped" if isinstance(path, Instance | Result) else ""
        raise InputError(
            f"save takes an Instance or a Result, not a {type(item).__name__}{swapped}"
        )


def prepare(instance: InstanceLike) -> Problem:
    """Preprocess an instance. Pass the problem on in its place to do that only once."""
    if isinstance(instance, Problem):
        return instance
    if isinstance(instance, Instance):
        return preprocess(instance)
    loaded = load(instance)
    try:
        return preprocess(loaded)
    except InputError as error:
        raise InputError(f"{instance}: {error}") from None


def evaluate(instance: InstanceLike, plan: PlanLike, *, partial: bool = False) -> Result:
    """A plan's cost and timeline. Raises `PlanError` with every rule that it breaks.

    Args:
        partial: accept a plan that leaves parcels out.
    """
    return evaluator.evaluate(prepare(instance), as_plan(plan), partial)


def solve(
    instance: InstanceLike,
    method: str = "ga",
    *,
    router: str | Callable[..., Any] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    target: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    start: PlanLike | None = None,
    bound: bool = False,
    partial: bool = False,
    options: Mapping[str, Any] | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The best plan that `method` finds, checked and costed by the evaluator.

    Args:
        method: `ga`, `ga-paper`, `milp`, `milp-paper` or `cpsat`.
        router: a GA's inner router: a name, `module:function`, or a callable.
        time_limit: seconds for the method, without loading and preprocessing.
        iterations: a GA's generations. With a seed and no time limit, a run repeats exactly.
        target: a GOT, in seconds, at which a GA stops.
        workers: threads; by default, the available cores.
        start: a plan to improve on.
        bound: also prove a lower bound for a GA's plan.
        partial: leave out as few parcels as possible if not all fit, then seek the least GOT.
        options: the method's own parameters.
        progress: called with each better plan's GOT and each better bound.

    Ctrl-C ends the method early and returns what it has.
    """
    require_method(instance, method)
    limits = checked_limits(time_limit, iterations, target, seed, workers)
    search = method_for(method, router=router, bound=bound, options=options or {})
    problem = prepare(instance)
    first = None if start is None else checked(problem, as_plan(start), partial)
    run = Run(**dict(limits), start=first, watch=Watch(listener=progress), partial=partial)
    with stopping_on_interrupt(run.watch.interrupted):
        outcome = search(problem, run)
        result = result_of(problem, method, run, outcome)
        if outcome.solution is not None or not (closest := closest_plan(problem, run, outcome)):
            return result
        if method == "ga" and router is None and is_plan(problem, closest):  # it is the same search
            return result_of(problem, method, run, replace(outcome, solution=closest))
        return result.model_copy(update=explanation(problem, closest))


def as_plan(plan: PlanLike) -> Plan:
    """The plan in a result, in JSON data or in a file."""
    if isinstance(plan, Plan):
        return plan
    if isinstance(plan, Result):
        return plan.plan or plan_from_data(plan.to_data(), "the result")
    if isinstance(plan, Mapping):
        return plan_from_data(dict(plan), "the plan")
    return load_plan(require_plan(plan))


def result_of(problem: Problem, method: str, run: Run, outcome: Outcome) -> Result:
    """A method's outcome as the evaluator costs it, with the status that its bound earns."""
    seconds, bound = run.elapsed(), outcome.bound_s
    if outcome.solution is None:
        result = Result(name=problem.instance.name, unserved=dict(problem.unserved))
        status = "infeasible" if outcome.infeasible else "unknown"
    else:
        result = evaluator.evaluate(problem, to_plan(problem, outcome.solution), run.partial)
        got = result.got_s or 0.0
        # A bound well above the plan is a method's fault, and is left for cross-validation to see.
        proven = proves_optimal(bound, got)
        status, bound = ("optimal", min(got, bound or 0.0)) if proven else ("feasible", bound)
    stats = {
        "seed": run.seed,
        "workers": run.workers,
        "interrupted": run.watch.interrupted.is_set(),
    }
    return result.model_copy(
        update={
            "method": method,
            "status": status,
            "bound_s": None if bound is None else float(bound),
            "instance_digest": None if bound is None else problem.instance.digest(),
            "seconds": seconds,
            "convergence": tuple(run.watch.convergence),
            "history": outcome.history,
            "stats": stats | outcome.stats,
        }
    )

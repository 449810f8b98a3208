"""The methods by name. A solver's package is imported only when it is chosen."""

from collections.abc import Callable, Mapping
from functools import partial
from numbers import Integral
from typing import Any

from gotplan.solving.plugins import load_function
from instances.common.errors import InputError, PlanError, failure_of, suggestion
from instances.problem import LEFT_OUT, Problem, Solution
from instances.run import Method, Outcome, Run

HEURISTIC_METHODS = ("ga", "ga-paper")
EXACT_METHODS = ("milp", "milp-paper", "cpsat")
METHODS = (*HEURISTIC_METHODS, *EXACT_METHODS)


def method_for(
    name: str,
    *,
    router: str | Callable[..., Any] | None = None,
    bound: bool = False,
    options: Mapping[str, Any],
) -> Method:
    """The method `name`, or one under development as `module:function`, ready to run."""
    if name in HEURISTIC_METHODS:
        from gotplan.solving.heuristic import heuristic_method

        search = heuristic_method(name, router, options)
        if not bound:
            return search
        from gotplan.solving.bound import with_bound

        return with_bound(search)
    if name not in EXACT_METHODS and ":" not in name:
        hint = suggestion(name, METHODS) or f"; choose from {', '.join(METHODS)}"
        raise InputError(f'unknown method "{name}"{hint}')
    if router is not None:
        raise InputError(f"a router orders the stops for ga and ga-paper; {name} takes none")
    if name in EXACT_METHODS:
        from gotplan.solving.exact import exact_method

        return exact_method(name, options)
    return partial(_users_own, name, partial(load_function(name, "method"), **options))


def _users_own(name: str, method: Method, problem: Problem, run: Run) -> Outcome:
    try:
        outcome = method(problem, run)
    except (InputError, PlanError, MemoryError):
        raise
    except Exception as error:  # whatever the user's function raises is the user's to see
        raise InputError(f'method "{name}" failed: {failure_of(error)}') from error
    if fault := _fault(problem, outcome):
        raise InputError(f'method "{name}" {fault}')
    return outcome


def _fault(problem: Problem, outcome: Any) -> str | None:
    """What keeps the evaluator from even reading a method's answer."""
    if not isinstance(outcome, Outcome):
        return f"should return an Outcome, not {outcome!r:.60}"
    if (solution := outcome.solution) is None:
        return None
    if not isinstance(solution, Solution):
        return f"should give a Solution in its Outcome, not {solution!r:.60}"
    if len(solution.choice) != problem.n_parcels:
        return f"chose {len(solution.choice)} options for {problem.n_parcels} parcels"
    sizes = {"order": (0, problem.n_stops), "choice": (LEFT_OUT, len(problem.options.stop))}
    for (field, (least, end)), values in zip(sizes.items(), solution, strict=True):
        for value in values:
            if not (isinstance(value, Integral) and least <= int(value) < end):
                return f"has {value} in its {field}, which takes integers from 0 to {end - 1}"
    return None

"""The Pyomo model of an instance, to extend with your own constraints, solve, or write out."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from pyomo.common.errors import InvalidConstraintError
from pyomo.core import Objective, minimize

from formulations.models.changes import Snapshot
from formulations.models.export import write_model
from formulations.models.scope import horizon_s
from formulations.solvers import sizes
from formulations.solvers.complete import method_model
from formulations.solvers.external import installed_solver, solve_with
from formulations.solvers.incumbent import LARGEST_CEILING_S, Incumbent
from gotplan.api import InstanceLike, prepare, result_of
from gotplan.solving.exact import despite_failure
from gotplan.solving.interrupts import stopping_on_interrupt
from gotplan.solving.limits import checked_limits
from gotplan.solving.paper_only import require_paper_model
from instances.common.errors import InputError, suggestion
from instances.data.fields import Amount, Record
from instances.data.result import Progress, Result
from instances.data.validation import validated
from instances.files.reading import FilePath
from instances.problem import RETURN, Problem
from instances.run import Run, Watch

MODEL_METHODS = ("milp", "milp-paper")
_CHANGED = "the status and the bound hold under the model's own constraints, not for the instance"


class _Settings(Record):
    max_got: Amount | None


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """Add linear constraints to `pyomo`, then call `solve`. The methods give its parts by id."""

    problem: Problem
    method: str
    pyomo: Any
    """The `ConcreteModel`, indexed by the problem's stops and options."""
    _as_built: Snapshot = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_as_built", Snapshot(self.pyomo))

    def visits(self, node: str) -> Any:
        """1 if the truck stops at the node, else 0."""
        return self.pyomo.visit[self._stop(node)]

    def arrival(self, node: str) -> Any:
        """When the truck reaches the node, if it stops there; at the depot, when it is back."""
        stop = self._stop(node)
        return self.pyomo.arrival[max(stop, RETURN)]

    def launches(self, node: str) -> Any:
        """The number of drones from the node; at the depot, from the start and the return."""
        stop = self._stop(node)
        return sum(self.pyomo.launches[each] for each in {stop, max(stop, RETURN)})

    def flies(self, parcel: str, site: str | None = None) -> Any:
        """1 if the parcel goes by drone, from `site` if that is given, else 0."""
        problem, options = self.problem, self.problem.options
        if parcel not in problem.parcel_ids:
            why = problem.unserved.get(parcel) or f"unknown{suggestion(parcel, problem.parcel_ids)}"
            raise InputError(f'parcel "{parcel}" is not in the model: {why}')
        if site is not None:
            self._stop(site)
        pool = problem.pool(problem.parcel_ids.index(parcel))
        # Terms times 0 keep this an expression, which Pyomo needs, when no flight matches.
        return sum(
            int(options.drone[option] and site in (None, problem.stop_ids[options.stop[option]]))
            * self.pyomo.assign[option]
            for option in pool
        )

    def solve(
        self,
        *,
        solver: str = "highs",
        time_limit: float | None = None,
        seed: int = 0,
        workers: int | None = None,
        progress: Callable[[Progress], None] | None = None,
    ) -> Result:
        """The best plan that keeps the model's constraints, checked and costed by the evaluator."""
        limits = checked_limits(time_limit, None, None, seed, workers)
        solver = installed_solver(solver)
        self._require_own_objective()
        run = Run(**dict(limits), watch=Watch(listener=progress))
        incumbent = Incumbent(self.problem, run)
        with stopping_on_interrupt(run.watch.interrupted):
            try:
                outcome = incumbent.settle_once(lambda _: solve_with(solver, self.pyomo, incumbent))
            except InvalidConstraintError as error:
                raise InputError(f"the model: {error}") from None
            result = result_of(self.problem, self.method, run, despite_failure(outcome))
        if self._as_built.matches(self.pyomo):
            return result
        # Reports keep a bound only for the instance that the digest names.
        digest = f"{self.problem.instance.digest()}+constraints"
        return result.model_copy(
            update={"instance_digest": digest, "notes": (*result.notes, _CHANGED)}
        )

    def write(self, path: FilePath) -> None:
        """Write the model as an `.lp` or `.mps` file, atomically."""
        write_model(self.pyomo, self.problem, path)

    def _stop(self, node: str) -> int:
        stops = self.problem.stop_index
        if node not in stops:
            raise InputError(f'"{node}" is not a possible stop{suggestion(node, stops)}')
        return stops[node]

    def _require_own_objective(self) -> None:
        """A bound on anything else would be reported as a bound on GOT."""
        own = self.pyomo.objective
        active = [id(o) for o in self.pyomo.component_data_objects(Objective, active=True)]
        if active != [id(own)] or own.expr is not self.pyomo.got or own.sense != minimize:
            raise InputError("the model: `solve` minimises GOT; use Pyomo for another objective")


def build_model(
    instance: InstanceLike, method: str = "milp", *, max_got: float | None = None
) -> Model:
    """The complete model of `milp` or `milp-paper`. It holds every plan, not only the best ones.

    Args:
        max_got: leave out plans with a GOT over this many seconds, which makes the model tighter.
    """
    if method not in MODEL_METHODS:
        raise InputError(f'method "{method}" has no Pyomo model; choose milp or milp-paper')
    most = validated(_Settings, {"max_got": max_got}, "settings").max_got
    problem = prepare(instance)
    if method == "milp-paper" or not problem.is_plain:
        require_paper_model(method, problem.instance)
    sizes.COMPLETE.require(problem, "a complete model")
    ceiling = horizon_s(problem) if most is None else min(most, horizon_s(problem))
    if ceiling > LARGEST_CEILING_S:
        raise InputError(
            f"{problem.instance.name}: a plan could take up to {ceiling:.3g} s, too much for a "
            f"reliable big M; give a maximum GOT of at most {LARGEST_CEILING_S:,.0f} s"
        )
    model = method_model(problem, method, ceiling, Run())
    model.got.setub(most)
    return Model(problem, method, model)

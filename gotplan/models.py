"""The Pyomo model of an instance, to extend with your own constraints, solve, or write out."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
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
from formulations.solvers.partial import settle_partial
from gotplan.api import InstanceLike, prepare, result_of
from gotplan.solving.exact import despite_failure
from gotplan.solving.interrupts import stopping_on_interrupt
from gotplan.solving.limits import checked_limits
from gotplan.solving.paper_only import require_paper_model
from instances.common.errors import InputError, suggestion
from instances.data.fields import Amount, Flag, Record
from instances.data.result import Progress, Result
from instances.data.validation import validated
from instances.files.reading import FilePath
from instances.problem import RETURN, Problem
from instances.run import Outcome, Run, Watch

MODEL_METHODS = ("milp", "milp-paper")
_CHANGED = "the status and the bound hold under the model's own constraints, not for the instance"


class _Settings(Record):
    max_got: Amount | None
    partial: Flag


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """Add linear constraints to `pyomo`, then call `solve`. The methods give its parts by id."""

    problem: Problem
    method: str
    pyomo: Any
    """The `ConcreteModel`, indexed by the problem's stops and options."""
    _as_built: Snapshot = field(init=False)
    _objective: Any = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_as_built", Snapshot(self.pyomo))
        object.__setattr__(self, "_objective", self.pyomo.objective.expr)

    def visits(self, node: str) -> Any:
        """1 if a truck stops at the node, else 0."""
        return self.pyomo.visit[self._stop(node)]

    def arrival(self, node: str) -> Any:
        """When a truck reaches the node, if one stops there; at the depot, when all are back."""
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
        is_partial = self.pyomo.component("left_out") is not None
        run = Run(**dict(limits), watch=Watch(listener=progress), partial=is_partial)

        def settle(incumbent: Incumbent) -> Outcome:
            with self._minimising_got(incumbent.most_left_out) if is_partial else nullcontext():
                return incumbent.settle_once(lambda _: solve_with(solver, self.pyomo, incumbent))

        with stopping_on_interrupt(run.watch.interrupted):
            try:
                if is_partial:
                    outcome = settle_partial(self.problem, run, settle)
                else:
                    outcome = settle(Incumbent(self.problem, run))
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

    @contextmanager
    def _minimising_got(self, most_left_out: int) -> Iterator[None]:
        """One aim at a time: in the weighted sum, a solver's gap would hide part of GOT."""
        count, objective = self.pyomo.n_left_out, self.pyomo.objective
        own_limit = count.ub
        count.setub(most_left_out if own_limit is None else min(most_left_out, own_limit))
        objective.expr = self.pyomo.got
        try:
            yield
        finally:
            count.setub(own_limit)
            objective.expr = self._objective

    def _require_own_objective(self) -> None:
        """A bound on anything else would be reported as a bound on GOT."""
        own = self.pyomo.objective
        active = [id(o) for o in self.pyomo.component_data_objects(Objective, active=True)]
        if active != [id(own)] or own.expr is not self._objective or own.sense != minimize:
            raise InputError("the model: `solve` minimises GOT; use Pyomo for another objective")


def build_model(
    instance: InstanceLike,
    method: str = "milp",
    *,
    max_got: float | None = None,
    partial: bool = False,
) -> Model:
    """The complete model of `milp` or `milp-paper`. It holds every plan, not only the best ones.

    Args:
        max_got: leave out plans with a GOT over this many seconds, which makes the model tighter.
        partial: let plans leave parcels out. Each then adds more to the objective than any GOT.
    """
    if method not in MODEL_METHODS:
        raise InputError(f'method "{method}" has no Pyomo model; choose milp or milp-paper')
    most = validated(_Settings, {"max_got": max_got, "partial": partial}, "settings").max_got
    problem = prepare(instance)
    if method == "milp-paper":
        require_paper_model(method, problem.instance, partial)
    sizes.COMPLETE.require(problem, "a complete model")
    ceiling = horizon_s(problem) if most is None else min(most, horizon_s(problem))
    if ceiling > LARGEST_CEILING_S:
        raise InputError(
            f"{problem.instance.name}: a plan could take up to {ceiling:.3g} s, too much for a "
            f"reliable big M; give a maximum GOT of at most {LARGEST_CEILING_S:,.0f} s"
        )
    model = method_model(problem, method, ceiling, problem.n_parcels * partial, Run())
    model.got.setub(most)
    if partial and problem.n_parcels:
        model.objective.expr = model.got + math.ceil(ceiling + 1) * model.n_left_out
    return Model(problem, method, model)

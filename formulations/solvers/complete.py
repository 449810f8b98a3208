"""The attempts of `milp` and `milp-paper` that hand a complete model to a solver."""

from functools import partial

import pyomo.environ as pyo

from formulations.models.common import Model
from formulations.models.strong import complete_model
from formulations.paper_model import paper_model
from formulations.solvers import sizes
from formulations.solvers.branch_and_cut.search import root_cuts
from formulations.solvers.external import solve_with
from formulations.solvers.incumbent import Incumbent, keep_time
from instances.problem import Problem
from instances.run import Run


def solve_complete(incumbent: Incumbent, method: str, solver: str) -> None:
    """Build the method's model under the ceiling, and solve it."""
    # Handing a model over takes as long as building it, and cannot be broken off.
    building = incumbent.run.stage(incumbent.run.remaining() / 2)
    ceiling_s, most_left_out = incumbent.ceiling_s, incumbent.most_left_out
    model = method_model(incumbent.problem, method, ceiling_s, most_left_out, building)
    solve_with(solver, model, incumbent)


def method_model(
    problem: Problem, method: str, ceiling_s: float, most_left_out: int, run: Run
) -> Model:
    """The model of `milp-paper`, or that of `milp` with the cuts that bind at its root."""
    if method == "milp-paper":
        return paper_model(problem, ceiling_s, partial(keep_time, run))
    sizes.require_few_turns(problem)
    model = complete_model(problem, ceiling_s, most_left_out, partial(keep_time, run))
    model.cuts = pyo.ConstraintList()
    for expression, least in root_cuts(problem, ceiling_s, most_left_out, model, run):
        model.cuts.add(expression >= least)
    return model

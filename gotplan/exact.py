"""The exact methods."""

from collections.abc import Mapping
from typing import Any

from formulations.findings import Findings
from formulations.mip import solve_with_highs
from formulations.paper import paper_model
from formulations.strong import complete_model
from gotplan.methods import Method
from instances.problem import Problem
from instances.run import Outcome, Run


def exact_method(name: str, options: Mapping[str, Any]) -> Method:
    """The exact method `name`, ready to run."""
    build = paper_model if name == "milp-paper" else complete_model

    def method(problem: Problem, run: Run) -> Outcome:
        findings = Findings(problem, run)
        findings.prove(solve_with_highs(build(problem, findings.ceiling_s), findings))
        return findings.outcome()

    return method

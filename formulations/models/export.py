"""A model as an LP or MPS file, with a legend of its indices."""

import json
from collections.abc import Iterator
from pathlib import Path

from pyomo.opt import WriterFactory

from formulations.models.common import Model
from instances.common.errors import InputError
from instances.evaluation.naming import assignment_of
from instances.files.reading import FilePath
from instances.files.writing import replacing
from instances.problem import RETURN, START, Problem

_COMMENT_MARKS = {"lp": "\\", "mps": "*"}
_LINE = 250  # readers limit the length of a line, even a comment's


def model_format(path: FilePath) -> str:
    """`lp` or `mps`, from the file's name."""
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in _COMMENT_MARKS:
        raise InputError(f"{path}: a model's file name should end in .lp or .mps")
    return kind


def write_model(model: Model, problem: Problem, path: FilePath) -> None:
    """Write the model atomically, with its components' own names."""
    kind = model_format(path)
    options = {"symbolic_solver_labels": True}
    if kind == "mps":  # minimising is the default, and GLPK refuses the section that says so
        options["skip_objective_sense"] = True
    legend = "".join(f"{_COMMENT_MARKS[kind]} {line[:_LINE]}\n" for line in _legend(problem))
    with replacing(path) as temporary:
        WriterFactory(kind)(model, str(temporary), lambda capability: True, options)
        temporary.write_bytes(legend.encode() + temporary.read_bytes())


def _legend(problem: Problem) -> Iterator[str]:
    """Ids are quoted as in JSON, so that each stays on its line and in ASCII."""
    roles = {START: " (start)", RETURN: " (return)"}
    for stop, node in enumerate(problem.stop_ids):
        yield f"stop {stop}: node {json.dumps(node)}{roles.get(stop, '')}"
    for option, parcel in enumerate(problem.options.parcel):
        name, mode = json.dumps(problem.parcel_ids[parcel]), assignment_of(problem, option).mode
        yield f"option {option}: parcel {name} by {mode}, stop {problem.options.stop[option]}"
    for parcel, name in enumerate(problem.parcel_ids):
        yield f"parcel {parcel}: {json.dumps(name)}"

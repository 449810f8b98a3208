"""A run's file, and its row of `runs.csv`."""

from pathlib import Path
from typing import Any, NamedTuple

from gotplan.batch.runs.crosscheck import Tolerance
from gotplan.batch.runs.folder import Key
from gotplan.batch.runs.worker import Refusal, UnusableInstance
from gotplan.parallel import Failure
from instances.common.errors import InputError, PlanError
from instances.data.fields import Record
from instances.data.result import Result
from instances.data.validation import validated
from instances.files.results import load_result

FAILURES = ("unreadable", "invalid", "error", "crashed", "hung", "out_of_memory")
REFUSED = "refused"


class Note(Record):
    """What a batch adds to a result file, under `run`."""

    recipe: dict[str, Any]
    """All that the result depends on besides the seed, to compare when the batch resumes."""
    failure: str | None = None
    cause: str = ""
    traceback: str = ""


class Row(NamedTuple):
    """What is kept in memory of a run."""

    instance: str
    method: str | None
    seed: int
    status: str
    got_s: float | None = None
    bound_s: float | None = None
    seconds: float | None = None
    seconds_to_best: float | None = None
    cvt_s: float | None = None
    served: int | None = None
    cause: str = ""
    fault: str = ""
    """What cross-validation found wrong with this run by itself."""
    left_out: int | None = None
    trucks_used: int | None = None
    baseline_s: float | None = None
    """Of the truck alone: the GOT when drones add the parcels that it cannot deliver."""


def failed(failure: Failure, recipe: dict[str, Any]) -> Note:
    """The note of a run that gave no result."""
    status: str = failure.status
    if isinstance(failure.error, PlanError):
        status = "invalid"
    elif isinstance(failure.error, UnusableInstance):
        status = "unreadable"
    elif isinstance(failure.error, Refusal):
        status = REFUSED
    return Note(recipe=recipe, failure=status, cause=failure.cause, traceback=failure.traceback)


def stored_run(path: Path) -> tuple[Result, Note] | None:
    """The run in a file, unless that is missing or damaged."""
    try:
        result = load_result(path)
        return result, validated(Note, getattr(result, "run", None), path)
    except InputError:
        return None


def lacks_parcels(truck_alone: Result) -> bool:
    """Whether release 0.1 stored this baseline without the parcels that only drones deliver."""
    return bool(truck_alone.unserved) and not hasattr(truck_alone, "all_parcels")


def row_of(key: Key, result: Result, note: Note, tolerance: Tolerance) -> Row:
    """A run's row."""
    if note.failure:
        cause = "; ".join(note.cause.splitlines())
        fault = f"its plan breaks the rules: {cause}" if note.failure == "invalid" else ""
        return Row(*key, note.failure, cause=cause, fault=fault)
    row = Row(*key, result.status, bound_s=result.bound_s, seconds=result.seconds)
    if (got := result.got_s) is None:
        return row
    claims = [(at.got_s, at.seconds) for at in result.convergence if at.got_s is not None]
    if note.recipe.get("partial"):  # an earlier plan may be faster, as it left more parcels out
        claims = claims[-1:] + [claim for claim in claims if not tolerance.below(claim[0], got)]
    if claims and tolerance.below((claimed := min(claims)[0]), got):
        fault = f"it reported a GOT of {claimed:,.2f} s, but its plan costs {got:,.2f} s"
        row = row._replace(fault=fault)
    reached = (seconds for claim, seconds in claims if not tolerance.below(got, claim))
    return row._replace(
        got_s=got,
        cvt_s=result.cvt_s,
        served=len(result.assignment),
        seconds_to_best=min(reached, default=result.seconds),
        left_out=len(result.left_out),
        trucks_used=sum(len(route) > 2 for route in result.truck_routes),
        baseline_s=None if key.method else getattr(result, "all_parcels", {}).get("got_s", got),
    )

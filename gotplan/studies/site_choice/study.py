"""`choose_sites`: which candidate nodes should become remote depots or hubs."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, Literal

from gotplan import api
from gotplan.batch.inputs.sources import Sources, named_sources
from gotplan.solving.arguments import require_instance
from gotplan.studies.common.changes import require_node
from gotplan.studies.common.exchange import exchanged
from gotplan.studies.common.solver import Effort, Listener, open_solver, restated
from gotplan.studies.site_choice.answer import answer
from gotplan.studies.site_choice.candidates import Opening, Sites, demand_of
from gotplan.studies.site_choice.result import SiteChoice as SiteChoice
from gotplan.studies.site_choice.search import best_sets, few_enough
from gotplan.studies.site_choice.trials import Trials
from instances.common.errors import InputError
from instances.data.fields import Count, Id, Keyword, Record
from instances.data.instance import Instance
from instances.data.records import Drones
from instances.data.result import Result
from instances.data.validation import validated
from instances.problem import Problem


class _Question(Record):
    candidates: tuple[Id, ...]
    open: Count
    kind: Annotated[Literal["remote_depot", "hub"], Keyword]
    drones: Drones | None


def choose_sites(
    instances: Sources,
    candidates: Iterable[str],
    open: int,
    *,
    kind: str = "remote_depot",
    drones: int | None = None,
    partial: bool = False,
    exhaustive: bool | None = None,
    method: str = "ga",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    progress: Listener | None = None,
) -> SiteChoice:
    """The `open` candidates that deliver the most parcels, then give the least mean GOT.

    Args:
        instances: one for each day of demand, or a folder of them.
        kind: what the chosen nodes become, `remote_depot` or `hub`. The others stay as they are.
        drones: how many each new remote depot gets; by default, one for every flight.
        partial: let a day's plan leave out the parcels that do not fit.
        exhaustive: whether to try every set; by default, if they are few.
        time_limit: for each solve, like `method`, `iterations` and `seed`.
        progress: called with the number of solves that are done.
    """
    if isinstance(open, list | tuple | set) and isinstance(candidates, int):
        raise InputError("site: the candidates come first, then how many of them to open")
    question = {"candidates": _listed(candidates), "open": open, "kind": kind, "drones": drones}
    asked = validated(_Question, question, "site")
    sites, opening = list(dict.fromkeys(asked.candidates)), Opening(asked.kind, asked.drones)
    if asked.open > len(sites):
        raise InputError(f"open: {asked.open} is more than the number of candidates, {len(sites)}")
    if asked.kind == "hub" and drones is not None:
        raise InputError("drones: a hub has none of its own; it uses the truck's, truck.drones")
    given = [instances] if isinstance(instances, Mapping) else _listed(instances)
    sources = named_sources(map(_source, given))
    days = [demand_of(*named, sites, opening) for named in sources.items()]
    for site in sites:
        require_node([day.instance for day in days], site, "candidates")
    if exhaustive is None:
        exhaustive = few_enough(days, len(sites), asked.open)
    effort = Effort(method, time_limit, iterations, seed, partial)
    with open_solver(effort, workers, progress) as solver:
        trials = Trials(days, sites, opening, solver, effort)
        best = best_sets(trials, asked.open, exhaustive)
        return answer(trials, _levelled(trials, best), exhaustive)


def _listed(given: Any) -> list[Any]:
    single = isinstance(given, str | Record) or not isinstance(given, Iterable)
    return [given] if single else list(given)


def _source(given: Any) -> Any:
    if isinstance(given, Problem):
        return given.instance
    return given if isinstance(given, Instance) else require_instance(given)


def _levelled(trials: Trials, best: Sequence[Sites]) -> dict[Sites, list[Result]]:
    """Each best set's results after an exchange of plans, so that no gain is the search's noise."""
    levelled: dict[Sites, list[Result]] = {sites: [] for sites in best}
    for number, day in enumerate(trials.days):
        named = {f"{day.name} with {len(sites)} open": sites for sites in best}
        problems = {name: api.prepare(trials.instance(number, s)) for name, s in named.items()}
        found = {name: trials.results(sites)[number] for name, sites in named.items()}
        results = exchanged(problems, found, trials.solver, trials.effort_for(number))
        for name, sites in named.items():
            levelled[sites].append(restated(results[name], problems[name].instance))
    return levelled

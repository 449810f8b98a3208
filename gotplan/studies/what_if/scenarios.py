"""The scenarios of a what-if study, each with what its reader must know."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Annotated, Any, Literal, NamedTuple

from gotplan import api
from gotplan.batch.runs.baseline import by_truck_alone
from gotplan.studies.common import changes
from gotplan.studies.what_if.sweeps import Setting, sweep_note, with_figures
from instances.common.errors import InputError
from instances.data.fields import Id, Keyword, Record
from instances.data.instance import Instance
from instances.data.records import Drones, Kind
from instances.problem import Problem

BASE, NO_ZONES = "as given", "no zones"
MOST_SWEPT = 1000


class Questions(Record):
    """What a study is asked."""

    no_zones: bool
    truck_only: bool
    close: tuple[Id, ...]
    turn: tuple[tuple[Id, Annotated[Literal["remote_depot", "hub", "plain"], Keyword]], ...]
    vary: dict[str, tuple[Any, ...]]
    rank: bool
    grid: bool
    turn_drones: Drones | None


class Scenario(NamedTuple):
    """An instance that differs from the given one in one respect, or as a cell of a grid."""

    name: str
    instance: Instance
    note: str = ""
    setting: Setting | None = None
    """The figures that a sweep or a grid gives it."""
    closed: str | None = None
    lifted: str | None = None
    """The name of the one zone that is taken away."""
    moot: bool = False
    """Whether it is known to change nothing, without preprocessing."""


def asked_for(problem: Problem, questions: Questions) -> Iterator[Scenario]:
    """The instance as given, then the scenarios of the main table."""
    instance = problem.instance
    yield Scenario(BASE, instance)
    if questions.no_zones:
        yield Scenario(NO_ZONES, changes.without_zones(instance), _free_air_note(instance))
    if questions.truck_only:
        yield _truck_only(problem)
    for site in questions.close:
        yield _closed(instance, site)
    for site, kind in questions.turn:
        yield _turned(instance, site, kind, questions.turn_drones)
    yield from _sweeps(instance, questions.vary, questions.grid)


def to_rank(problem: Problem) -> Iterator[Scenario]:
    """Each zone lifted and each launch site closed, one at a time."""
    instance = problem.instance
    names = instance.zones.names if instance.zones else []
    uses = Counter(names)
    note = "" if instance.flights is None else "listed flights stay as they are without a zone"
    near = changes.zones_in_reach(problem)
    for number, name in enumerate(names):
        zone = name if uses[name] == 1 else f"{name} #{number + 1}"
        lifted = changes.without_zone(instance, number)
        yield Scenario(f"lift {zone}", lifted, note, lifted=zone, moot=number not in near)
    for site in problem.launch_sites:
        if site != instance.depot.id:
            yield _closed(instance, site)


def _free_air_note(instance: Instance) -> str:
    if instance.flights is None:
        return "" if instance.zones and instance.zones.features else "the instance has no zones"
    note = "the instance lists its flights, so this means straight flights from every site"
    unplaced = any(node.x is None for node in instance.nodes)
    return note + "; nodes without x and y keep their listed flights" * unplaced


def _truck_only(problem: Problem) -> Scenario:
    instance = problem.instance
    unserved = [parcel for parcel in instance.parcels if parcel.id in problem.unserved]
    alone = instance.replace(parcels=(*by_truck_alone(problem).parcels, *unserved), flights=())
    forced = any(parcel.mode == "drone" or parcel.site for parcel in instance.parcels)
    note = "parcels that had to fly go by truck here, if they are on the road"
    return Scenario("truck only", alone, note * forced)


def _closed(instance: Instance, site: str) -> Scenario:
    name = f"close {site}"
    if site == instance.depot.id:
        shut = {"launch": False}
        nodes = [
            node.model_copy(update=shut) if node.id == site else node for node in instance.nodes
        ]
        note = "the truck still starts and ends at the depot, which launches no drones"
        return Scenario(name, instance.replace(nodes=nodes), note, closed=site)
    changes.require_node([instance], site, "close")
    launches = any(node.id == site and node.may_launch for node in instance.nodes)
    note = "" if launches else "it is not a launch site, so nothing changes"
    return Scenario(name, changes.with_kind(instance, [site], "plain"), note, closed=site)


def _turned(instance: Instance, site: str, kind: Kind, drones: int | None) -> Scenario:
    changes.require_node([instance], site, "turn")
    if site == instance.depot.id:
        raise InputError(f'turn: "{site}" is the depot, which cannot become another kind')
    if kind == "plain":
        return _closed(instance, site)
    turned, note = changes.with_kind(instance, [site], kind, drones), ""
    node = next(node for node in turned.nodes if node.id == site)
    if cause := changes.why_idle(api.prepare(turned), site):
        note = f"it can launch nothing: {cause}"
    elif node.is_depot and node.drones is None and changes.limits_drones(instance):
        note = "it has a drone for every flight; give their number with --turn-drones"
    return Scenario(f"{site} as {kind.replace('_', ' ')}", turned, note)


def _sweeps(
    instance: Instance, vary: Mapping[str, Sequence[Any]], grid: bool
) -> Iterator[Scenario]:
    for figure, values in vary.items():
        if not values:
            raise InputError(f"vary: {figure}: give at least one value")
    if grid and len(vary) < 2:
        raise InputError("grid: give two figures or more to vary")
    count = (math.prod if grid else sum)(map(len, vary.values()))
    if count > MOST_SWEPT:
        raise InputError(f"vary: {count:,} scenarios are too many; the limit is {MOST_SWEPT:,}")
    for figures in [list(vary)] if grid else [[figure] for figure in vary]:
        for cell in product(*(vary[figure] for figure in figures)):
            varied, setting = with_figures(instance, dict(zip(figures, cell, strict=True)))
            name = " ".join(f"{figure}={value_text(value)}" for figure, value in setting.items())
            yield Scenario(name, varied, sweep_note(instance, varied, setting), setting)


def value_text(value: float | None) -> str:
    """A figure's value in a scenario's name. In a frame, no limit is NaN."""
    return "none" if value is None or math.isnan(value) else format(value, ".15g")

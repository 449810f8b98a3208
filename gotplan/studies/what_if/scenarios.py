"""The scenarios of a what-if study, each with what its reader must know."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, Any, Literal, NamedTuple

from gotplan import api
from gotplan.batch.runs.worker import by_truck_alone
from gotplan.studies.common import changes
from instances.common.errors import InputError, suggestion
from instances.data.fields import Id, Keyword, Record
from instances.data.instance import Instance
from instances.data.records import Kind
from instances.preprocessing.flights import longest_flight_m
from instances.problem import Problem

BASE, NO_ZONES = "as given", "no zones"


class Questions(Record):
    """What a study is asked."""

    no_zones: bool
    truck_only: bool
    close: tuple[Id, ...]
    turn: tuple[tuple[Id, Annotated[Literal["remote_depot", "hub", "plain"], Keyword]], ...]
    vary: dict[str, tuple[Any, ...]]
    rank: bool


class Scenario(NamedTuple):
    """An instance that differs from the given one in one respect."""

    name: str
    instance: Instance
    note: str = ""
    figure: str | None = None
    """The figure that a sweep varies."""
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
        yield _turned(instance, site, kind)
    yield from _sweeps(instance, questions.vary)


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
    _require_node(instance, site, "close")
    launches = any(node.id == site and node.may_launch for node in instance.nodes)
    note = "" if launches else "it is not a launch site, so nothing changes"
    return Scenario(name, changes.with_kind(instance, [site], "plain"), note, closed=site)


def _turned(instance: Instance, site: str, kind: Kind) -> Scenario:
    _require_node(instance, site, "turn")
    if site == instance.depot.id:
        raise InputError(f'turn: "{site}" is the depot, which cannot become another kind')
    if kind == "plain":
        return _closed(instance, site)
    turned = changes.with_kind(instance, [site], kind)
    cause = changes.why_idle(api.prepare(turned), site)
    note = f"it can launch nothing: {cause}" if cause else ""
    return Scenario(f"{site} as {kind.replace('_', ' ')}", turned, note)


def _require_node(instance: Instance, site: str, question: str) -> None:
    ids = [node.id for node in instance.nodes]
    if site not in ids:
        raise InputError(f'{question}: unknown node "{site}"{suggestion(site, ids)}')


def _sweeps(instance: Instance, vary: Mapping[str, Iterable[Any]]) -> Iterator[Scenario]:
    for figure, values in vary.items():
        if not values:
            raise InputError(f"vary: {figure}: give at least one value")
        for given in values:
            varied = changes.with_figure(instance, figure, given)
            value = changes.figure_of(varied, figure)
            name = f"{figure}={'none' if value is None else format(value, '.15g')}"
            yield Scenario(name, varied, _sweep_note(instance, varied, figure), figure)


def _sweep_note(instance: Instance, varied: Instance, figure: str) -> str:
    further = longest_flight_m(varied.drone) > longest_flight_m(instance.drone)
    if further and instance.flights is not None:
        return "the instance lists its flights, so a longer range can add none"
    if figure == "drone.altitude_m" and _has_imported_zones(instance):
        return _altitude_note(instance.drone.altitude_m, varied.drone.altitude_m)
    if figure == "truck.speed_kmh":
        if instance.drive_matrix:
            return "the drive matrix gives the times, so the truck's speed changes nothing"
        if own := sum(r.speed_kmh is not None or r.time_s is not None for r in instance.roads):
            return f"{own:,} of {len(instance.roads):,} roads keep their own speed or time" + (
                "; import again with --truck-speed-kmh to cap them" * ("import" in instance.meta)
            )
    if "." not in figure and (own := sum(getattr(n, figure) is not None for n in instance.nodes)):
        return f"{own:,} of {len(instance.nodes):,} nodes keep their own {figure}"
    return ""


def _has_imported_zones(instance: Instance) -> bool:
    account = instance.meta.get("import")
    return isinstance(account, dict) and any(map(account.get, ("zones_kept", "zones_left_out")))


def _altitude_note(imported_m: float, altitude_m: float) -> str:
    if altitude_m == imported_m:
        return ""
    effect = "that were left out may block" if altitude_m > imported_m else "may no longer block"
    return f"the zones were chosen at import, and some {effect}; import again with --altitude-m"

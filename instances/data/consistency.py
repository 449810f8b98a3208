"""The checks of an instance that span several records. Each fault names its place."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from instances.common import limits
from instances.common.errors import MOST_FAULTS, InputError
from instances.data.records import InstanceFields, Node, Parcel


def check_consistency(instance: InstanceFields) -> None:
    """Raise `InputError`, with a line for each of the first faults, if there are any."""
    checks = (_ids, _depot, _references, _matrix, _turns, _parcels, _drones, _positions, _zones)
    if faults := list(islice(chain.from_iterable(c(instance) for c in checks), MOST_FAULTS)):
        raise InputError("\n".join(faults))


def _repeats(place: str, ids: Iterable[str], but: Iterable[str] = ()) -> Iterator[str]:
    first: dict[str, int] = {}
    for index, name in enumerate(ids):
        if first.setdefault(name, index) != index and name not in but:
            yield f'{place}[{index}]: duplicate id "{name}", first used at {place}[{first[name]}]'


def _ids(instance: InstanceFields) -> Iterator[str]:
    yield from _repeats("nodes", (node.id for node in instance.nodes))
    yield from _repeats("parcels", (parcel.id for parcel in instance.parcels))
    depots = [node.id for node in instance.nodes if node.kind == "depot"]
    for index, order in enumerate(instance.visit_order):
        yield from _repeats(f"visit_order[{index}]", order, but=depots)


def _depot(instance: InstanceFields) -> Iterator[str]:
    depots = [f'"{node.id}"' for node in instance.nodes if node.kind == "depot"]
    if not depots:
        yield 'nodes: there is no depot; give exactly one node "kind": "depot"'
    elif len(depots) > 1:
        yield (
            f"nodes: there are {len(depots)} depots ({', '.join(depots[:5])}); "
            "exactly one is allowed, and the others may be of kind remote_depot"
        )


def _references(instance: InstanceFields) -> Iterator[str]:
    known: set[str | None] = {None, *(node.id for node in instance.nodes)}
    tables = (
        ("roads", instance.roads, ("from_", "to")),
        ("parcels", instance.parcels, ("node", "site")),
        ("flights", instance.flights or (), ("site", "node")),
    )
    for table, records, keys in tables:
        for index, record in enumerate(records):
            for key in keys:
                if (node := getattr(record, key)) not in known:
                    yield f'{table}[{index}].{key.rstrip("_")}: unknown node "{node}"'
    lists = {f"visit_order[{index}]": order for index, order in enumerate(instance.visit_order)}
    if instance.drive_matrix:
        lists["drive_matrix.nodes"] = instance.drive_matrix.nodes
    for place, nodes in lists.items():
        for index, node in enumerate(nodes):
            if node not in known:
                yield f'{place}[{index}]: unknown node "{node}"'


def _matrix(instance: InstanceFields) -> Iterator[str]:
    if (matrix := instance.drive_matrix) is None:
        return
    if instance.roads:
        yield "drive_matrix: give roads or a drive_matrix, not both"
    yield from _repeats("drive_matrix.nodes", matrix.nodes)
    size = len(matrix.nodes)
    for name, rows in (("time_s", matrix.time_s), ("length_m", matrix.length_m)):
        if rows is not None and len(rows) != size:
            yield f"drive_matrix.{name}: has {len(rows)} rows for {size} nodes"
        for index, row in enumerate(rows or ()):
            if len(row) != size:
                yield f"drive_matrix.{name}[{index}]: has {len(row)} entries for {size} nodes"
    for node in instance.nodes:
        if node.kind == "depot" and node.id not in matrix.nodes:
            yield f'drive_matrix.nodes: the depot "{node.id}" is missing'


def _turns(instance: InstanceFields) -> Iterator[str]:
    for index, turn in enumerate(instance.forbidden_turns):
        node = turn.at
        for step, number in enumerate(turn.roads):
            place = f"forbidden_turns[{index}].roads[{step}]"
            if number >= len(instance.roads):
                yield f"{place}: there is no road {number}; roads count from 0"
                break
            road = instance.roads[number]
            if node not in (road.from_, road.to):
                yield f'{place}: road {number} joins "{road.from_}" and "{road.to}", not "{node}"'
                break
            if step:
                node = road.to if node == road.from_ else road.from_


def _parcels(instance: InstanceFields) -> Iterator[str]:
    for index, parcel in enumerate(instance.parcels):
        if parcel.site is not None and parcel.mode == "truck":
            yield f'parcels[{index}] (id "{parcel.id}"): site implies a drone, but mode is truck'
        if parcel.latest_s is not None and parcel.latest_s < parcel.earliest_s:
            yield (
                f'parcels[{index}] (id "{parcel.id}"): its window ends before it begins: '
                f"latest_s is {parcel.latest_s:g} and earliest_s is {parcel.earliest_s:g}"
            )


def _drones(instance: InstanceFields) -> Iterator[str]:
    for index, node in enumerate(instance.nodes):
        if node.drones is not None and not node.is_depot:
            yield (
                f'nodes[{index}] (id "{node.id}"): only a depot or a remote depot has drones of '
                "its own; other stops use the truck's, which truck.drones counts"
            )


def _positions(instance: InstanceFields) -> Iterator[str]:
    tables: dict[str, Iterable[Node | Parcel]] = {
        "nodes": instance.nodes,
        "parcels": instance.parcels,
    }
    for table, places in tables.items():
        for index, place in enumerate(places):
            if (place.x is None) != (place.y is None):
                yield f'{table}[{index}] (id "{place.id}"): give both x and y, or neither'
            elif instance.crs and not _on_globe(x := place.x or 0, y := place.y or 0):
                yield f'{table}[{index}] (id "{place.id}"): {_off_globe(x, y)}'
    unplaced = {node.id for node in instance.nodes if node.x is None or node.y is None}
    if not unplaced:
        return
    for index, road in enumerate(instance.roads):
        if road.length_m is None and road.time_s is None:
            for end in sorted(unplaced & {road.from_, road.to}):
                yield f'roads[{index}]: needs length_m or time_s, as node "{end}" has no x and y'
    for index, flight in enumerate(instance.flights or ()):
        if flight.length_m is None:
            for end in sorted(unplaced & {flight.site, flight.node}):
                yield f'flights[{index}]: needs length_m, as node "{end}" has no x and y'


def _zones(instance: InstanceFields) -> Iterator[str]:
    vertices = 0
    for index, zone in enumerate(instance.zones.features if instance.zones else ()):
        points = [point for rings in zone.polygons for ring in rings for point in ring]
        vertices += len(points)
        if instance.crs and (stray := next((p for p in points if not _on_globe(*p[:2])), None)):
            yield f"zones.features[{index}]: {_off_globe(*stray[:2])}"
    limits.require_within(vertices, limits.ZONE_VERTICES, "vertices", "zones")


def _on_globe(x: float, y: float) -> bool:
    return abs(x) <= 180 and abs(y) <= 90


def _off_globe(x: float, y: float) -> str:
    return f"({x:g}, {y:g}) is not a longitude and a latitude, which EPSG:4326 needs as x and y"

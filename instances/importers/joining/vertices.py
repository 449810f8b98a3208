"""Where each site and parcel meets the roads, and the checks that it is in the same region."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from instances.common.arrays import Bools, Floats, Ints
from instances.common.errors import InputError, suggestion
from instances.importers.account import Account, some
from instances.importers.joining.reach import open_to_turns, pieces_of
from instances.importers.joining.snapping import RoadIndex, Spot, split_at
from instances.importers.roads.network import RoadMap
from instances.importers.roads.remarks import check_units
from instances.importers.sheets.places import Place

_FAR_M = 50_000


class Joined(NamedTuple):
    """Each place's vertex, or None off the road; and which vertices the truck can use."""

    vertices: list[int | None]
    on_road: Bools


def join(
    roads: RoadMap, places: Sequence[Place], snap_m: float, reach_m: float, account: Account
) -> Joined:
    """Split the roads at the places, of which the first is the depot, and drop what is cut off."""
    index = RoadIndex(roads)
    vertices = [_named_vertex(place, roads, bool(index.located.any())) for place in places]
    if not index.located.any():
        check_units(roads, account)  # the places have only now given the nodes their positions
    free = [number for number, vertex in enumerate(vertices) if vertex is None]
    points = np.array([places[number].point for number in free]).reshape(-1, 2)
    _refuse_strays([places[n] for n in free], points, index, max(_FAR_M, reach_m, snap_m))

    piece = pieces_of(roads, "strong")
    tails, heads = piece[roads.segments["tail"]], piece[roads.segments["head"]]
    sizes = np.bincount(tails[tails == heads], minlength=piece.max() + 1)
    may_stop, start = roads.segments["may_stop"], None
    if (depot := vertices[0]) is None:
        start = _depot_spot(places[0], roads, index, piece, snap_m)
        depot = int(roads.segments["head" if start.share == 1 else "tail"][start.segment])
    usable = (tails == piece[depot]) & (heads == piece[depot]) & open_to_turns(roads, depot)
    if 2 * usable.sum() < sizes.max() or not usable.any():
        account.warnings.append(
            f'from the depot "{places[0].id}" the truck can use only '
            f"{usable.mean():.1%} of the road segments; check the roads around it"
        )
    spots = dict(zip(free, index.nearest(points, usable & may_stop), strict=True))
    if start:
        spots[0] = start
    _warn_of_motorways(roads, places, vertices, account)
    ends_of_usable = [roads.segments[end][usable] for end in ("tail", "head")]
    snapped = {number: spot for number, spot in spots.items() if spot.distance_m <= snap_m}
    for number, vertex in zip(snapped, split_at(roads, list(snapped.values())), strict=True):
        vertices[number] = vertex
    _drop_other_pieces(roads, vertices[0], account)
    on_road = np.ones(len(roads.points), dtype=np.bool_)  # as each new vertex is
    on_road[: len(piece)] = np.isin(np.arange(len(piece)), ends_of_usable)
    on_road[vertices[0]] = True
    return Joined(vertices, on_road)


def _named_vertex(place: Place, roads: RoadMap, roads_are_located: bool) -> int | None:
    """The node that a place names; by its id if there is no other way to find it."""
    located = not np.isnan(place.point).any()
    if located and roads_are_located and place.node not in roads.names:
        return None
    name = place.node or place.id
    if name in roads.names:
        vertex = roads.names[name]
        if np.isnan(roads.points[vertex]).any():
            roads.points[vertex] = place.point
        return vertex
    if located and not place.node and place.node_fields.get("kind") != "depot":
        return None
    lack = "" if place.node or located else "has no lon and lat, or x and y, and "
    hint = suggestion(name, list(roads.names)[:5000])
    raise InputError(f'{place.row}: {lack}the roads have no node "{name}"{hint}')


def _refuse_strays(places: list[Place], points: Floats, index: RoadIndex, far_m: float) -> None:
    if not index.located.any():
        return
    spots = index.nearest(points, index.located)
    strays = [(p, s.distance_m) for p, s in zip(places, spots, strict=True) if s.distance_m > far_m]
    if not strays:
        return
    (place, distance), others = strays[0], [place.id for place, _ in strays[1:]]
    if index.nearest(place.swapped[None], index.located)[0].distance_m < min(far_m, distance / 10):
        cause = "its axes seem swapped: x is longitude or easting, and y latitude or northing"
    else:
        cause = "check its coordinates, --crs, and that the roads cover it"
    raise InputError(
        f'{place.row}: "{place.id}" is {distance / 1000:,.0f} km from the nearest road; {cause}'
        + (f"\nalso far from the roads: {some(others)}" if others else "")
    )


def _depot_spot(depot: Place, roads: RoadMap, index: RoadIndex, piece: Ints, snap_m: float) -> Spot:
    """On the largest piece of road near the depot: the very nearest may be a yard behind a gate."""
    tails, heads = piece[roads.segments["tail"]], piece[roads.segments["head"]]
    near = index.within(depot.point, snap_m) & roads.segments["may_stop"]
    _require_near(depot, near, index, roads.segments["may_stop"])
    if (looped := near & (tails == heads)).any():
        sizes = np.bincount(tails[tails == heads])
        near = looped & (tails == tails[looped][sizes[tails[looped]].argmax()])
    return index.nearest(depot.point[None], near)[0]


def _require_near(depot: Place, near: Bools, index: RoadIndex, may_stop: Bools) -> None:
    if near.any():
        return
    any_m, stop_m = (
        index.nearest(depot.point[None], among)[0].distance_m for among in (index.located, may_stop)
    )
    if np.isinf(stop_m):
        raise InputError(
            f'{depot.row}: the depot "{depot.id}" needs a road where a truck may stop, but there '
            "are only motorways, tunnels and ferries"
        )
    raise InputError(
        f'{depot.row}: the depot "{depot.id}" is {stop_m:,.0f} m from the nearest road'
        f"{' where a truck may stop' * (any_m < stop_m)}; move it or raise --snap"
    )


def _warn_of_motorways(
    roads: RoadMap, places: Sequence[Place], vertices: Sequence[int | None], account: Account
) -> None:
    """A place that names its node stays there: in a coarse network a town may be such a node."""
    ends = np.column_stack([roads.segments["tail"], roads.segments["head"]])
    may_stop = roads.segments["may_stop"]
    barred = set(np.setdiff1d(ends[~may_stop], ends[may_stop]).tolist()) if roads.names else set()
    if named := [place.id for place, v in zip(places, vertices, strict=True) if v in barred]:
        account.warnings.append(
            f"these name a node on a motorway, in a tunnel or on a ferry, where no truck may stop: "
            f"{some(named)}; give them a position instead, and they go to the nearest other road"
        )


def _drop_other_pieces(roads: RoadMap, depot: int | None, account: Account) -> None:
    linked = pieces_of(roads, "weak")
    cut_off = linked[roads.segments["tail"]] != linked[depot]
    if cut_off.any() and not roads.keep_named:
        count = len(np.unique(linked[roads.segments["tail"][cut_off]]))
        length_km = roads.segments["length_m"][cut_off].sum() / 1000
        account.notes.append(
            f"Left out for not joining the depot's roads: {length_km:,.1f} km, in {count:,} pieces."
        )
        roads.segments = roads.segments[~cut_off]

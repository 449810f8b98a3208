"""Where each site and parcel meets the roads, and the checks that it is in the same region."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from instances.common.arrays import Bools, Ints
from instances.common.errors import InputError, suggestion
from instances.importers.account import Account, some
from instances.importers.joining.origin import Origin
from instances.importers.joining.reach import open_to_turns, pieces_of
from instances.importers.joining.snapping import Cuts, RoadIndex, Spot, split_at
from instances.importers.roads.network import RoadMap
from instances.importers.roads.remarks import check_units
from instances.importers.sheets.places import Place

_FAR_M = 50_000


class Joined(NamedTuple):
    """Each place's vertex, or None off the road; and which vertices the truck can use."""

    vertices: list[int | None]
    on_road: Bools


def join_sites(
    roads: RoadMap,
    sites: Sequence[Place],
    parcels: Sequence[Place],
    snap_m: float,
    reach_m: float,
    account: Account,
) -> tuple[list[int | None], set[int]]:
    """Split the roads at the sites, of which the first is the depot, and drop what is cut off.

    Returns the sites' vertices, and those that the parcels name.
    """
    index, places = RoadIndex(roads), [*sites, *parcels]
    named = [_named_vertex(place, roads, bool(index.located.any())) for place in places]
    if not index.located.any():
        check_units(roads, account)  # the places have only now given the nodes their positions
    _refuse_strays(places, named, index, max(reach_m, snap_m))

    piece = pieces_of(roads, "strong")
    tails, heads = piece[roads.segments["tail"]], piece[roads.segments["head"]]
    sizes = np.bincount(tails[tails == heads], minlength=piece.max() + 1)
    vertices, start = named[: len(sites)], {}
    if (depot := vertices[0]) is None:
        start[0] = spot = _depot_spot(sites[0], roads, index, piece, snap_m)
        depot = int(roads.segments["head" if spot.share == 1 else "tail"][spot.segment])
    usable = _usable(roads, piece, depot)
    if 2 * usable.sum() < sizes.max() or not usable.any():
        account.warnings.append(
            f'from the depot "{sites[0].id}" the truck can use only '
            f"{usable.mean():.1%} of the road segments; check the roads around it"
        )
    _warn_of_motorways(roads, sites, vertices, account)
    _split(
        roads,
        _spots(sites, vertices, index, usable & roads.segments["may_stop"]) | start,
        snap_m,
        vertices,
    )
    _drop_other_pieces(roads, vertices[0], account)
    return vertices, {vertex for vertex in named[len(sites) :] if vertex is not None}


def join_parcels(
    roads: RoadMap,
    depot: int,
    parcels: Sequence[Place],
    origin: Origin,
    reach_m: float | None,
    account: Account,
) -> tuple[Joined, Cuts]:
    """Split the roads at the parcels. With `reach_m`, one that is in another region is refused."""
    index = RoadIndex(roads)
    index.located &= origin.located
    vertices = [_named_vertex(parcel, roads, bool(index.located.any())) for parcel in parcels]
    if reach_m is not None:
        _refuse_strays(parcels, vertices, index, max(reach_m, origin.snap_m))
    _warn_of_motorways(roads, parcels, vertices, account)
    usable = _usable(roads, pieces_of(roads, "strong"), depot)
    ends = np.concatenate([[depot], roads.segments["tail"][usable], roads.segments["head"][usable]])
    reached = np.isin(np.arange(len(roads.points)), ends)
    spots = _spots(parcels, vertices, index, usable & roads.segments["may_stop"] & index.located)
    cuts = _split(roads, spots, origin.snap_m, vertices)
    on_road = np.pad(reached, (0, len(roads.points) - len(reached)), constant_values=True)
    return Joined(vertices, on_road), cuts


def _usable(roads: RoadMap, piece: Ints, depot: int) -> Bools:
    tails, heads = piece[roads.segments["tail"]], piece[roads.segments["head"]]
    return np.asarray(
        (tails == piece[depot]) & (heads == piece[depot]) & open_to_turns(roads, depot)
    )


def _spots(
    places: Sequence[Place], vertices: Sequence[int | None], index: RoadIndex, among: Bools
) -> dict[int, Spot]:
    """The nearest spot of each place that has no vertex yet, by its number."""
    free = [number for number, vertex in enumerate(vertices) if vertex is None]
    points = np.array([places[number].point for number in free]).reshape(-1, 2)
    return dict(zip(free, index.nearest(points, among), strict=True))


def _split(
    roads: RoadMap, spots: dict[int, Spot], snap_m: float, vertices: list[int | None]
) -> Cuts:
    """Enter a vertex in `vertices` for each spot that is near enough."""
    near = {number: spot for number, spot in spots.items() if spot.distance_m <= snap_m}
    found, cuts = split_at(roads, list(near.values()))
    for number, vertex in zip(near, found, strict=True):
        vertices[number] = vertex
    return cuts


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


def _refuse_strays(
    places: Sequence[Place], vertices: Sequence[int | None], index: RoadIndex, reach_m: float
) -> None:
    if not index.located.any():
        return
    spots, far_m = _spots(places, vertices, index, index.located), max(_FAR_M, reach_m)
    strays = [(places[n], spot.distance_m) for n, spot in spots.items() if spot.distance_m > far_m]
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
    may_stop, is_road = roads.segments["may_stop"], roads.segments["length_m"] != 0
    barred = (
        set(np.setdiff1d(ends[~may_stop & is_road], ends[may_stop]).tolist())
        if roads.names
        else set()
    )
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

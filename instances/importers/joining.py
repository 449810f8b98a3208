"""Where each site and parcel meets the roads, and the checks that it is in the same region."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from instances.common.arrays import Bools, Floats, Ints
from instances.common.errors import InputError, suggestion
from instances.importers.account import Account, some
from instances.importers.places import Place
from instances.importers.roads.network import RoadMap
from instances.importers.snapping import RoadIndex, pieces_of, split_at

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
    free = [number for number, vertex in enumerate(vertices) if vertex is None]
    points = np.array([places[number].point for number in free]).reshape(-1, 2)
    _refuse_strays([places[n] for n in free], points, index, max(_FAR_M, reach_m, snap_m))

    piece = pieces_of(roads, "strong")
    tails, heads = piece[roads.segments["tail"]], piece[roads.segments["head"]]
    sizes = np.bincount(tails[tails == heads], minlength=piece.max() + 1)
    if vertices[0] is None:
        near = index.within(places[0].point, snap_m)
        home = _home(places[0], near & (tails == heads), near, tails, sizes, index)
    else:
        home = piece[vertices[0]]
    if 2 * sizes[home] < sizes.max() or not sizes[home]:
        account.warnings.append(
            f'from the depot "{places[0].id}" the truck can use only '
            f"{sizes[home] / len(tails):.1%} of the road segments; check the roads around it"
        )
    usable = (tails == home) & (heads == home)
    spots = dict(zip(free, index.stops(points, usable), strict=True))
    if 0 in spots and spots[0].distance_m > snap_m:
        spots[0] = index.nearest(points[:1], usable if usable.any() else index.located)[0]
    snapped = {number: spot for number, spot in spots.items() if spot.distance_m <= snap_m}
    for number, vertex in zip(snapped, split_at(roads, list(snapped.values())), strict=True):
        vertices[number] = vertex
    return _around_depot(roads, vertices, account)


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


def _home(
    depot: Place, looped: Bools, near: Bools, piece: Ints, sizes: Ints, index: RoadIndex
) -> int:
    """The largest piece of road near the depot: the very nearest may be a yard behind a gate."""
    if not near.any():
        distance = index.nearest(depot.point[None], index.located)[0].distance_m
        raise InputError(
            f'{depot.row}: the depot "{depot.id}" is {distance:,.0f} m from the nearest road; '
            "move it or raise --snap"
        )
    candidates = piece[looped if looped.any() else near]
    return int(candidates[sizes[candidates].argmax()])


def _around_depot(roads: RoadMap, vertices: list[int | None], account: Account) -> Joined:
    depot = vertices[0]
    linked, piece = pieces_of(roads, "weak"), pieces_of(roads, "strong")
    cut_off = linked[roads.segments["tail"]] != linked[depot]
    if cut_off.any() and not roads.keep_named:
        count = len(np.unique(linked[roads.segments["tail"][cut_off]]))
        length_km = roads.segments["length_m"][cut_off].sum() / 1000
        account.notes.append(
            f"Left out for not joining the depot's roads: {length_km:,.1f} km, in {count:,} pieces."
        )
        roads.segments = roads.segments[~cut_off]
    return Joined(vertices, piece == piece[depot])

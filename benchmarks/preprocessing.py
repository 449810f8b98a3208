"""Time and memory of preprocessing, and the flight search beside other libraries.

    python -m benchmarks.preprocessing --data DIR [--parcels 1000 --sites 100] [--rivals]

DIR holds `zones.geojson` in longitude and latitude, such as Latvia's UAS zones; the largest zone is
left out. Without it the zones are invented. `--rivals` needs extremitypathfinder or pyvisgraph.
"""

import argparse
import json
import resource
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry import mapping, shape

from benchmarks import common
from instances.common.arrays import Floats
from instances.data.instance import Instance
from instances.geography.airspace import Airspace
from instances.geography.coordinates import LocalPlane
from instances.preprocessing.preprocess import preprocess

CRS = "EPSG:4326"


def read_zones(path: Path) -> list[shapely.Geometry]:
    features = json.loads((path / "zones.geojson" if path.is_dir() else path).read_bytes())
    return sorted((shape(zone["geometry"]) for zone in features["features"]), key=shapely.area)[:-1]


def invented_zones(count: int, rng: np.random.Generator) -> list[shapely.Geometry]:
    turn = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    oval = np.column_stack([np.cos(turn), np.sin(turn) / 2])
    centres = (24, 57) + rng.uniform(-1, 1, (count, 1, 2)) * (0.04, 0.02) * np.sqrt(count)
    return list(shapely.polygons(centres + oval * rng.uniform(0.015, 0.03, (count, 24, 1))))


def features(zones: Any) -> dict[str, Any]:
    return {"features": [{"geometry": mapping(zone)} for zone in zones]}


def country(
    zones: list[shapely.Geometry],
    bounds: Floats,
    side: int,
    parcels: int,
    sites: int,
    rng: np.random.Generator,
) -> Instance:
    """A bent grid of roads over the zones, with its parcels and sites in free air."""
    low, high = bounds.reshape(2, 2)
    cells = np.indices((side, side)).reshape(2, -1).T + rng.uniform(0.2, 0.8, (side**2, 2))
    points = low + cells / side * (high - low)
    covered = shapely.STRtree(shapely.points(points)).query(zones, "intersects")[1]
    free = rng.permutation(np.setdiff1d(np.arange(side**2), covered)).tolist()
    kinds = dict.fromkeys(free[:sites], "hub") | {free[0]: "depot"}
    grid = np.arange(side**2).reshape(side, side)
    return Instance(
        crs=CRS,
        nodes=[
            {"id": node, "x": x, "y": y, "kind": kinds.get(node, "plain")}
            for node, (x, y) in enumerate(points.tolist())
        ],
        roads=[
            {"from": start, "to": end}
            for street in [*grid.tolist(), *grid.T.tolist()]
            for start, end in pairwise(street)
        ],
        parcels=[{"id": node, "node": node} for node in free[sites : sites + parcels]],
        zones=features(zones),
    )


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    """The result, and the processor's seconds."""
    began = time.process_time()
    return work(), time.process_time() - began


def measure_preprocessing(instance: Instance) -> None:
    problem, seconds = timed(partial(preprocess, instance))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_mb = peak / (2**20 if sys.platform == "darwin" else 2**10)
    counts = {
        "road nodes": len(instance.nodes),
        "parcels": problem.n_parcels,
        "sites": len(problem.launch_sites),
        "stops": problem.n_stops,
        "flights": problem.options.drone.sum(),
        "round zones": len(problem.bends),
        "peak MB": round(peak_mb),
    }
    common.print_table([*counts, "CPU s"], [[*(f"{n:,}" for n in counts.values()), seconds]])


def by_gotplan(polygons: Any, starts: Floats, ends: Floats) -> Floats:
    instance = Instance(nodes=[{"id": "D", "kind": "depot"}], zones=features(polygons))
    return Airspace(instance).shortest_flights(starts, ends, np.inf).length_m


def by_extremitypathfinder(polygons: Any, starts: Floats, ends: Floats) -> Floats:
    from extremitypathfinder import PolygonEnvironment  # type: ignore[import-not-found]

    frame = shapely.box(*shapely.total_bounds(polygons)).buffer(1e5, join_style="mitre")
    environment = PolygonEnvironment()
    environment.store(
        shapely.orient_polygons(frame).exterior.coords[:-1],
        [shapely.orient_polygons(p, exterior_cw=True).exterior.coords[:-1] for p in polygons],
    )
    pairs = zip(map(tuple, starts), map(tuple, ends), strict=True)
    return np.array([environment.find_shortest_path(*pair)[1] for pair in pairs], dtype=float)


def by_pyvisgraph(polygons: Any, starts: Floats, ends: Floats) -> Floats:
    from pyvisgraph import Point, VisGraph  # type: ignore[import-not-found]

    graph = VisGraph()
    graph.build([[Point(*xy) for xy in p.exterior.coords[:-1]] for p in polygons], status=False)
    paths = (graph.shortest_path(Point(*a), Point(*b)) for a, b in zip(starts, ends, strict=True))
    return np.array([shapely.LineString([(p.x, p.y) for p in path]).length for path in paths])


def measure_rivals(zones: list[shapely.Geometry], vertices: int, rng: np.random.Generator) -> None:
    """On a plane, round as many small neighbouring zones as the rivals manage, holes filled."""
    small = [zone for zone in zones if shapely.get_num_coordinates(zone) <= 100]
    plane = LocalPlane(CRS, shapely.get_coordinates(shapely.centroid(small)))
    flat = shapely.make_valid(shapely.transform(small, plane.to_metres))
    flat = flat[np.argsort(shapely.hausdorff_distance(flat, shapely.Point(0, 0)))]
    union = shapely.union_all(flat[np.cumsum(shapely.get_num_coordinates(flat)) <= vertices])
    union = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(union))))
    polygons = shapely.get_parts(union)
    points = rng.uniform(union.bounds[:2], union.bounds[2:], (1000, 2))
    points = points[~shapely.intersects_xy(union, *points.T)]
    starts, ends = np.repeat(points[:5], 20, axis=0), np.tile(points[5:25], (5, 1))

    ours, our_seconds = timed(partial(by_gotplan, polygons, starts, ends))
    bent = (ours > np.hypot(*(ends - starts).T) + 1e-6).sum()
    size = shapely.get_num_coordinates(union)
    rows = [["gotplan", f"{our_seconds:.3f}", "1", ""]]
    for name, search in (
        ("extremitypathfinder", by_extremitypathfinder),
        ("pyvisgraph", by_pyvisgraph),
    ):
        if find_spec(name) is None:
            rows.append([name, "not installed", "", ""])
            continue
        theirs, seconds = timed(partial(search, polygons, starts, ends))
        same = (np.abs(theirs - ours) < 1e-3).sum()
        rows.append([name, f"{seconds:.1f}", f"{seconds / our_seconds:,.0f}", str(same)])
    title = f"{len(ours)} flights, {bent} of them round zones, among {size:,} vertices"
    common.print_table(["search", "CPU s", "times gotplan's", "flights within 1 mm"], rows, title)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--data", type=Path, help="zones.geojson, or its folder")
    parser.add_argument("--parcels", type=int, default=1000)
    parser.add_argument("--sites", type=int, default=100)
    parser.add_argument(
        "--bounds",
        type=float,
        nargs=4,
        help="west south east north of the roads; default: all zones",
    )
    parser.add_argument("--rivals", action="store_true", help="compare flight searches instead")
    parser.add_argument("--tiny", action="store_true", help="a few seconds")
    given, rng = parser.parse_args(), np.random.default_rng(0)
    zones = read_zones(given.data) if given.data else invented_zones(9 if given.tiny else 4000, rng)
    if given.rivals:
        measure_rivals(zones, 100 if given.tiny else 1000, rng)
    else:
        bounds = np.array(given.bounds or shapely.total_bounds(zones))
        side, parcels, sites = (30, 20, 5) if given.tiny else (317, given.parcels, given.sites)
        measure_preprocessing(country(zones, bounds, side, parcels, sites, rng))
    common.print_machine()


if __name__ == "__main__":
    main()

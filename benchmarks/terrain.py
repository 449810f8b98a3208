"""What terrain and wind add to preprocessing, and flight times beside reference times.

    python -m benchmarks.terrain [--data DIR]

The target: 20,000 flights over terrain add at most 10 s. DIR holds SRTM tiles, and `flights.csv`
with `from_lon`, `from_lat`, `to_lon`, `to_lat`, `out_s` and `back_s` for the default drone.
"""

import argparse
from functools import partial

import numpy as np
from scipy.ndimage import zoom

from benchmarks import common
from benchmarks.preprocessing import CRS, timed
from instances.data.instance import Instance
from instances.data.terrain import Terrain, packed
from instances.geography.flying import FlightRule
from instances.importers.account import Account
from instances.importers.inputs.frames import Frame
from instances.importers.inputs.sources import Source
from instances.importers.terrain.reading import read_terrain
from instances.preprocessing.preprocess import preprocess
from instances.problem import RETURN

WEST, NORTH, SIDE = 10.0, 46.0, 0.25
WIND = {"speed_ms": 5, "from_deg": 270}


def mountains(arc_seconds: float, rng: np.random.Generator) -> Terrain:
    """Ridges at every scale down to the grid's own."""
    size = round(SIDE * 3600 / arc_seconds) + 1
    counts = [size // 4**power for power in range(4)]
    grid = sum(zoom(rng.normal(0, 3000 / n, (n, n)), size / n, order=1) for n in counts)
    step = arc_seconds / 3600
    heights = packed(np.rint(2000 + grid).astype(np.float32))
    return Terrain(west=WEST, north=NORTH, step_x=step, step_y=step, heights_m=heights)


def region(sites: int, parcels: int, rng: np.random.Generator) -> Instance:
    """Hubs along one road, and parcels off it. The range lets every hub fly to every parcel."""
    points = rng.uniform((WEST, NORTH - SIDE), (WEST + SIDE, NORTH), (sites + parcels, 2))
    kinds = ["depot"] + ["hub"] * (sites - 1) + ["plain"] * parcels
    return Instance(
        crs=CRS,
        drone={"range_s": 20_000},
        nodes=[{"id": n, "x": x, "y": y, "kind": kinds[n]} for n, (x, y) in enumerate(points)],
        roads=[{"from": n, "to": n + 1} for n in range(sites - 1)],
        parcels=[{"id": n, "node": n} for n in range(sites, sites + parcels)],
    )


def speed(arguments: argparse.Namespace) -> None:
    rng = np.random.default_rng(0)
    flat = region(4, 50, rng) if arguments.tiny else region(40, 500, rng)
    preprocess(flat)  # loads the libraries
    plain, flat_s = timed(partial(preprocess, flat))
    rows = []
    for arc_seconds in (9,) if arguments.tiny else (3, 1, 1 / 3):
        hilly = flat.replace(terrain=mountains(arc_seconds, rng), wind=WIND)
        problem, seconds = timed(partial(preprocess, hilly))
        flights = f"{np.count_nonzero(problem.options.stop != RETURN):,}"
        rows.append([f"{arc_seconds:.2g}", flights, flat_s, seconds - flat_s])
    title = f"Flights of {plain.options.length_m.mean() / 1000:.0f} km on average, in wind"
    common.print_table(["arc seconds", "flights", "flat, CPU s", "added, CPU s"], rows, title)


def accuracy(arguments: argparse.Namespace) -> None:
    if arguments.tiny or not arguments.data:
        return
    table = np.genfromtxt(arguments.data / "flights.csv", delimiter=",", names=True)
    paths = np.array(table[["from_lon", "from_lat", "to_lon", "to_lat"]].tolist()).reshape(-1, 2, 2)
    tiles = [Source(path) for path in sorted(arguments.data.glob("*.hgt*"))]
    terrain = read_terrain(tiles, paths.reshape(-1, 2), 0, Frame(CRS, None, CRS), Account())
    rule = FlightRule(Instance(crs=CRS, nodes=[{"id": "D", "kind": "depot"}], terrain=terrain))
    errors = np.hstack([rule.times(path) for path in paths]) / (table["out_s"], table["back_s"]) - 1
    common.print_table(
        ["flights", "largest difference"], [[len(paths), f"{abs(errors).max():.2%}"]]
    )


if __name__ == "__main__":
    common.run_sections(__doc__, speed, accuracy)

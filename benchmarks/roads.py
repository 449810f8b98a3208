"""Check the legs between random stops against the map's own rules, and time their preparation.

`--data DIR` is searched for OpenStreetMap files, in its folders too. `--tiny` takes
`examples/region` instead. `--baseline DIR` is a checkout of another version, to compare CPU times.
"""

import os
import random
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import osmium

import gotplan
from benchmarks import common
from tests.highway_code import HighwayCode, Truck

_ROOT = Path(__file__).parent.parent
_TRUCKS = {"not given": Truck(), "26 t, 4 m": Truck(26, 4)}
_STREETS = ("primary", "secondary", "tertiary", "unclassified", "residential", "service")
_TIMING = """
import sys, time, gotplan
best = [1e9, 1e9]
for _ in range(3):
    start = time.process_time()
    instance = gotplan.import_instance(*sys.argv[1:]).instance
    middle = time.process_time()
    gotplan.prepare(instance)
    best = list(map(min, best, (middle - start, time.process_time() - middle)))
print(*best)
"""


def write_places(roads: Path, count: int, folder: Path) -> tuple[Path, Path]:
    """A depot on a main road in the middle, and parcels some metres from random streets."""
    points: dict[str, list[tuple[float, float]]] = {kind: [] for kind in _STREETS}
    ways = osmium.FileProcessor(roads).with_locations()
    for way in ways.with_filter(osmium.filter.KeyFilter("highway")):
        if way.is_way() and way.tags["highway"] in points:
            points[way.tags["highway"]] += [(n.lon, n.lat) for n in way.nodes if n.location.valid()]
    everywhere, rng = (
        np.array([p for own in points.values() for p in own]),
        np.random.default_rng(0),
    )
    main_roads = np.array(points["primary"] + points["secondary"] + points["tertiary"])
    depot = main_roads[np.hypot(*(main_roads - np.median(everywhere, axis=0)).T).argmin()]
    parcels = rng.choice(everywhere, count) + rng.normal(0, 1e-4, (count, 2))
    files = folder / "sites.csv", folder / "parcels.csv"
    for file, rows in zip(files, ([depot], parcels), strict=True):
        lines = (f"{file.stem}{n},{x:.7f},{y:.7f}" for n, (x, y) in enumerate(rows))
        file.write_text("\n".join(["id,lon,lat", *lines]))
    return files


def broken_legs(instance: gotplan.Instance, code: HighwayCode, pairs: int) -> Counter[str]:
    """How many legs between random stops break a rule, in all and by kind."""
    problem, rng, counts = gotplan.prepare(instance), random.Random(0), Counter[str]()
    for _ in range(pairs):
        a, b = rng.sample(range(1, problem.n_stops), 2)
        leg = problem.network.leg(*problem.stops.node[[a, b]], problem.drive_s[a, b])
        assert abs(problem.network.road_time_s[leg.roads].sum() - problem.drive_s[a, b]) < 1e-6
        kinds = {rule.partition(":")[0] for rule in code.broken(leg)}
        counts.update([*kinds, "any"] if kinds else [])
    return counts


def lawfulness(roads: Path, places: tuple[Path, Path], pairs: int) -> Iterator[list[object]]:
    """A row for each truck. The last column shows that the checker finds what there is to find."""
    free = gotplan.import_instance(roads, *places).instance
    unsigned = [road.model_copy(update={"local": False}) for road in free.roads]
    free = free.replace(roads=unsigned, forbidden_turns=())
    for name, truck in _TRUCKS.items():
        sizes = {"truck_weight_t": truck.weight_t or None, "truck_height_m": truck.height_m or None}
        instance = gotplan.import_instance(roads, *places, **sizes).instance
        kept, ignored = (
            broken_legs(own, HighwayCode(roads, own, truck), pairs) for own in (instance, free)
        )
        texts = (", ".join(f"{k} {n}" for k, n in c.most_common()) or "0" for c in (kept, ignored))
        yield [roads.name, name, len(instance.forbidden_turns), pairs, *texts]


def cpu_times(checkout: Path, *files: Path) -> list[float]:
    """The least CPU time of three imports, and of three preprocessings."""
    command = [sys.executable, "-c", _TIMING, *(str(file.resolve()) for file in files)]
    environment = os.environ | {"PYTHONPATH": str(checkout.resolve())}
    output = subprocess.check_output(command, cwd=checkout, env=environment, text=True)
    return [float(figure) for figure in output.split()]


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("--maps", default="", metavar="WORDS", help="only files named like these")
    parser.add_argument("--baseline", type=Path, metavar="DIR")
    parser.add_argument("--pairs", type=int, default=1000)
    parser.add_argument("--parcels", type=int, nargs="+", default=[100, 1000])
    arguments = parser.parse_args()
    if not (data := _ROOT / "examples/region" if arguments.tiny else arguments.data):
        parser.error("give --data DIR or --tiny")
    words = arguments.maps.split() or [""]
    maps = [file for file in sorted(data.rglob("*.osm*")) if any(w in file.name for w in words)]
    checks, timings = [], []
    with tempfile.TemporaryDirectory() as folder:
        for roads in maps:
            for count in [20] if arguments.tiny else arguments.parcels:
                places = write_places(roads, count, Path(folder))
                if arguments.baseline:
                    old, new = (cpu_times(c, roads, *places) for c in (arguments.baseline, _ROOT))
                    both = sum(new) / sum(old)
                    timings.append([roads.name, count, *np.ravel([old, new], "F").tolist(), both])
            if pairs := 50 if arguments.tiny else arguments.pairs:
                checks += lawfulness(roads, places, pairs)
    headers = ["map", "truck", "forbidden turns", "legs", "unlawful", "without the rules"]
    common.print_table(headers, checks)
    if timings:
        steps = [
            f"{step} {when} (s)" for step in ("import", "prepare") for when in ("before", "now")
        ]
        common.print_table(["map", "parcels", *steps, "ratio"], timings)
    common.print_machine()


if __name__ == "__main__":
    main()

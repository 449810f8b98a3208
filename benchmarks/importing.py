"""Import a real region and solve it, through the command, and check that no flight enters a zone.

`--data DIR` holds one OpenStreetMap `.pbf`, one OpenAir file with `openair` in its name,
`sites.csv` and `parcels.csv`. `--tiny` takes `examples/region` instead.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import shapely

import gotplan
from benchmarks import common
from instances.problem import Problem

_EXAMPLE = Path(__file__).parent.parent / "examples" / "region"
_TOUCH = 5e-7  # degrees, about 5 cm: a flight may touch a zone's boundary


def timed(*arguments: object) -> float:
    """The wall time of one `gotplan` command, start-up included."""
    command = [sys.executable, "-m", "gotplan", *map(str, arguments)]
    started = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started


def flights_in_zones(problem: Problem) -> int:
    """How many of all the possible flights enter a zone, judged from the instance's polygons."""
    zones = problem.instance.zones.features if problem.instance.zones else ()
    areas = [shapely.Polygon(rings[0], rings[1:]) for zone in zones for rings in zone.polygons]
    flights = np.flatnonzero(problem.options.drone).tolist()
    paths = [shapely.LineString(problem.flight_path(option)) for option in flights]
    inside = shapely.STRtree(shapely.buffer(areas, -_TOUCH))
    return len(set(inside.query(paths, predicate="intersects")[0]))


def main() -> None:
    parser = common.parser(__doc__)
    arguments = parser.parse_args()
    if not (data := _EXAMPLE if arguments.tiny else arguments.data):
        parser.error("give --data DIR or --tiny")
    roads, zones = [*data.glob("*.pbf"), *data.glob("*.osm")], list(data.glob("*openair*"))
    if not (roads and zones):
        parser.error(f"{data} has no OpenStreetMap file or no OpenAir file")
    timed("solve", "paper")  # the first solve after an install compiles the GA; that is not timed
    with tempfile.TemporaryDirectory() as folder:
        instance, plan = Path(folder, "instance.json"), Path(folder, "result.json")
        tables = ("--sites", data / "sites.csv", "--parcels", data / "parcels.csv")
        import_s = timed(
            "import", "--roads", roads[0], "--zones", zones[0], *tables, "--out", instance
        )
        solve_s = timed("solve", instance, "--out", plan)
        problem, result = gotplan.prepare(instance), gotplan.load_result(plan)
    row = {
        "region": data.name,
        "nodes": f"{len(problem.instance.nodes):,}",
        "parcels": len(problem.instance.parcels),
        "unserved": len(result.unserved),
        "import (s)": f"{import_s:.1f}",
        "solve (s)": f"{solve_s:.1f}",
        "in all (s)": f"{import_s + solve_s:.1f}",
        "GOT (s)": f"{result.got_s:,.0f}",
        "possible flights": int(problem.options.drone.sum()),
        "of them in a zone": flights_in_zones(problem),
    }
    common.print_table(list(row), [list(row.values())])
    common.print_machine()


if __name__ == "__main__":
    main()

"""Input past a limit is refused by a process with little memory and time."""

import gzip
import json
import os
import subprocess
import sys
import zipfile

import pytest

from instances.common import limits
from tests.support import ROOT

resource = pytest.importorskip("resource")

REGION = ROOT / "examples" / "region"
DEPOT = {"id": "D", "x": 0, "y": 0, "kind": "depot"}
MEGABYTE = bytes(2**20)
PAST_UNPACKED = limits.UNPACKED_BYTES // len(MEGABYTE) + 1


def capped():
    resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))


def solving(folder, **instance):
    (folder / "big.json").write_text(json.dumps(instance))
    return ["solve", "big.json"]


def importing(**files):
    given = {name: REGION / f"{name}.csv" for name in ("sites", "parcels")}
    given |= {"roads": REGION / "roads.geojson", "out": "out.json"} | files
    return ["import", *(f"--{name}={path}" for name, path in given.items())]


def archive(path, member):
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed,
        packed.open(member, "w") as file,
    ):
        file.writelines([MEGABYTE] * PAST_UNPACKED)
    return path


def nodes(folder):
    return solving(folder, nodes=[{}] * (limits.NODES + 1))


def stops(folder):
    ids = range(limits.STOPS)
    return solving(
        folder,
        nodes=[DEPOT, *({"id": number} for number in ids)],
        roads=[{"from": "D", "to": number, "time_s": 1} for number in ids],
        parcels=[{"id": number, "node": number, "drone": False} for number in ids],
    )


def zone_vertices(folder):
    geometry = {"type": "Polygon", "coordinates": [[[1, 1]] * (limits.ZONE_VERTICES + 1)]}
    return solving(folder, nodes=[DEPOT], zones={"features": [{"geometry": geometry}]})


def kmz(folder):
    return importing(zones=archive(folder / "big.kmz", "doc.kml"))


def xlsx(folder):
    return importing(parcels=archive(folder / "big.xlsx", "xl/sharedStrings.xml"))


def gzipped(folder):
    (folder / "big.osm.gz").write_bytes(gzip.compress(MEGABYTE) * PAST_UNPACKED)
    return importing(roads="big.osm.gz")


@pytest.mark.slow
@pytest.mark.parametrize("too_big", [nodes, stops, zone_vertices, kmz, xlsx, gzipped])
def test_input_past_a_limit_is_refused_within_a_gigabyte_and_a_minute(tmp_path, too_big):
    done = subprocess.run(
        [sys.executable, "-m", "gotplan", *too_big(tmp_path)],
        cwd=tmp_path,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # each thread's buffers count as data
        preexec_fn=capped,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 2, done.stderr
    assert "big." in done.stderr
    assert "over the limit" in done.stderr

"""Instances and plans that the tests of reports and exports share."""

import json

import numpy as np
from pyproj import Proj

from gotplan import Instance
from tests.support import case_path

HOSTILE = ("<script>window.hit=1</script>", "=1+1", '"><img src=x onerror=window.hit=1>', r"$\bad$")


def by(mode, stop):
    return {"mode": mode, "stop": stop}


def square(west, south, east, north, name=None):
    ring = [(west, south), (west, north), (east, north), (east, south), (west, south)]
    shape = {"type": "Polygon", "coordinates": [ring]}
    return {"type": "Feature", "properties": {"name": name}, "geometry": shape}


def small(names=("D", "A", "B", "zone")):
    """A bent road against its direction, a flight round a zone, and a parcel inside the zone."""
    depot, door, far, zone = names
    data = {
        "name": depot,
        "nodes": [
            {"id": depot, "x": 0, "y": 0, "kind": "depot"},
            {"id": door, "x": 0, "y": 4000},
            {"id": far, "x": 20000, "y": 0},
            {"id": "in", "x": 10000, "y": 0},
        ],
        "roads": [{"from": door, "to": depot, "via": [[500, 3000], [900, 1000]]}],
        "parcels": [{"id": node, "node": node} for node in (door, far, "in")],
        "zones": {"features": [square(9000, -3000, 11000, 1000, zone)]},
    }
    assignment = {door: by("truck", door), far: by("drone", depot)}
    return data, {"route": [depot, door, depot], "assignment": assignment}


def case_data(name):
    return json.loads(case_path(name).read_text())


def plane_at(longitude, latitude):
    return Proj(proj="aeqd", lon_0=longitude, lat_0=latitude, ellps="WGS84")


def on_globe(data, plane):
    """A planar instance's data, moved to where the plane touches the Earth."""

    def moved(points):
        return np.column_stack(plane(*np.transpose(points), inverse=True)).tolist()

    for node in data["nodes"]:
        [(node["x"], node["y"])] = moved([(node["x"], node["y"])])
    for road in data["roads"]:
        road["via"] = moved(road["via"]) if "via" in road else []
    for zone in data.get("zones", {"features": []})["features"]:
        zone["geometry"]["coordinates"] = list(map(moved, zone["geometry"]["coordinates"]))
    return Instance(**data, crs="EPSG:4326")

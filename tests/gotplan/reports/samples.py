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

    for node in [*data["nodes"], *(parcel for parcel in data["parcels"] if "x" in parcel)]:
        [(node["x"], node["y"])] = moved([(node["x"], node["y"])])
    for road in data["roads"]:
        road["via"] = moved(road["via"]) if "via" in road else []
    for zone in data.get("zones", {"features": []})["features"]:
        zone["geometry"]["coordinates"] = list(map(moved, zone["geometry"]["coordinates"]))
    return Instance(**data, crs="EPSG:4326")


def fleet_day(plane=None, **changes):
    """Two of three trucks out, a depot's drone that flies twice, windows and a parcel left out.

    Trucks and drones make 10 m/s, and nothing but a hand-over takes time on the ground.
    """
    places = {"D": (0, 0), "A": (6000, 0), "H": (0, 3000), "F": (0, -1200), "G": (1200, 3000)}
    kinds = {"D": {"kind": "depot", "drones": 1}, "H": {"kind": "hub"}}
    door = {"Name": "Ann <b>", "phone": "+423 007", "mode": "ring twice"}
    data = {
        "name": "fleet",
        "start": "08:00",
        "truck": {"speed_kmh": 36, "count": 3, "drones": 1, "capacity_kg": 10},
        "drone": {"speed_ms": 10, "altitude_m": 0, "payload_kg": 3},
        "transshipment_s": 0,
        "nodes": [{"id": n, "x": x, "y": y, **kinds.get(n, {})} for n, (x, y) in places.items()],
        "roads": [{"from": "D", "to": "A"}, {"from": "D", "to": "H"}],
        "parcels": [
            {"id": "a", "node": "A", "weight_kg": 8, "earliest_s": 1800, "latest_s": 3600}
            | {"x": 6000, "y": 150, "details": door},
            {"id": "big", "node": "A", "weight_kg": 9},
            {"id": "d1", "node": "F", "weight_kg": 1},
            {"id": "d2", "node": "F", "weight_kg": 1, "earliest_s": 900},
            {"id": "h", "node": "G", "weight_kg": 2},
        ],
    } | changes
    assignment = {
        "a": by("truck", "A"),
        "d1": by("drone", "D") | {"drone": 1, "turn": 1},
        "d2": by("drone", "D") | {"drone": 1, "turn": 2},
        "h": by("drone", "H") | {"drone": 1, "turn": 1},
    }
    plan = {"routes": [["D", "A", "D"], ["D", "H", "D"], ["D", "D"]], "assignment": assignment}
    return on_globe(data, plane) if plane else Instance(**data), plan


def hill(longitude, latitude):
    """Ground at 500 m, with a ridged hill whose top, at 900 m, is at this place."""
    x, y = np.meshgrid(np.arange(-30, 101), np.arange(50, -31, -1))
    heights = 500 + 400 * np.exp(-(x**2 + y**2) / 500) * (0.8 + 0.2 * np.cos(x + y))
    corner = {"west": longitude - 0.03, "north": latitude + 0.05}
    return corner | {"step_x": 0.001, "step_y": 0.001, "heights_m": heights.round().tolist()}

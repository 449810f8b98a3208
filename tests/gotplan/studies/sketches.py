"""Instances small enough to work out on paper."""

import gotplan

# Drones fly 10 m/s with no climb, up to 5 km away; the truck drives 10 m/s.
FIGURES = {
    "truck": {"speed_kmh": 36},
    "drone": {"speed_ms": 10, "altitude_m": 0, "range_s": 1000},
    "service_s": 10,
    "transshipment_s": 20,
}


def sketch(places, roads, parcels, kinds=None, **fields):
    """`roads` like "D-A A-B", and a parcel for each node of `parcels`. D is the depot."""
    kinds = {"D": "depot"} | (kinds or {})
    nodes = [
        {"id": n, "x": x, "y": y, "kind": kinds.get(n, "plain")} for n, (x, y) in places.items()
    ]
    return gotplan.Instance(
        nodes=nodes,
        roads=[dict(zip(("from", "to"), road.split("-"), strict=True)) for road in roads.split()],
        parcels=[{"id": node.lower(), "node": node} for node in parcels],
        **FIGURES | fields,
    )


def squares(*named):
    """Zones from a name, a centre and half a side each."""
    corners = ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))
    features = [
        {
            "properties": {"name": name},
            "geometry": {
                "type": "Polygon",
                "coordinates": [[(x + i * half, y + j * half) for i, j in corners]],
            },
        }
        for name, (x, y), half in named
    ]
    return {"features": features}

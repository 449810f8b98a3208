"""Instances that make the exact methods work harder than the tiny ones do."""

import random

import gotplan

EXACT = ("milp", "milp-paper", "cpsat")


def solve_cold(problem, method, **settings):
    """Without the GA's plan, which could hide a wrong model."""
    options = settings.pop("options", {}) | (
        {} if method == "milp-paper" else {"warm_start": False}
    )
    return gotplan.solve(problem, method, options=options, **{"workers": 1} | settings)


def crowded_problem(seed, parcels=8):
    """A small town with several remote depots, whose last drones compete with the truck."""
    rng = random.Random(seed)
    kinds = ["depot", "remote_depot", "remote_depot", rng.choice(["remote_depot", "hub"])]
    kinds += ["plain"] * (parcels - 2)
    nodes = [
        {"id": f"n{n}", "kind": kind, "x": rng.randint(0, 6000), "y": rng.randint(0, 6000)}
        | ({"launch": True} if rng.random() < 0.3 else {})
        | ({"max_launches": rng.randint(0, 3)} if rng.random() < 0.4 else {})
        | ({"service_s": rng.choice([0, 200])} if rng.random() < 0.2 else {})
        for n, kind in enumerate(kinds)
    ]
    ids, detour = [node["id"] for node in nodes], rng.choice([0, 0, 600])
    times = [
        [(abs(a["x"] - b["x"]) + abs(a["y"] - b["y"])) / 14 + detour * rng.random() for b in nodes]
        for a in nodes
    ]
    data = {
        "truck": rng.choice([{}, {"max_launches": 2}]),
        "drone": {"speed_ms": rng.choice([4, 7, 14])},
        "transshipment_s": rng.choice([0, 60, 300]),
        "nodes": nodes,
        "drive_matrix": {"nodes": ids, "time_s": times},
        "parcels": [
            {"id": f"p{n}", "node": rng.choice(ids[2:])}
            | rng.choice([{}, {}, {}, {"mode": "truck"}, {"mode": "drone"}])
            for n in range(parcels)
        ],
        "visit_order": [rng.sample(ids, 4) for _ in range(rng.choice([0, 0, 1, 2]))],
    }
    return gotplan.prepare(gotplan.Instance.model_validate(data))


def matrix_problem(times, **fields):
    """A parcel by truck at every node but the first, which is the depot."""
    ids = [f"n{number}" for number in range(len(times))]
    data = {
        "service_s": 0,
        "nodes": [{"id": "n0", "kind": "depot"}, *({"id": name} for name in ids[1:])],
        "drive_matrix": {"nodes": ids, "time_s": times},
        "parcels": [{"id": f"p{name}", "node": name, "drone": False} for name in ids[1:]],
    }
    return gotplan.prepare(gotplan.Instance.model_validate(data | fields))


def busy_problem(seed, parcels=4):
    """Few drones with many flights in range, so that all the fleet's rules bite at once."""
    rng, data = (
        random.Random(~seed),
        crowded_problem(seed, parcels).instance.model_dump(exclude_unset=True),
    )
    data["truck"] |= {"count": rng.choice([1, 1, 2, 3]), "drones": rng.choice([1, 1, 2, None])}
    data["truck"]["capacity_kg"] = rng.choice([None, 5, 8])
    data["drone"]["preflight_s"] = rng.choice([0, 90])
    for node in data["nodes"]:
        if "depot" in node["kind"]:
            node["drones"] = rng.choice([0, 1, 1, 2, 2])
    timed = rng.choice([0, 0.5, 1])
    for parcel in data["parcels"]:
        parcel["weight_kg"] = rng.randint(0, 5)
        if rng.random() < timed:
            parcel["earliest_s"] = rng.choice([0, rng.randint(0, 2500)])
            parcel["latest_s"] = parcel["earliest_s"] + rng.choice([0, 600, 1500, 3000])
    return gotplan.prepare(gotplan.Instance.model_validate(data))


def flights_problem(one_way_s, windows=None, drones=2):
    """Parcels that must fly from the depot, with no time lost on the ground."""
    nodes = [{"id": f"n{n}", "x": way, "y": 0} for n, way in enumerate(one_way_s)]
    parcels = [{"id": f"p{n}", "node": f"n{n}"} for n in range(len(nodes))]
    for number, (earliest, latest) in (windows or {}).items():
        parcels[number] |= {"earliest_s": earliest, "latest_s": latest}
    instance = gotplan.Instance(
        nodes=[{"id": "D", "kind": "depot", "x": 0, "y": 0, "drones": drones}, *nodes],
        parcels=parcels,
        drone={"speed_ms": 1, "altitude_m": 0},
        service_s=0,
        transshipment_s=0,
    )
    return gotplan.prepare(instance)

"""Tiny instances that use every rule of the model, for comparison with brute force."""

import random

from hypothesis import strategies as st

from gotplan import Instance


def tiny_instance(seed, most_parcels=5):
    rng = random.Random(seed)
    ids = [f"n{number}" for number in range(rng.randint(2, 7))]
    instant = rng.random() < 0.15  # no time passes: cycles of zero duration are possible

    def sometimes(chance, **fields):
        return fields if rng.random() < chance else {}

    def seconds(*values):
        return 0 if instant else rng.choice(values)

    def node(name):
        kind = "depot" if name == "n0" else rng.choice(["plain", "plain", "hub", "remote_depot"])
        return (
            {"id": name, "kind": kind, "x": rng.randint(0, 9000), "y": rng.randint(0, 9000)}
            | sometimes(0.3, launch=rng.random() < 0.7)
            | sometimes(0.25, max_launches=rng.randint(0, 2))
            | sometimes(0.2, service_s=seconds(0, 30, 400))
            | sometimes(0.2, transshipment_s=seconds(0, 20, 900))
        )

    def parcel(number):
        forced = rng.choice([{"mode": "truck"}, {"mode": "drone"}, {"site": rng.choice(ids)}])
        return (
            {"id": f"p{number}", "node": rng.choice(ids + ids[1:] * 2)}
            | sometimes(0.2, drone=False)
            | sometimes(0.2, **forced)
        )

    def road(start, end):
        return (
            {"from": start, "to": end}
            | sometimes(0.7 if instant else 0.1, length_m=0)
            | sometimes(0.2, oneway=True)
            | sometimes(0.15, speed_kmh=90)
            | sometimes(0.15, time_s=seconds(5, 700))
        )

    data = {
        "name": f"tiny-{seed}",
        "truck": sometimes(0.3, max_launches=rng.randint(0, 2)),
        "drone": {"range_s": rng.choice([500, 900, 3600]), "speed_ms": rng.choice([14.45, 40])},
        "service_s": seconds(0, 60),
        "transshipment_s": seconds(0, 60, 300, 1200),
        "nodes": [node(name) for name in ids],
        "parcels": [parcel(n) for n in range(max(rng.randint(0, most_parcels) for _ in "ab"))],
        "visit_order": [
            rng.sample(ids, rng.randint(2, len(ids))) for _ in range(rng.choice([0, 0, 1, 2]))
        ],
    }
    if rng.random() < 0.3:  # asymmetric, and without the triangle inequality
        listed = [name for name in ids if name == "n0" or rng.random() < 0.85]
        times = [[rng.choice([0, 40, 300, 800, 2500]) for _ in listed] for _ in listed]
        data["drive_matrix"] = {"nodes": listed, "time_s": times}
    else:
        tree = [(name, rng.choice(ids[:number])) for number, name in enumerate(ids) if number]
        extra = [rng.sample(ids, 2) for _ in range(rng.randint(0, 4))]
        data["roads"] = [road(*ends) for ends in tree + extra if rng.random() < 0.9]
    if rng.random() < 0.2:
        pairs = [(site, name) for site in ids for name in ids if rng.random() < 0.6]
        data["flights"] = [
            {"site": site, "node": name} | sometimes(0.5, length_m=rng.choice([0, 3000]))
            for site, name in pairs
        ]
    if rng.random() < 0.3:
        x, y = rng.randint(0, 7000), rng.randint(0, 7000)
        ring = [(x, y), (x + 3000, y), (x + 3000, y + 2000), (x, y + 2000), (x, y)]
        data["zones"] = {"features": [{"geometry": {"type": "Polygon", "coordinates": [ring]}}]}
    return Instance.model_validate(data)


tiny_instances = st.integers(0, 2**32).map(tiny_instance)


def tiny_fleet_instance(seed, most_parcels=4, windows=True):
    """A tiny instance with some of the fleet's rules on top of the paper's."""
    rng, data = (
        random.Random(~seed),
        tiny_instance(seed, most_parcels).model_dump(exclude_unset=True),
    )

    def sometimes(chance, **fields):
        return fields if rng.random() < chance else {}

    data["truck"] |= (
        sometimes(0.5, count=rng.randint(2, 3))
        | sometimes(0.6, drones=rng.choice([0, 1, 1, 2]))
        | sometimes(0.4, capacity_kg=rng.choice([3, 5, 8]))
    )
    data["drone"] |= sometimes(0.4, preflight_s=rng.choice([30, 500])) | sometimes(
        0.3, payload_kg=4, **sometimes(0.6, laden_range_s=0.6 * data["drone"]["range_s"])
    )
    for node in data["nodes"]:
        if node["kind"] in ("depot", "remote_depot"):
            node |= sometimes(0.7, drones=rng.choice([0, 1, 1, 1, 2, 2]))
    timed = rng.choice([0, 0.4, 0.9]) * windows
    for parcel in data["parcels"]:
        opens = sometimes(timed, earliest_s=rng.choice([200, 900, 2000]))
        closes = opens.get("earliest_s", 0) + rng.choice([0, 400, 1200, 3000])
        parcel |= (
            opens | sometimes(timed, latest_s=closes) | {"weight_kg": rng.choice([0, 2, 3, 5])}
        )
    return Instance.model_validate(data)


tiny_fleet_instances = st.integers(0, 2**32).map(tiny_fleet_instance)

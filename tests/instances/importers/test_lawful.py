"""The rules of the road, on invented OpenStreetMap files."""

import random
from itertools import pairwise, permutations

import pytest

import gotplan
from instances.importers.roads.access import amount
from instances.importers.roads.ferries import duration_s
from tests.highway_code import HighwayCode, Truck
from tests.instances.importers.samples import roads_in, write

# A short street from 2 over 3 to 4, a long way round over 6 and 7, and a dead end at either side.
POINTS = {1: (0, 0), 2: (1, 0), 3: (2, 0), 4: (3, 0), 5: (4, 0), 6: (1, 5), 7: (3, 5)}
WAYS = {10: (1, 2), 11: (2, 3), 12: (3, 4), 13: (4, 5), 14: (2, 6, 7, 4)}
SHORT, ROUND = 2868, 13991


def tags_of(tags):
    return "".join(f'<tag k="{k}" v="{v.replace(">", "&gt;")}"/>' for k, v in tags.items())


def restriction(sign, source, via, target, **tags):
    vias = [("way", way) for way in via] if isinstance(via, list) else [("node", via)]
    members = [("way", source, "from"), *((*own, "via") for own in vias), ("way", target, "to")]
    text = "".join(f'<member type="{t}" ref="{r}" role="{role}"/>' for t, r, role in members)
    return text + tags_of({"type": "restriction"} | ({"restriction": sign} if sign else {}) | tags)


def osm(folder, tags=(), relations=(), points=POINTS, ways=WAYS):
    tags = dict(tags)
    lines = [
        f'<node id="{n}" lon="{10 + x / 100}" lat="{50 + y / 100}">'
        f"{tags_of(tags.get(n, {}))}</node>"
        for n, (x, y) in points.items()
    ]
    for way, refs in ways.items():
        own = {k: v for k, v in ({"highway": "residential"} | tags.get(way, {})).items() if v}
        nodes = "".join(f'<nd ref="{ref}"/>' for ref in refs)
        lines.append(f'<way id="{way}">{nodes}{tags_of(own)}</way>')
    lines += [f'<relation id="{n}">{text}</relation>' for n, text in enumerate(relations, start=1)]
    return write(folder, "map.osm", f'<osm version="0.6">{"".join(lines)}</osm>')


def imported(path, parcels=((4, 0),), **options):
    rows = "".join(f"\n{10 + x / 100},{50 + y / 100},no" for x, y in parcels)
    sites = write(path.parent, "sites.csv", "lon,lat\n10,50")
    table = write(path.parent, "parcels.csv", f"lon,lat,drone{rows}")
    return gotplan.import_instance(path, sites, table, **options)


def metres_out(path, **options):
    problem = gotplan.prepare(imported(path, **options).instance)
    leg = problem.network.leg(*problem.stops.node[[0, 2]], problem.drive_s[0, 2])
    return pytest.approx(leg.length_m, abs=15)


@pytest.mark.parametrize(
    ("tags", "options", "metres"),
    [
        ({}, {}, SHORT),
        *(({"access": value}, {}, ROUND) for value in ("destination", "delivery", "customers")),
        *(({"access": value}, {}, ROUND) for value in ("no", "private", "permit", "military")),
        ({"hgv": "destination"}, {}, ROUND),
        ({"access": "no", "hgv": "yes"}, {}, SHORT),
        ({"locked": "yes"}, {}, ROUND),
        ({"maxweight": "7.5"}, {}, SHORT),
        ({"maxweight": "7.5"}, {"truck_weight_t": 7.5}, SHORT),
        ({"maxweight": "7.5"}, {"truck_weight_t": 12}, ROUND),
        ({"maxheight": "11'6&quot;"}, {"truck_height_m": 3.6}, ROUND),
        ({"maxheight": "default"}, {"truck_height_m": 3.6}, SHORT),
        ({"access:conditional": "no @ (weight>7.5)"}, {"truck_weight_t": 12}, ROUND),
        ({"access:conditional": "no @ (weight>7.5)"}, {"truck_weight_t": 5}, SHORT),
    ],
)
@pytest.mark.parametrize("on", [3, 11])
def test_a_sign_counts_on_a_node_as_on_a_way(tmp_path, on, tags, options, metres):
    assert metres_out(osm(tmp_path, {on: tags}), **options) == metres


@pytest.mark.parametrize(
    "tags",
    [
        {11: {"access": "destination"}, 12: {"access": "private"}},
        {2: {"barrier": "gate", "access": "delivery"}},
        {11: {"maxweight": "3.5", "maxweight:conditional": "none @ delivery"}, 12: {"hgv": "no"}},
    ],
)
def test_a_stop_that_needs_a_local_road_gets_it(tmp_path, tags):
    assert metres_out(osm(tmp_path, tags), parcels=[(1.5, 0)], truck_weight_t=12) == 1075


@pytest.mark.parametrize(
    ("relation", "options", "metres"),
    [
        (restriction("no_straight_on", 10, 2, 11), {}, ROUND),
        (restriction("no_straight_on", 11, 2, 10), {}, SHORT),
        (restriction("only_left_turn", 10, 2, 14), {}, ROUND),
        (restriction("only_straight_on", 10, 2, 11), {}, SHORT),
        (restriction("no_straight_on", 10, [12, 11], 13), {}, ROUND),
        (restriction("only_left_turn", 10, [14], 13), {}, ROUND),
        (restriction("no_entry", 10, 2, 11, **{"except": "psv;hgv"}), {}, SHORT),
        (restriction("no_entry", 10, 2, 11, **{"except": "hgv"}), {"truck_weight_t": 3}, ROUND),
        (restriction("no_entry", 10, 2, 11, **{"except": "bicycle"}), {}, ROUND),
        (restriction("", 10, 2, 11, **{"restriction:hgv": "no_straight_on"}), {}, ROUND),
        (restriction("", 10, 2, 11, **{"restriction:bus": "no_straight_on"}), {}, SHORT),
        (restriction("", 10, 2, 11, **{"restriction:conditional": "no_entry @ (Mo)"}), {}, ROUND),
        (restriction("only_left_turn", 10, 2, 99), {}, SHORT),
    ],
)
def test_turn_restrictions(tmp_path, relation, options, metres):
    assert metres_out(osm(tmp_path, relations=[relation]), **options) == metres


def test_a_turn_may_be_ordered_into_a_way_beyond_the_extract(tmp_path):
    text = osm(tmp_path, relations=[restriction("only_left_turn", 11, 3, 99)]).read_text()
    bounds = '<bounds minlon="9" minlat="49" maxlon="10.015" maxlat="51"/><node'
    assert metres_out(write(tmp_path, "map.osm", text.replace("<node", bounds, 1))) == ROUND


def test_a_parcel_goes_to_a_road_that_the_turns_leave_open(tmp_path):
    banned = [restriction("only_left_turn", 10, 2, 14), restriction("only_left_turn", 14, 4, 13)]
    banned += [restriction("only_right_turn", 13, 4, 14), restriction("no_left_turn", 14, 2, 11)]
    instance, _ = imported(osm(tmp_path, relations=banned), parcels=[(1.2, 0.05)])
    assert gotplan.prepare(instance).parcel_ids == ("1",)


def test_a_ferry_is_taken_on_request_in_its_own_time_and_is_no_place_to_stop(tmp_path):
    path = osm(tmp_path, {11: {"highway": "", "route": "ferry", "duration": "00:05"}})
    assert metres_out(path) == ROUND
    problem = gotplan.prepare(imported(path, [(4, 0), (1.5, 0)], ferries=True).instance)
    assert problem.drive_s[0, 2] == pytest.approx(300 + 2151 / 30 * 3.6, abs=0.1)
    assert list(problem.unserved) == ["2"]


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("20", 1200), ("1:30", 5400), ("00:10:30", 630), ("PT1H5M", 3900), ("1 h 5 min", 3900)],
)
def test_durations(text, seconds):
    assert duration_s({"duration": text}) == seconds


@pytest.mark.parametrize(
    ("text", "dimension", "value"),
    [
        ("7,5", "weight", 7.5), ("3.5 t", "weight", 3.5), ("3500 kg", "weight", 3.5),
        ("10,000 lbs", "weight", 4.536), ("5 st", "weight", 4.536), ("7500", "weight", 7.5),
        ("12'6\"", "height", 3.81), ("12 ft 6 in", "height", 3.81), ("4;3.8", "height", 3.8),
        ("0", "height", float("inf")),
    ],
)  # fmt: skip
def test_limits_in_their_units(text, dimension, value):
    assert amount(text, dimension) == pytest.approx(value, abs=1e-3)


@pytest.mark.parametrize("mark", ['action="delete"', 'visible="false"'])
def test_a_deleted_way_is_left_out(tmp_path, mark):
    text = osm(tmp_path).read_text().replace('<way id="11"', f'<way id="11" {mark}')
    assert metres_out(write(tmp_path, "map.osm", text)) == ROUND


def test_what_is_not_applied_is_said(tmp_path):
    tags = {11: {"maxweight": "7.5"}, 12: {"hgv:conditional": "no @ (22:00-06:00)"}}
    remark = "<remark> runtime error: Query timed out </remark></osm>"
    text = osm(tmp_path, tags).read_text().replace("</osm>", remark)
    _, account = roads_in(write(tmp_path, "map.osm", text))
    assert account.notes == ["Limits on weight, which apply only with --truck-weight-t: 1."]
    assert "at some times are taken as open: 1" in account.warnings[0]
    assert "incomplete (runtime error: Query timed out)" in account.warnings[1]


def invented_town(folder, rng):
    """A ring of open streets round a grid with gaps, signs, gates and restrictions."""
    points = {1 + 6 * x + y: (x, y) for x in range(6) for y in range(6)}
    ways, tags = {}, {}
    signs = [{"oneway": "yes"}, {"access": "destination"}, {"maxweight": "7.5"}, {"hgv": "no"}]
    for a, b in permutations(points, 2):
        (x, y), (u, v) = points[a], points[b]
        on_ring = (x == u and x in (0, 5)) or (y == v and y in (0, 5))
        if a < b and abs(x - u) + abs(y - v) == 1 and (on_ring or rng.random() < 0.8):
            ways[way := 100 + len(ways)] = rng.choice([(a, b), (b, a)])
            tags[way] = rng.choice(signs) if not on_ring and rng.random() < 0.3 else {}
    tags[rng.choice([15, 16, 21, 22])] = {"barrier": "gate", "locked": "yes"}
    relations = []
    for source in rng.sample(list(ways), 8):
        chain, node = [source], rng.choice(ways[source])
        via = node
        for _ in range(rng.choice([1, 1, 2])):
            if onward := [way for way in ways if node in ways[way] and way not in chain]:
                chain.append(rng.choice(onward))
                node = sum(ways[chain[-1]]) - node
        if len(chain) > 1:
            sign = rng.choice(["no_left_turn", "no_left_turn", "only_straight_on"])
            relations.append(restriction(sign, source, chain[1:-1] or via, chain[-1]))
    return osm(folder, tags, relations, points, ways)


def broken_rules(path, instance):
    problem, code = gotplan.prepare(instance), HighwayCode(path, instance, Truck(weight_t=12))
    legs = (
        problem.network.leg(*problem.stops.node[[a, b]], problem.drive_s[a, b])
        for a, b in permutations(range(1, problem.n_stops), 2)
    )
    return {rule.partition(":")[0] for leg in legs for rule in code.broken(leg)}


@pytest.mark.parametrize("seed", range(8))
def test_no_leg_in_an_invented_town_breaks_a_rule(tmp_path, seed):
    path = invented_town(tmp_path, rng := random.Random(seed))
    parcels = [(rng.randrange(5) + rng.choice([0, 0.4]), rng.randrange(6)) for _ in range(14)]
    instance, _ = imported(path, parcels, truck_weight_t=12)
    assert len(gotplan.prepare(instance).parcel_ids) > 6
    assert broken_rules(path, instance) == set()


@pytest.mark.parametrize(
    ("tags", "relations", "rule"),
    [
        ({11: {"maxweight": "7.5"}}, [], "closed"),
        ({11: {"oneway": "yes"}}, [], "closed"),
        ({3: {"barrier": "bollard"}}, [], "barrier"),
        ({11: {"access": "delivery"}}, [], "local traffic only"),
        ({13: {"motorroad": "yes"}}, [], "stop on a motorway"),
        ({}, [restriction("no_straight_on", 10, [11, 12], 13)], "turn restriction"),
        ({}, [restriction("only_left_turn", 10, 2, 14)], "turn restriction"),
    ],
)
def test_the_checker_finds_a_broken_rule(tmp_path, tags, relations, rule):
    unsigned, _ = imported(osm(tmp_path))
    assert broken_rules(osm(tmp_path, tags, relations), unsigned) == {rule}


def test_the_checker_finds_a_u_turn(tmp_path):
    instance, _ = imported(path := osm(tmp_path))
    problem = gotplan.prepare(instance)
    leg = problem.network.leg(*problem.stops.node[[0, 2]], problem.drive_s[0, 2])
    (start, junction), *_ = pairwise(leg.nodes)
    there_and_back = leg._replace(nodes=[start, junction, start], roads=leg.roads[:1] * 2)
    assert HighwayCode(path, instance).broken(there_and_back) == ["U-turn: (10.01, 50.0)"]

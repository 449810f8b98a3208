"""Edge assembly crossover, and the GA on routes that are long enough to use it."""

import numpy as np
import pytest

import gotplan
from heuristics.common.neighbours import nearest_stops
from heuristics.kernels.compiling import compiled
from heuristics.kernels.edge_assembly import Rings, mate, new_scratch
from heuristics.memetic import long_route
from tests.formulations.samples import matrix_problem


def distances(points):
    return np.hypot(*(points - points[:, None]).transpose(2, 0, 1))


def length(distance, sides):
    return np.take_along_axis(distance, sides, 1).sum() / 2


@pytest.mark.parametrize("nodes", [5, 12, 90])
@pytest.mark.parametrize("apart", [0, 100])
def test_children_are_single_rings_that_gain_what_is_said(nodes, apart):
    """Clusters far apart have rings whose near nodes are all their own."""
    rng, size = np.random.default_rng(nodes), 8
    points = rng.random((nodes, 2)) + apart * rng.integers(2, size=(nodes, 2))
    distance = distances(points).astype(np.float32)
    sides = np.array([long_route._sides(rng.permutation(nodes)) for _ in range(size)])
    uses, first = np.ones((nodes, nodes), np.int16), sum(length(distance, s) for s in sides)
    for seed in range(25):
        rings = Rings(distance, nearest_stops(distance), sides, uses, np.zeros(size + 2))
        hosts, children, gains = rng.permutation(size), sides.copy(), np.zeros(size)
        pairs = np.column_stack([hosts, np.roll(hosts, 1)])
        compiled(mate)(rings, pairs, children, gains, new_scratch(nodes, seed))
        for host, child, gain in zip(sides, children, gains, strict=True):
            ring = np.array([0, *long_route._order(child)])
            assert (np.sort(long_route._sides(ring)) == np.sort(child)).all()
            assert length(distance, host) - length(distance, child) == pytest.approx(gain, abs=0.01)
        sides = children
    assert sum(length(distance, s) for s in sides) < first


@pytest.fixture(scope="module")
def grid():
    """18 by 16 points, whose shortest tour has only legs of 10."""
    points = 10 * np.argwhere(np.ones((18, 16)))
    return matrix_problem(distances(np.random.default_rng(0).permutation(points)).tolist())


def test_the_crossover_alone_finds_the_shortest_tour_of_a_grid(grid, monkeypatch):
    bests, breed = [], long_route.breed_route
    monkeypatch.setattr(
        "heuristics.memetic.ga.breed_route", lambda run: breed(run) or bests.append(run.best_s)
    )
    one, two = (gotplan.solve(grid, iterations=4, workers=workers) for workers in (1, 2))
    assert bests == pytest.approx([2880, 2880])
    assert one.route == two.route


def test_a_users_router_is_not_bypassed(grid, monkeypatch):
    monkeypatch.setattr(long_route, "_generation", None)
    result = gotplan.solve(grid, router=lambda task: sorted(task.stops), iterations=1)
    assert result.got_s > 5 * 2880


@pytest.mark.parametrize("lopsided, applies", [(0.001, True), (5, False)])
def test_it_is_for_drives_that_take_about_as_long_both_ways(lopsided, applies, monkeypatch):
    rng, calls, generation = np.random.default_rng(0), [], long_route._generation
    times = 1000 * distances(rng.random((260, 2))) * (1 + lopsided * rng.random((260, 260)))
    monkeypatch.setattr(long_route, "_generation", lambda *a: calls.append(1) or generation(*a))
    assert gotplan.solve(matrix_problem(times.tolist()), iterations=1).status == "feasible"
    assert bool(calls) == applies

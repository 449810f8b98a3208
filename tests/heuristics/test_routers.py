from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest

from gotplan import RoutingTask
from gotplan.solving.routers import router_for
from heuristics.common.neighbours import nearest_stops
from instances.common.arrays import frozen

ROUTERS = ["local", "ortools", "exact", "ga"]


def task_of(drive, wait=None, tail=None, before=(), stops=None, **windows):
    size = len(drive)
    drive = frozen(np.array(drive, dtype=float))
    return RoutingTask(
        stops=frozen(np.arange(2, size) if stops is None else np.array(stops)),
        drive_s=drive,
        wait_s=frozen(np.zeros(size) if wait is None else np.array(wait, dtype=float)),
        tail_s=frozen(np.zeros(size) if tail is None else np.array(tail, dtype=float)),
        before=frozen(np.array(before, dtype=np.int64).reshape(-1, 2)),
        near=frozen(nearest_stops(drive)),
        budget_s=np.inf,
        seed=1,
        halt=np.zeros(1, dtype=bool),
        **{name: frozen(times) for name, times in windows.items()},
    )


def random_task(seed, stops):
    """Asymmetric times, a few long tails, and sometimes a visit order."""
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, 1000, (stops + 2, 2))
    points[1] = points[0]
    drive = np.linalg.norm(points[:, None] - points, axis=2) * rng.uniform(1, 1.6, (stops + 2,) * 2)
    tail = rng.uniform(0, 600 * stops**0.5 * 2, stops + 2) * (rng.random(stops + 2) < 0.3)
    chain = np.sort(rng.permutation(np.arange(2, stops + 2))[: 3 * (seed % 2)])
    return task_of(drive, np.append(0, rng.uniform(0, 90, stops + 1)), tail, list(pairwise(chain)))


def keeps_order(task, order):
    order = list(order)
    return all(order.index(first) < order.index(second) for first, second in task.before)


def best_got(task):
    return min(task.got(order) for order in permutations(task.stops) if keeps_order(task, order))


@pytest.mark.parametrize("name", ROUTERS)
@pytest.mark.parametrize("stops", [1, 2, 3, 9, 24])
def test_a_router_returns_a_valid_order_no_worse_than_its_start(name, stops):
    for seed in range(4):
        task = random_task(seed, stops)
        order = router_for(name).route(task)
        assert sorted(order) == sorted(task.stops)
        assert keeps_order(task, order)
        assert task.got(order) <= task.got(task.stops) + 1e-6


@pytest.mark.parametrize(
    ("name", "mean_gap"), [("exact", 1e-12), ("local", 0.01), ("ortools", 0.01), ("ga", 0.02)]
)
def test_a_router_is_at_or_near_the_optimum_on_few_stops(name, mean_gap):
    tasks = [random_task(seed, 6) for seed in range(20)]
    gaps = [task.got(router_for(name).route(task)) / best_got(task) - 1 for task in tasks]
    assert min(gaps) > -1e-12
    assert np.mean(gaps) <= mean_gap


@pytest.mark.parametrize("name", ROUTERS)
def test_a_remote_depot_with_a_long_tail_comes_first_even_on_a_longer_tour(name):
    corners = np.array([(0, 0), (0, 0), (0, 100), (100, 100), (100, 0)])
    drive = np.linalg.norm(corners[:, None] - corners, axis=2)
    task = task_of(drive, tail=[0, 0, 0, 1000, 0])
    order = router_for(name).route(task)
    assert order[0] == 3
    assert task.got(order) == pytest.approx(1000 + 100 * 2**0.5)


@pytest.mark.parametrize("name", ROUTERS)
def test_a_one_way_ring_is_driven_the_right_way(name):
    place = np.array([0, 0, 1, 2, 3, 4])
    task = task_of((place - place[:, None]) % 5, stops=[5, 4, 3, 2])
    assert list(router_for(name).route(task)) == [2, 3, 4, 5]


@pytest.mark.parametrize("name", ROUTERS)
@pytest.mark.parametrize("before", [[], [(2, 3), (3, 4)]])
def test_a_router_stops_where_no_order_is_better(name, before):
    task = task_of(np.zeros((5, 5)), tail=[0, 0, 0, 7, 0], before=before)
    order = router_for(name).route(task)
    assert task.got(order) == 7
    assert keeps_order(task, order)


def with_windows(task, seed):
    """Windows that the starting order keeps, some of them exactly."""
    rng, route = np.random.default_rng(seed), [0, *task.stops, 1]
    (earliest, latest), now = np.array([[0], [np.inf]]).repeat(len(route), axis=1), 0
    for last, stop in pairwise(route[:-1]):
        now += task.wait_s[last] + task.drive_s[last, stop]
        earliest[stop] = max(now + rng.uniform(-3000, 300), 0)
        now = max(now, earliest[stop])
        latest[stop] = now + rng.choice([0, 1500, 4000, np.inf])
    return replace(task, earliest_s=frozen(earliest), latest_s=frozen(latest))


@pytest.mark.parametrize(
    ("name", "mean_gap"), [("exact", 1e-9), ("local", 0.02), ("ortools", 0.02), ("ga", 0.04)]
)
def test_a_router_keeps_the_windows_and_still_improves(name, mean_gap):
    tasks = [with_windows(random_task(seed, 6), seed) for seed in range(20)]
    best = np.array([best_got(task) for task in tasks])
    assert np.mean([task.got(task.stops) for task in tasks] / best) > 1.06
    gaps = [task.got(router_for(name).route(task)) for task in tasks] / best - 1
    assert gaps.min() > -1e-12
    assert gaps.mean() <= mean_gap


def test_a_task_waits_for_a_window_and_knows_a_late_order():
    windows = {"earliest_s": np.array([0.0, 0, 50, 0]), "latest_s": np.array([np.inf] * 3 + [30])}
    task = task_of(10 * (1 - np.eye(4)), wait=[0, 0, 5, 5], **windows)
    assert (task.got([3, 2]), task.got([2, 3])) == (65, np.inf)

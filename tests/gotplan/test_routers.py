"""A user's own router: as a callable, as module:function, and as an entry point."""

import pytest

import gotplan
from tests.support import case

METHODS = ["ga", "ga-paper"]
DESCENDING = "def descending(task):\n    return sorted(task.stops, reverse=True)\n"


def is_descending(problem, route):
    stops = [problem.stop_index[node] for node in route[1:-1]]
    return len(stops) > 2 and stops == sorted(stops, reverse=True)


@pytest.mark.parametrize("method", METHODS)
def test_the_chosen_router_orders_the_stops_and_is_asked_each_task_once(method):
    tasks = []

    def descending(task):
        tasks.append((task.stops.tobytes(), task.wait_s.tobytes(), task.tail_s.tobytes()))
        return sorted(task.stops, reverse=True)

    result = gotplan.solve(case("region-15-0"), method, router=descending, iterations=8, workers=1)
    assert is_descending(case("region-15-0"), result.route)
    assert result.stats["router_calls"] == len(tasks) == len(set(tasks))
    assert result.stats["cache_hits"] > 0


@pytest.mark.parametrize(
    ("router", "cause"),
    [
        (lambda task: task.stops[1:], "is missing"),
        (lambda task: [*task.stops, task.stops[0]], "a stop is repeated"),
        (lambda task: [0, *task.stops, 1], "stop 0 is not in task.stops"),
        (lambda task: None, "sequence of the integers"),
        (lambda task: task.stops * 1.0, "sequence of the integers"),
        (lambda task: [2**70], "is not in task.stops"),
        (lambda task: task.stops[::-1], "must come before"),
        (lambda task: 1 / 0, "failed: ZeroDivisionError"),
    ],
)
def test_a_faulty_router_is_a_clear_error(router, cause):
    with pytest.raises(gotplan.InputError, match=cause):
        gotplan.solve(case("rules-15-0"), router=router, iterations=2)


@pytest.mark.parametrize("module", ["mine", "heuristics", "instances"])
def test_a_module_in_the_working_folder_may_have_any_name(cli, tmp_path, monkeypatch, module):
    (tmp_path / f"{module}.py").write_text(DESCENDING)
    monkeypatch.chdir(tmp_path)
    done = cli("solve", "paper", "--router", f"{module}:descending", "--iterations", 1, "--json")
    assert is_descending(case("paper"), done.json["route"])


def test_a_folder_named_like_an_installed_module_does_not_hide_it(cli, tmp_path, monkeypatch):
    for folder in ("site", "installed_router"):
        (tmp_path / folder).mkdir()
    (tmp_path / "site" / "installed_router.py").write_text(DESCENDING)
    monkeypatch.syspath_prepend(tmp_path / "site")
    monkeypatch.chdir(tmp_path)
    done = cli("solve", "paper", "--router", "installed_router:descending", "--json")
    assert is_descending(case("paper"), done.json["route"])


def test_an_installed_entry_point_is_found_by_its_name(cli, tmp_path, monkeypatch):
    (tmp_path / "packaged_router.py").write_text(DESCENDING)
    (info := tmp_path / "packaged_router-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: packaged-router\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[gotplan.routers]\ndown = packaged_router:descending\n")
    monkeypatch.syspath_prepend(tmp_path)
    done = cli("solve", "paper", "--router", "down", "--iterations", 1, "--json")
    assert is_descending(case("paper"), done.json["route"])


@pytest.mark.parametrize(
    ("router", "cause"),
    [
        ("ortool", 'did you mean "ortools"'),
        ("nowhere:f", "cannot import"),
        ("json:f", "no function"),
    ],
)
def test_an_unknown_router_is_bad_usage(cli, router, cause):
    done = cli("solve", "paper", "--router", router)
    assert done.status == 2
    assert cause in done.err

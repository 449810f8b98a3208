import io
import re
from itertools import pairwise

import pytest
from rich.console import Console

import gotplan
from gotplan import Result
from gotplan.cli import terminal
from gotplan.cli.schedule import show_result
from gotplan.reports.roster import Roster
from tests.gotplan.reports.samples import fleet_day
from tests.support import FLEET_VALUES, case, fleet_case, fleet_plan, plan_path


def lines_of(text):
    return {" ".join(line.split()) for line in text.splitlines()}


def test_a_fleets_plan_has_trucks_drones_windows_and_clock_times(capsys):
    instance, plan = fleet_day()
    show_result(gotplan.evaluate(instance, plan, partial=True), False, instance)
    out, err = capsys.readouterr()
    assert lines_of(out) >= {
        "fleet: GOT 2,460.00 s (0:41:00), 1 parcel left out, feasible",
        "Truck 3 stays at the depot.",
        "1 A 08:10:00 0:21:00 0:20:00 08:31:00 a",
        "a 08:30 to 09:00 08:30:00 0:20:00 truck 1",
        "d2 from 08:15 08:15:00 0:08:00 drone from D (start)",
        "depot D 1 08:00:00 08:18:00 d1, d2",
        "truck 2 1 08:05:00 08:10:00 h",
        "1 1 1 8 kg of 10 kg 12.0 km 08:41:00 0:20:00",
        "The day starts at 08:00. All is done at 08:41:00.",
        "The plan needs 2 drones: 1 at depot D, 1 on truck 2.",
        "Truck 1 decides GOT.",
    }
    assert 'parcel "big" is left out: at best, by truck, it would put truck 1 7 kg over' in err
    assert "no no-fly zones" in err and "the checker dealt" not in err


def test_without_its_instance_a_result_counts_from_the_start(capsys):
    show_result(gotplan.evaluate(case("paper"), plan_path("paper")), False)
    assert lines_of(capsys.readouterr().out) >= {
        "1 2 (remote depot) 0:35:51 0:03:00 0:38:51 1:27:29 2, 3, 12",
        "The plan needs 11 drones: 3 at depot 0, 3 at remote depot 2, 3 at remote depot 12, "
        "2 on the truck.",
    }


@pytest.mark.parametrize("status", ["unknown", "infeasible"])
@pytest.mark.parametrize("obstacles", [{}, {"p": "it would be 5 min late"}])
def test_no_plan_is_never_a_bare_status(capsys, status, obstacles):
    show_result(Result(status=status, obstacles=obstacles), False)
    out = capsys.readouterr().out
    assert "--partial" in out and ("--time-limit" in out) == (status == "unknown")
    assert "p it would be 5 min late" in lines_of(out) if obstacles else "in the way" in out


@pytest.mark.parametrize("name", [name for name in FLEET_VALUES if "-10-" in name])
def test_the_roster_has_the_evaluators_drones_and_none_in_two_places(name):
    result = gotplan.evaluate(fleet_case(name), fleet_plan(name), partial=True)
    roster = Roster(result)
    needed = sum(result.depot_drones.values()) + sum(use.drones for use in result.trucks)
    assert roster.drones_used == needed
    for trips in (trips for base in roster.bases for trips in base.drones.values()):
        assert all(a.home_s <= b.takeoff_s + 1e-6 for a, b in pairwise(trips))
    for parcel, trip in roster.trips.items():
        given = result.assignment[parcel]
        assert given.drone is None or (trip.drone, trip.turn) == (given.drone, given.turn)


@pytest.mark.parametrize("width", [20, 40, 52, 56, 64, 80])
def test_no_name_is_broken_on_a_narrow_screen(monkeypatch, width):
    screen = Console(file=io.StringIO(), width=width, force_terminal=True, color_system=None)
    monkeypatch.setattr(terminal, "console", lambda: screen)
    row = (
        "Hinterschellenberg (remote depot)",
        "02:10:00 +1d",
        "Oberplanken, 東京都千代田区, Malbun",
    )
    terminal.print_table(("stop", "drones home", "by drone"), [row], ["drones home"])
    terminal.say(sentence := "Drones fly from Triesenberg, Oberplanken and Hinterschellenberg")
    shown = re.sub(r"\x1b\[\d*m", "", screen.file.getvalue())
    assert set(" ".join([*row, sentence]).split()) <= set(shown.split())
    assert max(map(len, shown.splitlines())) <= width and ("─" in shown) == (width >= 52)

"""A result as a dispatcher reads it."""

from gotplan.cli.terminal import print_columns, print_json, print_table, say, warn
from gotplan.reports.notices import has_window, notices_of, wind_note
from gotplan.reports.roster import Roster, Stop
from gotplan.reports.timetable import Timetable, timetable_of
from gotplan.units import capital, clock, counted, duration, kilometres, span
from instances.common.wording import kilograms
from instances.data.instance import Instance
from instances.data.result import Result

_NO_PLAN = {
    "infeasible": "No plan exists that delivers every parcel and keeps every rule.",
    "unknown": "No plan was found that delivers every parcel and keeps every rule.",
}
_NUMERIC = (
    *(
        "#",
        "arrive",
        "wait",
        "for windows",
        "leave",
        "drones home",
        "stops",
        "parcels loaded",
        "load",
    ),
    *("drives", "back", "drones", "could leave later", "drone", "first take-off", "last home"),
    *("hand-over", "waited"),
)


def show_result(result: Result, as_json: bool, instance: Instance | None = None) -> None:
    """Print the result, and warn of what it lacks.

    Args:
        instance: gives times of day, windows, the capacity and the notices on airspace.
    """
    timetable = timetable_of(instance.start if instance else None)
    if as_json:
        print_json(result.to_data())
    elif result.got_s is None:
        _print_no_plan(result)
    else:
        _print_plan(Roster(result), timetable, instance)
    for parcel, reason in result.unserved.items():
        warn(f'parcel "{parcel}" is unserved: {reason}')
    for parcel, reason in result.left_out.items():
        warn(f'parcel "{parcel}" is left out: {reason}')
    for notice in notices_of(instance, result, timetable):
        warn(notice)


def _print_no_plan(result: Result) -> None:
    say(f"{result.name or 'instance'}: {result.status}. {_NO_PLAN[result.status]}", "bold")
    if result.obstacles:
        without = counted(len(result.obstacles), "parcel")
        say(f"A short search found a plan without {without}:")
        print_table(("parcel", "what stands in its way"), result.obstacles.items())
    else:
        say("Windows, capacities, caps on launches or visit orders may be in the way.")
    if result.status == "unknown":
        say("More time (--time-limit) or another method may still find one.")
    say("With --partial, the plan leaves out as few parcels as it can, and says why for each.")


def _print_plan(roster: Roster, timetable: Timetable, instance: Instance | None) -> None:
    result = roster.result
    how = "" if result.method == "check" else f", by {result.method} in {result.seconds:.1f} s"
    left_out = f", {counted(len(result.left_out), 'parcel')} left out" if result.left_out else ""
    got = duration(result.got_s or 0)
    say(f"{result.name or 'instance'}: GOT {got}{left_out}, {result.status}{how}", "bold")
    for truck, tour in enumerate(roster.tours, start=1):
        at_home = len(tour) == 2 and len(roster.tours) > 1
        if len(roster.tours) > 1:
            say(f"Truck {truck}" + " stays at the depot." * at_home, "bold")
        if not at_home or any(stop.parcels for stop in tour):
            print_columns([_stop_row(stop, timetable) for stop in tour], _NUMERIC)
    if instance:
        print_columns(_window_rows(roster, timetable, instance), _NUMERIC)
    if any(base.limited for base in roster.bases):
        print_columns(_drone_rows(roster, timetable), _NUMERIC)
    if len(result.trucks) > 1 or any(use.load_kg or use.slack_s for use in result.trucks):
        print_columns(_truck_rows(roster, timetable, instance), _NUMERIC)
    _print_totals(roster, timetable)
    if instance and (wind := wind_note(instance)):
        say(wind)


def _print_totals(roster: Roster, timetable: Timetable) -> None:
    result, got_s, cvt_s = roster.result, roster.result.got_s or 0, roster.result.cvt_s or 0
    if timetable.start_s is not None:
        say(f"{timetable.note} All is done at {timetable.text(got_s)}.")
    back = duration(cvt_s) if timetable.start_s is None else timetable.text(cvt_s)
    driven = "" if result.truck_m is None else f" after {kilometres(result.truck_m)}"
    if len(roster.tours) == 1:
        say(f"The truck is back at {back}{driven}.")
    else:
        used = f"{roster.trucks_used:,} of {len(roster.tours):,} trucks"
        say(f"The plan uses {used}; the last is back at {back}{driven and driven + ' in all'}.")
    if roster.trips:
        flown = kilometres(result.drone_m or 0)
        say(
            f"Drones carry {len(roster.trips)} of {len(result.assignment)} parcels and fly {flown}."
        )
        say(roster.drones_needed())
    say(f"{capital(roster.decided_by())} decides GOT.")
    if result.bound_s is not None and result.status != "optimal":
        say(f"No plan is faster than {duration(result.bound_s)}: a gap of {result.gap:.2%}.")
    if "router_calls" in result.stats:
        calls = "Router {router}: {router_calls:,} calls, {cache_hits:,} cache hits."
        say(calls.format_map(result.stats))


def _stop_row(stop: Stop, timetable: Timetable) -> dict[str, str]:
    visit, home_s = stop.visit, stop.visit.last_drone_home_s
    kind = visit.kind.replace("_", " ")
    said = kind == "plain" or kind in visit.stop.lower().split()
    return {
        "#": str(stop.number),
        "stop": visit.stop if said else f"{visit.stop} ({kind})",
        "arrive": timetable.text(visit.arrival_s),
        "wait": clock(visit.wait_s),
        "for windows": span(visit.idle_s),
        "leave": timetable.text(visit.departure_s),
        "drones home": "" if home_s is None else timetable.text(home_s),
        "by truck": ", ".join(visit.by_truck),
        "by drone": ", ".join(visit.by_drone),
    }


def _window_rows(roster: Roster, timetable: Timetable, instance: Instance) -> list[dict[str, str]]:
    limited, rows = {parcel.id: parcel for parcel in instance.parcels if has_window(parcel)}, []
    for stop in roster.stops:
        for name in filter(limited.__contains__, stop.parcels):
            parcel, delivery = limited[name], roster.result.deliveries[name]
            truck = roster.truck_name(stop.visit.truck)
            rows.append(
                {
                    "parcel": name,
                    "window": timetable.window(parcel.earliest_s, parcel.latest_s),
                    "hand-over": timetable.text(delivery.handover_s or 0),
                    "waited": span(delivery.idle_s),
                    "by": f"drone from {stop.name}" if name in roster.trips else truck,
                }
            )
    return rows


def _drone_rows(roster: Roster, timetable: Timetable) -> list[dict[str, str]]:
    return [
        {
            "base": base.name,
            "drone": str(drone),
            "first take-off": timetable.text(trips[0].takeoff_s),
            "last home": timetable.text(trips[-1].home_s),
            "flies in turn": ", ".join(trip.parcel for trip in trips),
        }
        for base in roster.bases
        for drone, trips in base.drones.items()
    ]


def _truck_rows(
    roster: Roster, timetable: Timetable, instance: Instance | None
) -> list[dict[str, str]]:
    capacity = instance.truck.capacity_kg if instance else None
    most = "" if capacity is None else f" of {kilograms(capacity)}"
    return [
        {
            "truck": str(tour[0].visit.truck),
            "stops": str(len(tour) - 2),
            "parcels loaded": str(sum(len(stop.parcels) for stop in tour[1:-1])),
            "load": kilograms(use.load_kg) + most if use.load_kg else "",
            "drives": "" if use.length_m is None else kilometres(use.length_m),
            "back": timetable.text(use.back_s),
            "could leave later": span(use.slack_s),
        }
        for tour, use in zip(roster.tours, roster.result.trucks, strict=True)
        if len(tour) > 2
    ]

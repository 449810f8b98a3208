"""A result as a dispatcher reads it."""

from gotplan.cli.terminal import print_json, print_table, say, warn
from gotplan.units import clock, duration, kilometres
from instances.data.result import Result, Visit

_TIMES = ("arrive", "wait", "leave", "drones home")
_NO_PLAN = {
    "infeasible": "No plan exists: the caps on launches or the visit orders cannot all be kept.",
    "unknown": "No plan was found. Allow more time, or try another method.",
}


def show_result(result: Result, as_json: bool) -> None:
    """Print the result, and warn of unserved parcels."""
    if as_json:
        print_json(result.to_data())
    elif result.got_s is None:
        say(f"{result.name or 'instance'}: {result.status}. {_NO_PLAN[result.status]}")
    else:
        _print_schedule(result, result.got_s)
    for parcel, reason in result.unserved.items():
        warn(f'parcel "{parcel}" is unserved: {reason}')


def _print_schedule(result: Result, got_s: float) -> None:
    how = "" if result.method == "check" else f", by {result.method} in {result.seconds:.1f} s"
    say(f"{result.name or 'instance'}: GOT {duration(got_s)}, {result.status}{how}", "bold")
    headers = ("#", "stop", *_TIMES, "by truck", "by drone")
    rows = [_row(number, visit) for number, visit in enumerate(result.timeline)]
    print_table(headers, rows, numeric=("#", *_TIMES))
    truck = "" if result.truck_m is None else f" after {kilometres(result.truck_m)}"
    say(f"The truck is back at {duration(result.cvt_s or 0)}{truck}.")
    flights = sum(len(visit.by_drone) for visit in result.timeline)
    if flights:
        flown = kilometres(result.drone_m or 0)
        say(f"Drones carry {flights} of {len(result.assignment)} parcels and fly {flown}.")
    deciding = result.deciding_visit
    say(
        f'The last drone of "{deciding.stop}" decides GOT.'
        if deciding
        else "The truck decides GOT."
    )
    if result.bound_s is not None and result.status != "optimal":
        say(f"No plan is faster than {duration(result.bound_s)}: a gap of {result.gap:.2%}.")
    if "router_calls" in result.stats:
        say(
            "Router {router}: {router_calls:,} calls, {cache_hits:,} cache hits.".format_map(
                result.stats
            )
        )


def _row(number: int, visit: Visit) -> tuple[str, ...]:
    kind = "" if visit.kind == "plain" else f" ({visit.kind.replace('_', ' ')})"
    times = (visit.arrival_s, visit.wait_s, visit.departure_s, visit.last_drone_home_s)
    return (
        str(number),
        visit.stop + kind,
        *("" if seconds is None else clock(seconds) for seconds in times),
        ", ".join(visit.by_truck),
        ", ".join(visit.by_drone),
    )

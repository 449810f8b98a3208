"""`gotplan simulate`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gotplan.cli.arguments import AsJson, FigureFile, InstanceFile, Seed, StartTime, TableFile
from instances.common.errors import InputError

if TYPE_CHECKING:
    from gotplan.studies.simulation.study import Simulation

_MOST_FLIGHTS = 15
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?")
_PLAN = {"Plan": ("plan", "")}
_GOT = {
    heading: (f"{name}_s", ",.1f")
    for heading, name in zip(
        ("Planned", "Mean", "SD", "5%", "Median", "95%"),
        ("planned", "mean", "sd", "p5", "p50", "p95"),
        strict=True,
    )
}
_PAIRED = {
    "Fastest": ("fastest", ".1%"),
    "Against the first (s)": ("difference_s", "+,.1f"),
    "Standard error": ("difference_se_s", ",.1f"),
}
_FLIGHTS = {
    "Parcel": ("parcel", ""),
    "From": ("site", ""),
    "In the air (s)": ("planned_air_s", ",.0f"),
    "95%": ("p95_air_s", ",.0f"),
    "Range": ("range_s", ",.0f"),
    "Over range": ("over_range", ".2%"),
}


def _spread(what: str) -> Any:
    return typer.Option(metavar="SHARE", help=f"The standard deviation of {what}, over its mean.")


def command(
    instance: InstanceFile,
    results: Annotated[list[Path], typer.Argument(metavar="RESULT...", help="Results or plans.")],
    draws: Annotated[int, typer.Option(metavar="N", help="The days to simulate.")] = 10_000,
    seed: Seed = 0,
    deadline: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="Seconds or H:MM from the start; with --start, a clock."),
    ] = None,
    start: StartTime = None,
    drive_cv: Annotated[float, _spread("a road's time")] = 0.15,
    flight_cv: Annotated[float, _spread("a flight's time")] = 0.05,
    service_cv: Annotated[float, _spread("a parcel's handling")] = 0.25,
    correlation: Annotated[
        float, typer.Option(metavar="SHARE", help="How much of their variation all roads share.")
    ] = 0.5,
    wind_ms: Annotated[float, typer.Option(metavar="M/S", help="The wind's mean speed.")] = 0.0,
    wind_cv: Annotated[float, _spread("the wind's speed")] = 0.3,
    wind_from: Annotated[
        float | None, typer.Option(metavar="DEGREES", help="0 is north, 90 east; by default, any.")
    ] = None,
    no_noise: Annotated[bool, typer.Option("--no-noise", help="Set every spread to 0.")] = False,
    as_json: AsJson = False,
    out: TableFile = None,
    figure: FigureFile = None,
) -> None:
    """Try plans on the same random days, with uncertain times and wind."""
    import gotplan
    from gotplan.cli import study_view

    study_view.check_outputs(out, [figure], [instance, *results])
    spreads = {
        "drive_cv": drive_cv,
        "flight_cv": flight_cv,
        "service_cv": service_cv,
        "wind_cv": wind_cv,
    }
    study = gotplan.simulate(
        instance,
        results,
        draws=draws,
        seed=seed,
        deadline_s=None if deadline is None else _deadline_s(deadline.strip(), start),
        correlation=correlation,
        wind_ms=wind_ms,
        wind_from=wind_from,
        **(dict.fromkeys(spreads, 0) if no_noise else spreads),
    )
    frames = {"summary": study.summary, "flights": study.flights}
    if as_json:
        study_view.print_study({"format": "gotplan-simulation/1", **study.settings}, frames)
    else:
        _show(study)
    study_view.write_outputs(out, frames, [(figure, study.plot)])


def _deadline_s(text: str, start: str | None) -> float:
    from gotplan.reports.timetable import timetable_of

    start_s = timetable_of(start).start_s
    if match := _CLOCK.fullmatch(text):
        hours, minutes, seconds = (int(part or 0) for part in match.groups())
        total = 3600 * hours + 60 * minutes + seconds - (start_s or 0)
        return total if total >= 0 else total + 24 * 3600  # an earlier hour is the next day's
    try:
        return float(text)
    except ValueError:
        raise InputError(f'--deadline "{text}": should be seconds, or a time like 4:30') from None


def _show(study: "Simulation") -> None:
    from gotplan.cli.study_view import show_frame
    from gotplan.cli.terminal import say
    from gotplan.units import clock

    summary, deadline_s = study.summary, study.settings["deadline_s"]
    show_frame(f"GOT in seconds, over {len(study.draws):,} days", summary, _PLAN | _GOT)
    if (summary["sd_s"] > 2 * (summary["p50_s"] - summary["p5_s"]) + 1).any():
        say("A few extreme days, as in wind near the drones' speed, sway the means and the SD.\n")
    chances = {"A flight over range": ("over_range", ".1%")}
    if deadline_s is not None:
        chances = {f"Done within {clock(deadline_s)}": ("on_time", ".1%")} | chances
    if summary["grounded"].any():
        chances["Too windy to fly"] = ("grounded", ".2%")
    show_frame("Chances", summary, _PLAN | chances)
    if len(summary) > 1:
        show_frame("On the same days", summary, _PLAN | _PAIRED)
    risky = study.flights[study.flights["over_range"] > 0]
    show_frame("Flights at risk", risky[:_MOST_FLIGHTS], _PLAN | _FLIGHTS)
    if risky.empty:
        say("No flight exceeded its range.")
    elif len(risky) > _MOST_FLIGHTS:
        say(f"And {len(risky) - _MOST_FLIGHTS:,} more; --json and --out FILE.xlsx have them all.")

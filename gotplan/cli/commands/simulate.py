"""`gotplan simulate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from gotplan.cli.arguments import (
    AsJson,
    FigureFile,
    InstanceFile,
    Partial,
    Seed,
    StartTime,
    TableFile,
    given,
    option,
)


def _spread(what: str) -> Any:
    return option("SHARE", f"The standard deviation of {what}, over its mean.")


def command(
    instance: InstanceFile,
    results: Annotated[list[Path], typer.Argument(metavar="RESULT...", help="Results or plans.")],
    draws: Annotated[int, option("N", "The days to simulate.")] = 10_000,
    seed: Seed = 0,
    deadline: Annotated[
        str | None, option("TIME", "Seconds, or H:MM: a time of day if the start is known.")
    ] = None,
    start: StartTime = None,
    drive_cv: Annotated[float, _spread("a road's time")] = 0.15,
    flight_cv: Annotated[float, _spread("a flight's time")] = 0.05,
    service_cv: Annotated[float, _spread("a parcel's handling")] = 0.25,
    correlation: Annotated[
        float, option("SHARE", "How much of their variation all roads share.")
    ] = 0.5,
    wind_ms: Annotated[
        float | None, option("M/S", "The wind's mean speed; by default, the instance's.")
    ] = None,
    wind_cv: Annotated[float, _spread("the wind's speed")] = 0.3,
    wind_from: Annotated[
        float | None, option("DEGREES", "0 is north, 90 east; by default the instance's, or any.")
    ] = None,
    wind_sd_deg: Annotated[
        float | None, option("DEGREES", "The standard deviation of the wind's direction.")
    ] = None,
    no_noise: Annotated[bool, typer.Option("--no-noise", help="Set every spread to 0.")] = False,
    partial: Partial = False,
    as_json: AsJson = False,
    out: TableFile = None,
    figure: FigureFile = None,
) -> None:
    """Try plans on the same random days, with uncertain times and wind."""
    import gotplan
    from gotplan.cli import study_view
    from gotplan.studies.simulation.result import tables_of

    study_view.check_outputs(out, [figure], [instance, *results])
    spreads: dict[str, Any] = {
        "drive_cv": drive_cv,
        "flight_cv": flight_cv,
        "service_cv": service_cv,
        "wind_cv": wind_cv,
        "wind_sd_deg": wind_sd_deg,
    }
    study = gotplan.simulate(
        instance,
        results,
        draws=draws,
        seed=seed,
        deadline=deadline,
        start=start,
        partial=partial,
        correlation=correlation,
        **given(wind_ms=wind_ms, wind_from=wind_from),
        **(dict.fromkeys(spreads, 0) if no_noise else spreads),
    )
    frames = {"summary": study.summary, "flights": study.flights, "parcels": study.parcels}
    if as_json:
        heading = {"format": "gotplan-simulation/1", **study.settings, "notices": study.notices}
        study_view.print_study(heading, frames)
    else:
        study_view.show_tables(tables_of(study))
    study_view.warn_of(study.notices)
    study_view.write_outputs(out, frames, [(figure, study.plot)])

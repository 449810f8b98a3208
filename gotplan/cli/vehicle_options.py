"""The vehicles' figures, as options of the commands that make instances."""

from collections.abc import Mapping
from typing import Annotated, Any

import typer

from gotplan.cli.arguments import given


def _figure(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Vehicles")


TruckSpeed = Annotated[float | None, _figure("KMH", "The truck's speed.")]
MaxLaunches = Annotated[int | None, _figure("N", "Drones from the truck at a stop.")]
DroneSpeed = Annotated[float | None, _figure("M/S", "The drones' cruising speed.")]
Climb = Annotated[float | None, _figure("M/S", "Their climbing speed.")]
Descent = Annotated[float | None, _figure("M/S", "Their speed of descent.")]
Altitude = Annotated[float | None, _figure("M", "Their cruising altitude above ground.")]
Range = Annotated[float | None, _figure("S", "Their time in the air, both ways.")]
Service = Annotated[float | None, _figure("S", "Handing over a parcel.")]
Transshipment = Annotated[float | None, _figure("S", "Loading a drone.")]


def figures(options: Mapping[str, Any]) -> dict[str, Any]:
    """The figures among a command's options, as the instance's fields."""
    drone = {name: options[name] for name in ("climb_ms", "descent_ms", "altitude_m", "range_s")}
    return given(
        truck=given(speed_kmh=options["truck_speed_kmh"], max_launches=options["max_launches"]),
        drone=given(speed_ms=options["drone_speed_ms"], **drone),
        service_s=options["service_s"],
        transshipment_s=options["transshipment_s"],
    )

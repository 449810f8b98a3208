"""The vehicles' figures, as options of the commands that make instances."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Annotated, Any

from gotplan.cli.arguments import given, option
from instances.common.errors import InputError

TruckSpeed = Annotated[float | None, option("KMH", "The truck's speed.")]
MaxLaunches = Annotated[int | None, option("N", "Drones from the truck at a stop.")]
DroneSpeed = Annotated[float | None, option("M/S", "The drones' cruising speed.")]
Climb = Annotated[float | None, option("M/S", "Their climbing speed.")]
Descent = Annotated[float | None, option("M/S", "Their speed of descent.")]
Altitude = Annotated[float | None, option("M", "Their cruising altitude above ground.")]
Range = Annotated[float | None, option("S", "Their time in the air, both ways.")]
Service = Annotated[float | None, option("S", "Handing over a parcel.")]
Transshipment = Annotated[float | None, option("S", "Loading a drone.")]
Trucks = Annotated[int | None, option("N", "The number of trucks.")]
TruckDrones = Annotated[int | None, option("N", "Drones on each truck; by default, unlimited.")]
Capacity = Annotated[float | None, option("KG", "The most that one truck carries.")]
Preflight = Annotated[float | None, option("S", "A drone's ground time before each flight.")]
Payload = Annotated[float | None, option("KG", "The heaviest parcel that flies.")]
LadenRange = Annotated[float | None, option("S", "The time in the air with a full payload.")]

_TRUCK = {
    "truck_speed_kmh": "speed_kmh",
    "max_launches": "max_launches",
    "trucks": "count",
    "truck_drones": "drones",
    "capacity_kg": "capacity_kg",
}
_DRONE = "climb_ms descent_ms altitude_m range_s preflight_s payload_kg laden_range_s"


def figures(options: Mapping[str, Any]) -> dict[str, Any]:
    """The figures among a command's options, as the instance's fields."""
    drone = {name: options[name] for name in _DRONE.split()}
    return given(
        truck=given(**{field: options[name] for name, field in _TRUCK.items()}),
        drone=given(speed_ms=options["drone_speed_ms"], **drone),
        service_s=options["service_s"],
        transshipment_s=options["transshipment_s"],
    )


@contextmanager
def naming_options() -> Iterator[None]:
    """Have an error in the figures name the option that was typed, beside the instance's field."""
    names = {f"truck.{field}": name for name, field in _TRUCK.items()}
    names["drone.speed_ms"] = "drone_speed_ms"

    def named(found: re.Match[str]) -> str:
        name = names.get(found[1], found[1].rpartition(".")[2])
        return f"--{name.replace('_', '-')} ({found[1]}):"

    try:
        yield
    except InputError as error:
        raise InputError(re.sub(r"(?m)^vehicles: (\w+[._]\w+):", named, str(error))) from None

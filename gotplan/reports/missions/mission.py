"""`Mission`: one flight as MAVLink's mission items."""

from collections.abc import Iterator
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gotplan.reports.heights import turning_points
from gotplan.reports.missions.zones import Surroundings
from gotplan.reports.roster import Trip
from instances.common.arrays import Floats
from instances.data.records import Drone
from instances.geography.coordinates import near_longitude
from instances.geography.ground import Ground
from instances.problem import Problem

_HEIGHT_ERROR_M = 6.0
_AIRSPEED, _SAME_THROTTLE, _FIRST_GRIPPER, _RELEASE, _NO_TIME_OF_DAY = 0, -1, 1, 0, -1


class Command(IntEnum):
    """MAVLink's `MAV_CMD`."""

    WAYPOINT = 16
    LAND = 21
    TAKEOFF = 22
    DELAY = 93
    CHANGE_SPEED = 178
    GRIPPER = 211


class Frame(IntEnum):
    """MAVLink's `MAV_FRAME`: what an altitude is measured from."""

    SEA_LEVEL = 0
    NO_POSITION = 2
    LAUNCH_SITE = 3


class Item(NamedTuple):
    command: Command
    frame: Frame
    parameters: tuple[float, float, float, float | None]
    """A yaw of None leaves the heading to the autopilot."""
    position: tuple[float, float, float] = (0, 0, 0)
    """Latitude, longitude and altitude."""


class Mission(NamedTuple):
    home: tuple[float, float, float]
    frame: Frame
    items: list[Item]
    fences: list[Floats]
    """Rings of latitudes and longitudes."""
    speed_ms: float
    clearance_m: float


def mission_of(problem: Problem, ground: Ground | None, trip: Trip, line: Floats) -> Mission | None:
    """Out, down to hand the parcel over, and back. There is none over unknown ground."""
    drone, around = problem.instance.drone, Surroundings(problem.airspace.shape, line)
    for path in around.paths():
        points = np.vstack(list(_on_the_ground(path, ground, drone.altitude_m)))
        if np.isfinite(points).all():
            break
    else:
        return None
    # Heights above the site would be wrong on the way back if the landing moved the drone's home.
    frame = Frame.LAUNCH_SITE if ground is None else Frame.SEA_LEVEL
    points = np.column_stack([_latitude_first(points[:, :2]), points[:, 2]])
    service_s = round(trip.delivery.delivered_s - (trip.delivery.handover_s or 0), 2)
    items = [
        *_one_way(points, frame, drone),
        Item(Command.GRIPPER, Frame.NO_POSITION, (_FIRST_GRIPPER, _RELEASE, 0, 0)),
        Item(Command.DELAY, Frame.NO_POSITION, (service_s, *(_NO_TIME_OF_DAY,) * 3)),
        *_one_way(points[::-1], frame, drone),
    ]
    fences = list(map(_latitude_first, around.fences(path)))
    return Mission(
        items[-1].position, frame, items, fences, drone.speed_ms, around.clearance_m(path)
    )


def _on_the_ground(path: Floats, ground: Ground | None, altitude_m: float) -> Iterator[Floats]:
    """Rows of longitude, latitude and height: the corners, and where the slope changes."""
    if ground is None:
        yield np.column_stack([path, np.zeros(len(path))])
        return
    for number, leg in enumerate(pairwise(path)):
        distance_m, points, ground_m = ground.profile(np.array(leg))
        rows = np.column_stack([points, ground_m])
        if np.isfinite(ground_m).all():
            rows = rows[turning_points(distance_m, ground_m, min(_HEIGHT_ERROR_M, altitude_m / 4))]
        yield rows[1:] if number else rows


def _one_way(points: Floats, frame: Frame, drone: Drone) -> Iterator[Item]:
    def at(command: Command, point: Floats, above_m: float) -> Item:
        latitude, longitude, ground_m = point.tolist()
        position = (latitude, longitude, round(ground_m + above_m, 1))
        return Item(command, frame, (0, 0, 0, None), position)

    yield at(Command.TAKEOFF, points[0], drone.altitude_m)
    speed = (_AIRSPEED, drone.speed_ms, _SAME_THROTTLE, 0)
    yield Item(Command.CHANGE_SPEED, Frame.NO_POSITION, speed)
    yield from (at(Command.WAYPOINT, point, drone.altitude_m) for point in points[1:])
    yield at(Command.LAND, points[-1], 0)


def _latitude_first(points: Floats) -> Floats:
    return near_longitude(points, 0)[:, ::-1].round(8)

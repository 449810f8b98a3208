"""The outline of an OpenAir record: points, both kinds of arc, circles and airways."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from instances.common.arrays import Floats
from instances.common.errors import InputError
from instances.importers.zones.drawing import around
from instances.importers.zones.edges import GEOD
from instances.importers.zones.records import Area, Circle, Shape

_MILE_M = 1852.0
_MOST_MILES = 2000
_CHORD_M = 1.0  # how far an arc may bulge beyond a chord, while its radius is below 10 km
_NUMBER = r"(\d{1,3}(?:\.\d*)?)"
_ANGLE = rf"{_NUMBER}(?:\s*:\s*{_NUMBER}(?:\s*:\s*{_NUMBER})?)?\s*"
_POINT = re.compile(rf"(?i){_ANGLE}([NS])[\s,]*{_ANGLE}([EW])")


class Command(NamedTuple):
    place: str
    word: str
    rest: str


@dataclass
class _Pen:
    """The variables that `V` sets, which each record starts afresh, and what is drawn so far."""

    centre: Floats | None = None
    clockwise: bool = True
    width_m: float | None = None
    ring: list[Floats] = field(default_factory=list)
    slack_m: float = 0.0
    airway: list[Floats] = field(default_factory=list)
    circles: list[Shape] = field(default_factory=list)

    def middle(self) -> Floats:
        if self.centre is None:
            raise ValueError('no centre was set with "V X="')
        return self.centre


def outline(commands: Sequence[Command]) -> list[Shape]:
    """The shapes that a record's commands draw. OpenAir does not say how a long edge runs."""
    pen = _Pen()
    for place, word, rest in commands:
        try:
            _draw(pen, word, rest.partition(";")[0].strip())
        except ValueError as error:
            raise InputError(f'{place}: "{word} {rest[:60]}": {error}') from None
    shapes = pen.circles + [Area([np.array(pen.ring)], pen.slack_m, geodesic=True)] * bool(pen.ring)
    if pen.airway and pen.width_m is None:
        raise InputError(f'{commands[0].place}: an airway needs its width, as "V W="')
    for leg in zip(pen.airway, pen.airway[1:] or pen.airway, strict=False):
        shapes.append(Area([np.array(leg)], (pen.width_m or 0) / 2, geodesic=True))
    return shapes


def _draw(pen: _Pen, word: str, rest: str) -> None:
    if word == "V":
        name, _, value = rest.partition("=")
        _set(pen, name.strip().upper(), value.strip())
    elif word in ("DP", "DY"):
        (pen.ring if word == "DP" else pen.airway).extend(_points(rest, 1))
    elif word == "DC":
        pen.circles.append(Circle(pen.middle(), _miles(rest)))
    elif word == "DA":
        if rest.count(",") != 2:
            raise ValueError("should be a radius and two bearings")
        radius, *bearings = rest.split(",")
        _arc(pen, [_number(bearing, -360, 720) for bearing in bearings], [_miles(radius)] * 2)
    elif word == "DB":
        ends = [GEOD.inv(*pen.middle(), *point) for point in _points(rest, 2)]
        _arc(pen, [end[0] for end in ends], [end[2] for end in ends])
    elif word[0] not in "AST":  # attributes, styles and terrain draw no zone
        raise ValueError("is not a command of OpenAir")


def _set(pen: _Pen, name: str, value: str) -> None:
    if name == "X":
        pen.centre = _points(value, 1)[0]
    elif name == "W":
        pen.width_m = _miles(value)
    elif name == "D":
        if value not in ("+", "-"):
            raise ValueError("the direction should be + or -")
        pen.clockwise = value == "+"


def _arc(pen: _Pen, bearings: Sequence[float], radii: Sequence[float]) -> None:
    """Equal bearings mean a whole turn. Unequal radii, from rounded ends, are blended."""
    sign = 1 if pen.clockwise else -1
    sweep = (sign * (bearings[1] - bearings[0])) % 360 or 360
    bulge = max(_CHORD_M, max(radii) / 10_000)
    step = 2 * math.degrees(math.acos(1 - bulge / max(*radii, 2 * bulge)))
    share = np.linspace(0, 1, math.ceil(sweep / step) + 1)
    distances = radii[0] + share * (radii[1] - radii[0])
    pen.ring.extend(around(pen.middle(), bearings[0] + sign * sweep * share, distances))
    pen.slack_m = max(pen.slack_m, bulge + 0.25)


def _points(text: str, count: int) -> list[Floats]:
    found = _POINT.findall(text)
    if len(found) != count or _POINT.sub("", text).strip(" \t,"):
        raise ValueError(
            f"should be {'two points' if count > 1 else 'a point'} like 47:04:04 N 009:28.9 E"
        )
    return [np.array([_degrees(point[4:], 180), _degrees(point[:4], 90)]) for point in found]


def _degrees(parts: Sequence[str], most: float) -> float:
    degrees, minutes, seconds = (float(part or 0) for part in parts[:3])
    value = degrees + minutes / 60 + seconds / 3600
    if value > most or max(minutes, seconds) > 60:  # published files round 59.6 up to 60
        raise ValueError("degrees, minutes or seconds are out of range")
    return -value if parts[3] in "SsWw" else value


def _miles(text: str) -> float:
    return _number(text.lower().strip().removesuffix("nm"), 1e-6, _MOST_MILES) * _MILE_M


def _number(text: str, least: float, most: float) -> float:
    if (
        not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)", text.strip())
        or not least <= float(text) <= most
    ):
        raise ValueError(f'"{text.strip()}" should be a number up to {most:g}')
    return float(text)

"""The sites' names on a map: what each says, and on which side of its mark it stands."""

from typing import NamedTuple

import numpy as np
import shapely

from gotplan.reports.drawing.marks import Mark
from gotplan.reports.geometry import Box
from gotplan.reports.roster import site_label
from instances.common.arrays import Floats

LINE_PX = 14
_LETTER_PX = 6.5
_CLEAR_PX = 14  # from the middle of a mark with a number on it
_MAP_PX = 680  # sides are chosen for a map of this size
_LONGEST = 24
_SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1))


class Name(NamedTuple):
    text: str
    at: Floats
    east: int
    north: int
    """With `east`, the side: each is -1, 0 or 1."""
    room_m: float
    """Names with at least `LINE_PX` pixels' worth of room do not touch each other."""

    @property
    def offset_px(self) -> tuple[float, float]:
        """From the mark to the name's near end, or to its middle if `east` is 0."""
        return (
            (0, self.north * (_CLEAR_PX + LINE_PX / 2))
            if self.north
            else (self.east * _CLEAR_PX, 0)
        )


def names_of(marks: list[Mark], lines: list[Floats], frame: Box, metres: Floats) -> list[Name]:
    """The depot first, then the sites in use, then the others, each where it covers the least."""
    corner, size_m = np.array(frame[:2]), np.subtract(frame[2:], frame[:2]) * metres
    sites = [mark for mark in marks if mark.symbol in ("depot", "remote_depot", "hub")]
    sites.sort(key=lambda mark: (mark.symbol != "depot", mark.idle, mark.symbol == "hub"))
    pixel_m = size_m.max() / _MAP_PX
    others = (np.reshape([mark.at for mark in marks], (-1, 2)) - corner) * metres / pixel_m
    weights = np.array([1 if mark.number is None else 4 for mark in marks])
    driven = shapely.MultiLineString([(line - corner) * metres / pixel_m for line in lines])
    shapely.prepare(driven)
    names, (points, halves) = [], np.zeros((2, len(sites), 2))
    for n, mark in enumerate(sites):
        text, at = _text(mark), (mark.at - corner) * metres / pixel_m
        half = np.array([len(text) * _LETTER_PX, LINE_PX]) / 2
        ends = np.array([Name(text, at, *side, 0).offset_px for side in _SIDES])
        middles = at + ends + np.multiply(_SIDES, (half[0], 0))
        covered = (np.abs(others - middles[:, None]) < half + LINE_PX / 2).all(axis=2) @ weights
        covered += shapely.intersects(driven, shapely.box(*(middles - half).T, *(middles + half).T))
        outside = ((middles < half) | (middles + half > size_m / pixel_m)).any(axis=1)
        side = _SIDES[np.argmin(covered + 1000 * outside)]
        # A name reaches as far as this from its mark, whichever side it is on.
        points[n], halves[n] = at, half + np.abs(side) * (half + _CLEAR_PX)
        apart = (np.abs(points[:n] - at) / (halves[:n] + halves[n])).max(axis=1)
        room_m = apart.min(initial=10 * _MAP_PX) * LINE_PX * pixel_m
        names.append(Name(text, mark.at, *side, room_m))
    return names


def _text(mark: Mark) -> str:
    text = site_label(mark.symbol, mark.node)
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"

"""The roads as straight segments between vertices: the one form that every reader gives."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from instances.common.arrays import Floats
from instances.importers.inputs.frames import Frame

SEGMENT = np.dtype(
    [
        ("tail", np.int64),
        ("head", np.int64),
        ("length_m", np.float64),
        ("speed_kmh", np.float64),
        ("time_s", np.float64),
        ("oneway", np.bool_),
        ("may_stop", np.bool_),
        ("local", np.bool_),
    ]
)
"""A speed or a time is NaN where the file gives none; so is a length, beside a time."""

Segments = np.ndarray[tuple[int, ...], np.dtype[np.void]]


class Matrix(NamedTuple):
    """Drive times from vertex to vertex, NaN where there is no way, and perhaps lengths."""

    times: Floats
    unit_s: float | None
    """None if the file does not say."""
    length_m: Floats | None = None
    moved_m: Floats | None = None
    """Only an engine's matrix has this: how far the engine moved each point onto a road."""


@dataclass
class RoadMap:
    """Vertices in the instance's coordinates, and the segments between them."""

    source: str
    frame: Frame
    points: Floats
    """NaN where a table gives a node no position."""
    segments: Segments
    names: dict[str, int]
    """The vertex of each node that the file names."""
    keep_named: bool = False
    """Whether each named node stays a node, as those of the planner's own tables do."""
    turns: list[tuple[int, ...]] = field(default_factory=list)
    """The paths of vertices that the truck may not drive."""
    matrix: Matrix | None = None
    """In place of segments."""


def without_twins(segments: Segments) -> Segments:
    """Files list a two-way road once in each direction; keep one, so that chains can contract."""
    ends = np.sort(np.column_stack([segments["tail"], segments["head"]]), axis=1)
    figures = [
        np.nan_to_num(segments[n], nan=-1).round(3) for n in ("length_m", "speed_kmh", "time_s")
    ]
    _, first, group = np.unique(
        np.column_stack([ends, *figures, segments["local"]]),
        axis=0,
        return_index=True,
        return_inverse=True,
    )
    group = group.ravel()
    opens = ~segments["oneway"] | (segments["tail"] != segments["tail"][first][group])
    merged = segments.copy()
    merged["oneway"][first[group[opens]]] = False
    return merged[np.sort(first)]

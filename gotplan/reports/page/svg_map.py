"""A scene in the whole-number coordinates of the page's SVG."""

import base64
import io
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from gotplan.reports.drawing.marks import ARROW, BADGE_RADIUS, PROMINENT, SYMBOLS
from gotplan.reports.drawing.names import LINE_PX
from gotplan.reports.drawing.scene import Scene, scene_of
from gotplan.reports.view import PlanView
from instances.common.arrays import Floats, Ints

_UNITS = 200_000  # along the frame's longer side: enough for the deepest zoom
_PRINTED = (680, 600)  # the map's pixels on paper, and where scripts do not run


class Canvas:
    """The origin is the frame's top left corner, and y runs down."""

    def __init__(self, scene: Scene) -> None:
        self.per_metre = _UNITS / scene.size_m.max()
        self.size = np.round(scene.size_m * self.per_metre).astype(np.int64)
        self._origin = (scene.frame[0], scene.frame[3])
        self._scale = scene.metres * self.per_metre * (1, -1)

    def at(self, points: ArrayLike) -> Ints:
        """Positions in the instance's coordinates as positions in the SVG."""
        return np.asarray(np.round(np.subtract(points, self._origin) * self._scale), dtype=np.int64)

    def path(self, lines: Iterable[Floats], end: str = "") -> str:
        """SVG path data. Steps are relative, which halves the size of a large network."""
        parts = []
        for line in lines:
            points = self.at(line)
            steps = " ".join(map(str, (points[1:] - points[:-1]).ravel().tolist()))
            parts.append(f"M{points[0, 0]} {points[0, 1]}l{steps}{end}")
        return "".join(parts)

    def area(self, shape: Any) -> str:
        """SVG path data for a multipolygon."""
        rings = shapely.get_rings(shapely.get_parts(shape))
        return self.path(map(shapely.get_coordinates, rings), end="z")


def map_context(view: PlanView) -> dict[str, Any]:
    """What the map's template shows."""
    scene = scene_of(view.problem, view)
    canvas = Canvas(scene)
    mark_room, arrow_room = (np.round(room * canvas.per_metre) for room in scene.room_m())
    return {
        "canvas": canvas,
        "scene": scene,
        "printed": _PRINTED,
        "pixel": (canvas.size / _PRINTED).max(),
        "badge_radius": BADGE_RADIUS,
        "prominent": PROMINENT,
        "symbols": SYMBOLS,
        "outlines": {name: _points(symbol.outline) for name, symbol in SYMBOLS.items()}
        | {"arrow": _points(ARROW)},
        "marks": list(zip(scene.marks, mark_room, strict=True)),
        "arrows": zip(scene.arrows, arrow_room, strict=True),
        "line_px": LINE_PX,
        "relief": _data_uri(scene.relief.picture) if scene.relief else None,
    }


def _points(outline: Floats) -> str:
    return " ".join(f"{x:.2f},{-y:.2f}" for x, y in outline)


def _data_uri(picture: Floats) -> str:
    from matplotlib.image import imsave

    imsave(jpeg := io.BytesIO(), picture, format="jpeg")
    return "data:image/jpeg;base64," + base64.b64encode(jpeg.getvalue()).decode()

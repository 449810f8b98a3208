"""A mission as QGroundControl's plan file, and as the plain text that other stations read."""

import json
from typing import Any

from gotplan.reports.missions.mission import Command, Frame, Item, Mission

_ALTITUDE_MODES = {Frame.LAUNCH_SITE: 1, Frame.SEA_LEVEL: 2}  # QGroundControl's own numbers
_ANY_AUTOPILOT, _QUADROTOR = 0, 2


def plan_text(mission: Mission) -> str:
    """A `.plan`, with the zones as exclusion fences."""
    fences = [{"inclusion": False, "polygon": f.tolist(), "version": 1} for f in mission.fences]
    plan = {
        "fileType": "Plan",
        "version": 1,
        "groundStation": "gotplan",
        "mission": {
            "version": 2,
            "firmwareType": _ANY_AUTOPILOT,
            "vehicleType": _QUADROTOR,
            "globalPlanAltitudeMode": _ALTITUDE_MODES[mission.frame],
            "cruiseSpeed": mission.speed_ms,
            "hoverSpeed": mission.speed_ms,
            "plannedHomePosition": mission.home,
            "items": [_simple_item(*pair) for pair in enumerate(mission.items, start=1)],
        },
        "geoFence": {"version": 2, "circles": [], "polygons": fences},
        "rallyPoints": {"version": 2, "points": []},
    }
    return json.dumps(plan, indent=1, allow_nan=False) + "\n"


def waypoints_text(mission: Mission) -> str:
    """A `.waypoints`. Its item 0 is the home position, and it can hold no fence."""
    home = Item(Command.WAYPOINT, Frame.SEA_LEVEL, (0, 0, 0, 0), mission.home)
    lines = ["QGC WPL 110"]
    for number, (command, frame, parameters, position) in enumerate([home, *mission.items]):
        figures = (f"{figure or 0:.8f}" for figure in (*parameters, *position))
        lines.append("\t".join(map(str, (number, int(number == 0), frame, command, *figures, 1))))
    return "\n".join(lines) + "\n"


def _simple_item(number: int, item: Item) -> dict[str, Any]:
    data = {
        "type": "SimpleItem",
        "doJumpId": number,
        "command": item.command,
        "frame": item.frame,
        "params": [*item.parameters, *item.position],
        "autoContinue": True,
    }
    if item.frame == Frame.NO_POSITION:
        return data
    mode = _ALTITUDE_MODES[item.frame]
    return data | {"AltitudeMode": mode, "Altitude": item.position[2], "AMSLAltAboveTerrain": None}

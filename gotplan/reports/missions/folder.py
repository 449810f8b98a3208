"""Writing a plan's missions, and their timetable, into a folder."""

import logging
import math
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from gotplan.reports import tables
from gotplan.reports.exports.spreadsheets import csv_text
from gotplan.reports.geometry import flight_lines
from gotplan.reports.heights import ground_of
from gotplan.reports.missions.files import plan_text, waypoints_text
from gotplan.reports.missions.mission import Frame, Mission, mission_of
from gotplan.reports.missions.names import mission_names
from gotplan.reports.missions.zones import CLEARANCE_M
from gotplan.reports.view import PlanView
from instances.common.errors import InputError
from instances.data.notices import NO_AUTHORISATION
from instances.files.reading import FilePath
from instances.files.writing import write_text

REVIEW = f"{NO_AUTHORISATION} A pilot must review each mission before it is flown."

_FORMATS = {".plan": plan_text, ".waypoints": waypoints_text}
_OWN_COLUMNS = ["mission", "altitude_from", "items", "clearance_m"]

log = logging.getLogger(__name__)


def write_missions(view: PlanView, folder: FilePath) -> int:
    """Write each flight in both formats, and give their number."""
    instance, folder = view.problem.instance, Path(folder)
    if instance.crs is None:
        raise InputError(
            f"{folder}: not written: missions hold longitude and latitude, but the instance has "
            "no crs"
        )
    if instance.drone.altitude_m == 0:
        raise InputError(f"{folder}: not written: drone.altitude_m is 0, which no drone can fly")
    missions, names = dict(_missions(view)), mission_names(view.roster)
    warnings = list(_warnings(view, missions))
    texts = {
        names[parcel] + suffix: text(mission)
        for parcel, mission in missions.items()
        for suffix, text in _FORMATS.items()
    }
    texts["timetable.csv"] = _timetable(view, missions, names)
    texts["notices.txt"] = "".join(f"{line}\n" for line in (REVIEW, *view.notices, *warnings))
    _make_ready(folder, texts)
    for name, text in texts.items():
        write_text(folder / name, text)
    for warning in warnings:
        log.warning(f"warning: {warning}")
    return len(missions)


def _missions(view: PlanView) -> Iterator[tuple[str, Mission]]:
    ground = ground_of(view.problem)
    for parcel, line in flight_lines(view).items():
        if mission := mission_of(view.problem, ground, view.roster.trips[parcel], line):
            yield parcel, mission


def _warnings(view: PlanView, missions: dict[str, Mission]) -> Iterator[str]:
    if missions and view.problem.instance.terrain is None:
        yield (
            "The instance has no terrain, so each mission keeps its height above its launch site, "
            "whatever the ground does; import with --terrain."
        )
    for parcel in view.roster.trips:
        if parcel not in missions:
            yield f'Parcel "{parcel}" has no mission: its path or the ground under it is unknown.'
        elif (clearance_m := round(missions[parcel].clearance_m, 1)) < CLEARANCE_M:
            yield f'The mission of parcel "{parcel}" comes within {clearance_m:g} m of a zone.'


def _timetable(view: PlanView, missions: dict[str, Mission], names: dict[str, str]) -> str:
    columns, rows = tables.flight_columns(view), []
    for row in tables.flight_rows(view, view.timetable.cell):
        own: list[object] = [None] * len(_OWN_COLUMNS)
        if mission := missions.get(row["parcel"]):
            datum = "sea level" if mission.frame == Frame.SEA_LEVEL else "launch site"
            clearance_m = (
                round(mission.clearance_m, 1) if math.isfinite(mission.clearance_m) else None
            )
            own = [names[row["parcel"]], datum, len(mission.items), clearance_m]
        rows.append([*own, *row.values()])
    headers = [*_OWN_COLUMNS, *tables.beside(_OWN_COLUMNS, columns).values()]
    return csv_text(pd.DataFrame(rows, columns=headers, dtype=object))


def _make_ready(folder: Path, texts: dict[str, str]) -> None:
    """No file is replaced, and no other plan's mission is left among these to be flown."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file; give a folder for the missions")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path in sorted(folder.iterdir()):
            ours = texts.get(path.name)
            if (ours or path.suffix.lower() in _FORMATS) and path.read_bytes() != (
                ours or ""
            ).encode():
                raise InputError(
                    f"{folder}: not written: it holds {path.name}, which is not from this "
                    "export; give a new or an empty folder"
                )
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from None

"""The report and the crew's sheets: each one HTML page that needs no other file or network."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

from gotplan import units
from gotplan.reports import geometry, tables
from gotplan.reports.drawing import gantt, style
from gotplan.reports.drawing.convergence import series_of
from gotplan.reports.drawing.scales import round_ticks
from gotplan.reports.formats import xml_safe
from gotplan.reports.missions.names import mission_names
from gotplan.reports.notices import has_window, wind_note
from gotplan.reports.page.profiles import profiles_of
from gotplan.reports.page.svg_map import map_context
from gotplan.reports.view import PlanView
from instances.common.wording import kilograms
from instances.data.notices import NO_AUTHORISATION
from instances.data.result import Result

_COLOURS = ("INK", "MUTED", "FAINT", "TRUCK", "DRONE", "ZONE", "ROAD")
_FILTERS: dict[str, Any] = {
    "km": units.kilometres,
    "kg": kilograms,
    "colour": style.truck_colour,
    **{name: getattr(units, name) for name in ("clock", "span", "duration", "counted")},
}


def page_text(view: PlanView) -> str:
    """The planner's page."""
    shown = map_context(view) if geometry.has_places(view.problem) else None
    return _render("page.html", view, map=shown, gantt=_gantt(view), search=_search(view.result))


def sheets_text(view: PlanView) -> str:
    """A sheet for each truck and for each base's drones, each on its own paper when printed."""
    return _render("sheets.html", view, missions=mission_names(view.roster))


def _render(template: str, view: PlanView, **context: Any) -> str:
    """The templates escape every value, so users' text stays text."""
    templates = Environment(
        loader=PackageLoader("gotplan.reports.page"),
        autoescape=select_autoescape(),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= _FILTERS | {"time": view.timetable.text}
    return xml_safe(templates.get_template(template).render(_shared(view) | context))


def _shared(view: PlanView) -> dict[str, Any]:
    instance, text = view.problem.instance, view.timetable.text
    parcels, trucks = tables.parcel_rows(view, text), tables.truck_rows(view, text)
    return {
        "view": view,
        "result": view.result,
        "roster": view.roster,
        "colours": {name.lower(): getattr(style, name) for name in _COLOURS},
        "summary": tables.summary_row(view),
        "stops": tables.stop_rows(view, text),
        "trucks": trucks,
        "parcels": parcels,
        "by_id": (by_id := {row["parcel"]: row for row in parcels}),
        "flights": [by_id[parcel] for parcel in view.roster.trips],
        "missing": [row for row in parcels if row["parcel"] not in view.result.assignment],
        "profiles": profiles_of(view),
        "capacity_kg": instance.truck.capacity_kg,
        "clock_note": view.timetable.note,
        "wind": wind_note(instance),
        "no_authorisation": NO_AUTHORISATION,
        "has": {
            "weights": any(parcel.weight_kg for parcel in instance.parcels),
            "windows": any(map(has_window, instance.parcels)),
            "details": any(parcel.details for parcel in instance.parcels),
            "idle": any(units.span(row["idle_s"]) for row in trucks),
            "slack": any(units.span(row["slack_s"] or 0) for row in trucks),
        },
    }


def _gantt(view: PlanView) -> dict[str, Any]:
    lanes, end_s = gantt.lanes(view), max(view.got_s, 1.0)
    return {
        "lanes": lanes,
        "activities": gantt.activities(lanes),
        "end_s": end_s,
        "ticks": view.timetable.ticks(end_s),
    }


def _search(result: Result) -> dict[str, Any] | None:
    """The convergence, with positions in per cent of the chart from its top left corner."""
    series = series_of(result)
    if not series:
        return None
    values = [value for line in series for value in line.values]
    margin = max(max(values) - min(values), abs(max(values)) / 100, 10) * 0.08
    low, high = min(values) - margin, max(values) + margin
    end = max(series[0].seconds[-1], 0.001)

    def across(seconds: float) -> float:
        return round(100 * seconds / end, 2)

    def down(value: float) -> float:
        return round(100 * (high - value) / (high - low), 2)

    return {
        "lines": [
            (line, list(zip(map(across, line.seconds), map(down, line.values), strict=True)))
            for line in series
        ],
        "x_ticks": [(across(tick), f"{tick:,g} s") for tick in round_ticks(0, end)],
        "y_ticks": [(down(tick), f"{tick:,.10g} s") for tick in round_ticks(low, high)],
    }

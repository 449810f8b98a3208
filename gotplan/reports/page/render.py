"""The report: one HTML page that needs no other file and no network."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

from gotplan import units
from gotplan.reports import geometry, tables
from gotplan.reports.drawing import gantt, style
from gotplan.reports.drawing.convergence import series_of
from gotplan.reports.drawing.scales import round_ticks
from gotplan.reports.formats import xml_safe
from gotplan.reports.page.svg_map import map_context
from gotplan.reports.view import PlanView
from instances.data.result import Result

_COLOURS = ("INK", "MUTED", "FAINT", "TRUCK", "DRONE", "ZONE", "ROAD")


def page_text(view: PlanView) -> str:
    """The page. The templates escape every value, so users' text stays text."""
    templates = Environment(
        loader=PackageLoader("gotplan.reports.page"),
        autoescape=select_autoescape(),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"km": units.kilometres, "clock": units.clock, "time": view.timetable.text}
    page = templates.get_template("page.html").render(
        view=view,
        result=view.result,
        colours={name.lower(): getattr(style, name) for name in _COLOURS},
        summary=tables.summary_row(view),
        stops=tables.stop_rows(view, view.timetable.text),
        parcels=tables.parcel_rows(view, view.timetable.text),
        map=map_context(view) if geometry.has_places(view.problem) else None,
        gantt=_gantt(view),
        search=_search(view.result),
    )
    return xml_safe(page)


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

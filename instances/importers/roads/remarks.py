"""What the planner should know of a road file: rules that were not applied, and odd units."""

import re

import numpy as np

from instances.geography.coordinates import straight_lengths
from instances.importers.account import Account, some
from instances.importers.inputs.words import fold
from instances.importers.roads.access import ACCESS_KEYS, LIMIT_KEY
from instances.importers.roads.builder import RoadBuilder
from instances.importers.roads.network import RoadMap
from instances.importers.roads.tags import ONEWAY_KEYS

PLAUSIBLE_KMH = (2.5, 150)
"""A truck's speed over the straight lines. The range spans a factor of 60, so one unit fits it."""

_NOTES = {
    "turns": "Turn restrictions that bind the truck: {n:,}.",
    "local": "Roads for local traffic, used only to reach a stop that needs them: {n:,}.",
    "weight": "Limits on weight, which apply only with --truck-weight-t: {n:,}.",
    "height": "Limits on height, which apply only with --truck-height-m: {n:,}.",
    "cut": "Roads that are cut where the file lacks their nodes: {n:,}.",
    "broken": "Turn restrictions left out, as their roads are missing or do not meet: {n:,}.",
}
_WARNINGS = {
    "timed": "roads that close or turn one-way at some times are taken as open: {n:,}",
    "untimed": "ferries that state no duration are taken to make 10 km/h: {n:,}",
    "census": "the Census's roads have no directions, so all are two-way, freeways and ramps too",
}
_SEEMS_A_RULE = re.compile(
    r"one.?way|direc|(^|_|trav|traf|flow)dir|access|restrict|prohibit|privat|closed|closure|barrier"
    r"|truck|hgv|(max|lim).*(weight|height|wt|ht)|(weight|height|wt|ht).*(max|lim)|clearance|flow"
    r"|einbahn|richt|zufahrt|sperr|(^|_)sens(o|_|$)|sentido|acces|circul|toegang|^ar_"
)
_FOR_OTHERS = re.compile(
    r"bicycle|cycleway|foot|bus|psv|moped|mofa|horse|lanes|signed|source|parking|wheelchair"
    r"|^(pre|post|suf|prefix|suffix|st|street)_?dir|^reversed$"
)
_SUFFIX = re.compile("(forward|backward)?(conditional)?$")


def add_remarks(builder: RoadBuilder, account: Account) -> None:
    """Enter what the builder has counted in the account."""
    source, counts = builder.tally.source, +builder.remarks
    account.notes += [text.format(n=counts[key]) for key, text in _NOTES.items() if key in counts]
    warnings = [text.format(n=counts[key]) for key, text in _WARNINGS.items() if key in counts]
    if builder.incomplete:
        warnings.append(f"says that it is incomplete ({builder.incomplete}); roads may be missing")
    if unread := [name for name in builder.attributes if _is_unread_rule(name)]:
        warnings.append(
            f"these attributes may carry access or direction, but are not read: {some(unread)}; "
            "give that as oneway, access, maxweight or maxheight"
        )
    account.warnings += [f"{source}: {warning}" for warning in warnings]


def _is_unread_rule(name: str) -> bool:
    key = _SUFFIX.sub("", fold(name), count=1)
    if key in (*ACCESS_KEYS, *ONEWAY_KEYS.split(), "maxspeedhgv") or LIMIT_KEY.fullmatch(key):
        return False
    words = re.sub(r"\W", "_", name.lower())
    return bool(_SEEMS_A_RULE.search(words)) and not _FOR_OTHERS.search(words)


def check_units(roads: RoadMap, account: Account) -> None:
    """Kilometres for metres, or minutes for seconds, would make drives or flights far too short."""
    ends = (roads.points[roads.segments[end]] for end in ("tail", "head"))
    lines = straight_lengths(roads.frame.crs, *ends)
    stated, straight, seconds, timed = (
        total
        for figures in (roads.segments["length_m"], roads.segments["time_s"])
        for total in np.array([figures, lines])[:, np.isfinite(figures + lines)].sum(axis=1)
    )
    if not straight / 2 <= stated <= 10 * straight:
        positions = "degrees; --crs planar makes them metres" if roads.frame.crs else "metres"
        advice = "; a matrix of times needs time_s or time_min as its first cell"
        account.warnings.append(
            f"{roads.source}: the lengths add up to {stated:,.0f} m, but the straight lines "
            f"between the nodes to {straight:,.0f} m; lengths are read as metres, and positions "
            f"as {positions}{advice * roads.keep_named}"
        )
    elif seconds and timed:
        check_speed(3.6 * timed / seconds, "seconds", roads.source, account)


def check_speed(kmh: float, unit: str, source: str, account: Account) -> None:
    """Warn of times that no truck would take over the straight lines."""
    if not PLAUSIBLE_KMH[0] <= kmh <= PLAUSIBLE_KMH[1]:
        account.warnings.append(
            f"{source}: read as {unit}, its times mean {kmh:,.1f} km/h over the straight lines; "
            "check their unit, and the positions"
        )

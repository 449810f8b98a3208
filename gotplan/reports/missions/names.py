"""The names of the missions' files."""

import re

from gotplan.reports.roster import Roster

_LONGEST_BYTES = 90  # two ids and the rest stay within a file system's 255


def mission_names(roster: Roster) -> dict[str, str]:
    """By parcel: site, drone, turn and parcel. No two are alike, even without their case."""
    names, taken = {}, set()
    for parcel, trip in roster.trips.items():
        site = _safe(trip.stop.visit.stop)
        wanted = name = f"{site}_drone{trip.drone}_turn{trip.turn:02}_{_safe(parcel)}"
        number = 1
        while name.casefold() in taken:
            name = f"{wanted}_{(number := number + 1)}"
        taken.add(name.casefold())
        names[parcel] = name
    return names


def _safe(text: str) -> str:
    letters = re.sub(r"\W+", "-", text).strip("-") or "x"
    return letters.encode()[:_LONGEST_BYTES].decode(errors="ignore")

"""What whoever reads a plan must be told, in the terminal, on the page and in the exports."""

from gotplan.reports.timetable import Timetable, timetable_of
from gotplan.units import capital
from instances.common.wording import time_span
from instances.data.instance import Instance
from instances.data.notices import airspace_notices
from instances.data.records import Parcel
from instances.data.result import Result


def notices_of(instance: Instance | None, result: Result, timetable: Timetable) -> list[str]:
    """Sentences on missing airspace, on windows that the start has moved, and the result's own."""
    notes = [capital(note).removesuffix(".") + "." for note in result.notes]
    if instance is None or result.got_s is None:
        return notes
    airspace = airspace_notices(instance, timetable.given, result.got_s)
    return [*airspace, *_moved_windows(instance, timetable), *notes]


def wind_note(instance: Instance) -> str:
    """A sentence on the wind for which the flights are timed, if there is any."""
    if not (wind := instance.wind) or not wind.speed_ms:
        return ""
    return f"Flights are timed for a wind of {wind.speed_ms:g} m/s from {wind.from_deg:g}°."


def has_window(parcel: Parcel) -> bool:
    """Whether its hand-over is limited at either end."""
    return parcel.earliest_s > 0 or parcel.latest_s is not None


def _moved_windows(instance: Instance, timetable: Timetable) -> list[str]:
    own = timetable_of(instance.start)
    if own.start_s is None or timetable.start_s is None:
        return []
    shift = timetable.start_s - own.start_s
    if not shift or not any(map(has_window, instance.parcels)):
        return []
    return [
        f"The start is {timetable.short(0)}, not the instance's {own.short(0)}. Windows count from "
        f"the start, so each is shown {time_span(abs(shift))} {'later' if shift > 0 else 'earlier'}"
        " than it was given."
    ]

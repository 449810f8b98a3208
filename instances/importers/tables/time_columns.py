"""The headings of delivery windows. `From` may also be a sender, so its cells must show it."""

import re
from collections.abc import Callable, Sequence

from instances.importers.tables.times import Notation, read_moment, read_window
from instances.importers.tables.units import with_units

_SURE = {
    "earliest": "earliest earliesttime earliestdelivery earliestarrival windowstart windowfrom "
    "windowopen windowopens timewindowstart timewindowfrom deliverywindowstart twstart timefrom "
    "fromtime notbefore deliverafter fruhestens zeitvon zeitfenstervon",
    "latest": "latest latesttime latestdelivery latestarrival windowend windowto windowclose "
    "windowcloses timewindowend timewindowto deliverywindowend twend timeto totime notafter "
    "spatestens zeitbis zeitfensterbis",
    "window": "window timewindow deliverywindow zeitfenster lieferfenster",
}
_DOUBTFUL = {
    "earliest": "deliverfrom deliveryfrom from after start starttime open opens readytime von ab",
    "latest": "deadline deliverby deliverbefore deliveruntil deliverto deliveryto to until before "
    "by due dueby duetime duedate end endtime close closes bis",
    "window": "timeslot deliveryslot slot deliverytime time hours lieferzeit creneau",
}
TIME_NAMES = {
    column: with_units(_SURE[column] + " deadline" * (column == "latest"), ("s", "min", "h"))
    | with_units(_DOUBTFUL[column], ())
    for column in _SURE
}
"""For each column, its folded headings and the unit that each states."""
_CLOCK = re.compile(r"(?i)\d:\d\d|\d ?[ap]\.?m\b|\dh(\d\d)?\b|\d ?uhr|^0\d[03]0$")
_HOUR = r"(0?[5-9]|1\d|2[0-4])(\.\d+)?"  # smaller numbers are likelier to be flags or counts


def _reads(reader: Callable[[str, Notation], object], text: str, notation: Notation) -> bool:
    try:
        return reader(text, notation) not in (None, (None, None))
    except ValueError:
        return False


def _hold_times(texts: Sequence[str]) -> bool:
    if any(_CLOCK.search(t) and _reads(read_moment, t, Notation(military=True)) for t in texts):
        return True
    return bool(texts) and all(re.fullmatch(_HOUR, text) for text in texts)


def hold_windows(texts: Sequence[str]) -> bool:
    """Whether some cell is a window, and could hardly be anything else."""
    spans = (t for t in texts if _CLOCK.search(t) or re.fullmatch(f"{_HOUR} ?[-–] ?{_HOUR}", t))
    return any(_reads(read_window, text, Notation()) for text in spans)


DOUBTFUL_TIMES = {
    name: hold_windows if column == "window" else _hold_times
    for column, names in _DOUBTFUL.items()
    for name in names.split()
}

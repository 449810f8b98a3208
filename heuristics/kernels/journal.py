"""Changes to a tour that can be taken back."""

from heuristics.kernels.compiling import FLEET, subroutine
from heuristics.kernels.layout import NONE, Tour
from heuristics.kernels.tour import attach, detach

LEFT_OUT, DUE_A_TRY = 1, 2
"""A parcel's `left_out`, if it was waiting at the last commit; the second, if a ruin chose it."""


@subroutine
def remove(tour: Tour, parcel: int) -> None:
    """Make a parcel wait for a new option, unless it does already."""
    totals = tour.totals[0]
    if tour.parcels[parcel].option != NONE:
        _note(tour, parcel)
        detach(tour, parcel)
        tour.waiting[totals.waiting] = parcel
        totals.waiting += 1
    elif FLEET and tour.parcels[parcel].left_out:
        tour.parcels[parcel].left_out = DUE_A_TRY


@subroutine
def insert(tour: Tour, option: int, after: int, behind: int) -> None:
    """Give a waiting parcel an option; see `attach`."""
    _note(tour, tour.options[option].parcel)
    attach(tour, option, after, behind)


def _note(tour: Tour, parcel: int) -> None:
    change = tour.changes[tour.totals[0].changes]
    change.parcel, change.option = parcel, tour.parcels[parcel].option
    if change.option != NONE:
        change.after = tour.stops[tour.options[change.option].stop].pred
        if FLEET:
            change.behind = tour.flights[parcel].prev
    tour.totals[0].changes += 1


@subroutine
def commit(tour: Tour) -> None:
    """Keep the changes."""
    totals, left = tour.totals[0], 0
    for index in range(totals.waiting):
        parcel = tour.parcels[tour.waiting[index]]
        if FLEET:
            parcel.left_out = LEFT_OUT if parcel.option == NONE else 0
        if parcel.option == NONE:
            tour.waiting[left] = tour.waiting[index]
            left += 1
    totals.waiting, totals.changes = left, 0


@subroutine
def roll_back(tour: Tour) -> None:
    """Take back every change since the last commit."""
    for index in range(tour.totals[0].changes - 1, -1, -1):
        change = tour.changes[index]
        if change.option == NONE:
            detach(tour, change.parcel)
        else:
            attach(tour, change.option, change.after, change.behind if FLEET else NONE)
    commit(tour)

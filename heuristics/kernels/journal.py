"""Changes to a tour that can be taken back."""

from heuristics.kernels.compiling import inlined, subroutine
from heuristics.kernels.tour import NONE, Tour, attach, detach


@subroutine
def remove(tour: Tour, parcel: int) -> None:
    """Make a parcel wait for a new option, unless it does already."""
    option, totals = tour.parcels[parcel].option, tour.totals[0]
    if option != NONE:
        _note(tour, parcel, option, tour.stops[tour.options[option].stop].pred)
        detach(tour, parcel)
        tour.waiting[totals.waiting] = parcel
        totals.waiting += 1


@subroutine
def insert(tour: Tour, option: int, after: int) -> None:
    """Give a waiting parcel an option; see `attach`."""
    _note(tour, tour.options[option].parcel, NONE, NONE)
    attach(tour, option, after)


@inlined
def _note(tour: Tour, parcel: int, old_option: int, after: int) -> None:
    change = tour.changes[tour.totals[0].changes]
    change.parcel, change.option, change.after = parcel, old_option, after
    tour.totals[0].changes += 1


@subroutine
def commit(tour: Tour) -> None:
    """Keep the changes."""
    totals, left = tour.totals[0], 0
    for index in range(totals.waiting):
        if tour.parcels[tour.waiting[index]].option == NONE:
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
            attach(tour, change.option, change.after)
    commit(tour)

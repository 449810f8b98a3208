"""From genes to a tour, and back."""

from typing import NamedTuple

from heuristics.kernels.clock import retime, settle
from heuristics.kernels.compiling import FLEET, WINDOWS, pasted, subroutine
from heuristics.kernels.insertion import InsertionWeights, allowed_ranks
from heuristics.kernels.journal import commit, insert
from heuristics.kernels.layout import NONE, RETURN, START, TOLERANCE, Genes, Tour, segment_in
from heuristics.kernels.recreate import force, has_room
from heuristics.kernels.tour import clear, is_shared, link, unlink
from instances.common.arrays import Floats


class PlanBuffer(NamedTuple):
    """Room for the plan that a kernel gives back. The kernel returns the length of its order."""

    genes: Genes
    score: Floats
    """Its violation, the parcels missing, GOT, and the trucks' work."""
    stays: Floats
    """Rows by stop: the wait, the tail, the earliest and the latest arrival, and the tail's end."""


def _append(tour: Tour, new: int) -> None:
    stop = tour.stops[new]
    link(tour, new, tour.stops[RETURN].pred)
    if FLEET and stop.is_separator:
        tour.routes[stop.route].end = new
        stop.route += 1
        tour.routes[stop.route].begin = new


@pasted
def _take_as_given(tour: Tour, genes: Genes, parcel: int) -> bool:
    """Give a parcel its option and its turn without costing them, where the genes say enough."""
    option, behind = tour.options[genes.choice[parcel]], NONE
    stop = tour.stops[option.stop]
    if not (stop.visited and has_room(tour, option)):
        return False
    if FLEET and is_shared(tour, option):
        if not 0 <= genes.drone[parcel] < stop.drones:
            return False
        drone = stop.first_drone + genes.drone[parcel]
        behind, tour.flights[parcel].turn = tour.flights[drone].prev, genes.turn[parcel]
        while WINDOWS and behind != drone and tour.flights[behind].turn > genes.turn[parcel]:
            behind = tour.flights[behind].prev
    insert(tour, genes.choice[parcel], NONE, behind)
    return True


@subroutine
def load(tour: Tour, genes: Genes, checking: bool) -> None:
    """Take on a plan, as far as it keeps the caps and the visit orders; the other parcels wait.

    What the genes leave open is placed where it costs least. With `checking` all is, so that a
    strict tour takes only what keeps the windows and capacities.
    """
    clear(tour)
    totals, weights = tour.totals[0], InsertionWeights(1.0, 0.0, 0.0, NONE)
    for new in genes.order:
        if tour.stops[new].listed:
            retime(tour)
            if allowed_ranks(tour, new)[1] < tour.stops[RETURN].rank:
                continue
        _append(tour, new)
    if FLEET:
        for separator in range(len(tour.stops) - len(tour.routes) + 1, len(tour.stops)):
            if not tour.stops[separator].visited:
                _append(tour, separator)
    for number, option in enumerate(genes.choice):
        if FLEET:
            tour.parcels[number].left_out = 0
        if option == NONE or checking or not _take_as_given(tour, genes, number):
            tour.waiting[totals.waiting] = number
            totals.waiting += 1
    for number in tour.waiting[: totals.waiting]:
        if genes.choice[number] != NONE:
            force(tour, genes.choice[number], weights)
    for old in genes.order:
        stop = tour.stops[old]
        if stop.visited and stop.first_parcel == NONE and not (FLEET and stop.is_separator):
            unlink(tour, old)
    retime(tour)
    commit(tour)


def violation_of(tour: Tour) -> float:
    """The plan's lateness and overload; exactly 0 if it keeps its windows and capacities."""
    settle(tour)
    if FLEET and tour.totals[0].violation > TOLERANCE:
        return float(tour.totals[0].violation)
    return 0.0


@subroutine
def store(tour: Tour, buffer: PlanBuffer) -> int:
    """Write the plan out, and return the length of its order."""
    genes, totals, current = buffer.genes, tour.totals[0], tour.stops[START].succ
    for position in range(totals.size):
        genes.order[position], current = current, tour.stops[current].succ
    for number in range(len(tour.parcels)):
        genes.choice[number] = tour.parcels[number].option
        if FLEET:
            genes.drone[number] = NONE
    if FLEET:
        for drone in range(len(tour.parcels), len(tour.flights)):
            parcel, turn = tour.flights[drone].next, 0
            while parcel != drone:
                stop = tour.stops[tour.options[genes.choice[parcel]].stop]
                genes.drone[parcel], genes.turn[parcel] = drone - stop.first_drone, turn
                parcel, turn = tour.flights[parcel].next, turn + 1
    return int(totals.size)


@subroutine
def describe(tour: Tour, buffer: PlanBuffer) -> None:
    """Write the plan's score, and what its routers must know of its stops."""
    score, stays, totals = buffer.score, buffer.stays, tour.totals[0]
    score[0] = violation_of(tour)
    score[1], score[2], score[3] = totals.waiting, totals.got, totals.work
    for number in range(stays.shape[1]):
        stop = tour.stops[number]
        stays[0, number], stays[1, number] = stop.wait, stop.tail
        if WINDOWS:
            # A stay that must begin by one time and cannot end before another lasts that long.
            stay = segment_in(stop.stay)
            stays[0, number] = max(stay.duration, stay.earliest_end - stay.latest_start)
            stays[2, number] = max(stay.earliest_end - stays[0, number], 0.0)
            stays[3, number], stays[4, number] = stay.latest_start, stop.tail_end

"""Taking related parcels out of a tour."""

from heuristics.kernels.clock import settle
from heuristics.kernels.compiling import FLEET, WINDOWS, pasted, subroutine
from heuristics.kernels.insertion import InsertionWeights
from heuristics.kernels.journal import remove
from heuristics.kernels.layout import NONE, RETURN, TOLERANCE, Tour, segment_in
from heuristics.kernels.recreate import force
from heuristics.kernels.rng import below, log_uniform, uniform
from instances.common.arrays import Ints
from instances.evaluation.segments import lateness_of

_TROUBLE_TRIES = 200
_OPENING_SHARE = 0.12
_CLOSING_SHARE = 0.08
_STRINGS_SHARE = 0.55  # this and the next two are shares of the other ruins
_RELIEF_SHARE = 0.5
_FORCED_SHARE = 0.2
_SMALL_STOP = 4  # a string takes a hub with more drones, or any busy depot, only now and then
_EVERY_TRIP = 0.0


def _stop_of(tour: Tour, parcel: int) -> int:
    """The stop that serves a parcel, or the one nearest to it while it waits."""
    option = tour.parcels[parcel].option
    return int(tour.parcels[parcel].home if option == NONE else tour.options[option].stop)


@subroutine
def empty(tour: Tour, stop: int, shortest_trip: float) -> None:
    """Remove a stop's parcels whose trips take `shortest_trip` or longer."""
    parcel = tour.stops[stop].first_parcel
    while parcel != NONE:
        following = tour.parcels[parcel].next
        if tour.options[tour.parcels[parcel].option].trip >= shortest_trip:
            remove(tour, parcel)
        parcel = following


@subroutine
def remove_strings(tour: Tour, centre: int, count: int) -> None:
    """Remove about `count` parcels, as runs of consecutive stops near `centre`."""
    totals = tour.totals[0]
    goal, longest = totals.waiting + count, 1 + below(tour.rng, count)
    for index in range(-1, tour.near.shape[1]):
        current = centre if index < 0 else tour.near[centre, index]
        if not tour.stops[current].visited:
            continue
        length = 1 + below(tour.rng, longest)
        for _ in range(below(tour.rng, length)):
            if current >= RETURN:
                current = tour.stops[current].pred
        for _ in range(length):
            if current == RETURN:
                break
            stop, following = tour.stops[current], tour.stops[current].succ
            if uniform(tour.rng) * stop.flown < (1 if stop.is_depot else _SMALL_STOP):
                empty(tour, current, _EVERY_TRIP)
            current = following
        if totals.waiting >= goal:
            return


@subroutine
def troubled_parcel(tour: Tour, focus: Ints) -> int:
    """A parcel that is left out, late or on an overloaded truck, if some random tries find one."""
    settle(tour)
    totals = tour.totals[0]
    if totals.waiting and (totals.violation <= TOLERANCE or uniform(tour.rng) < 0.5):
        return int(tour.waiting[below(tour.rng, totals.waiting)])
    for _ in range(_TROUBLE_TRIES):
        parcel = focus[below(tour.rng, len(focus))]
        stop = tour.stops[_stop_of(tour, parcel)]
        # An overload is all its truck's parcels', which must not crowd out the few late ones.
        if (
            stop.load
            and tour.routes[stop.route].load > totals.capacity
            and uniform(tour.rng) < 0.05
        ):
            break
        if WINDOWS and lateness_of(segment_in(stop.stay), stop.arrival) > 0:
            break
    return int(parcel)


def remove_anywhere(tour: Tour, most: int) -> None:
    """Remove a few short strings all over the map, or some long ones in one place."""
    scattered = uniform(tour.rng) < 0.6
    for _ in range(log_uniform(tour.rng, 6) if scattered else 1):
        centre = tour.parcels[below(tour.rng, len(tour.parcels))].home
        remove_strings(tour, centre, log_uniform(tour.rng, 3 if scattered else most))


@subroutine
def remove_neighbours(tour: Tour, parcel: int, count: int) -> None:
    """Remove a parcel and those nearest to it, about `count` in all, however they go."""
    totals, centre = tour.totals[0], tour.parcels[parcel].home
    goal = totals.waiting + count
    remove(tour, parcel)
    for index in range(-1, tour.near.shape[1]):
        local = tour.stops[centre if index < 0 else tour.near[centre, index]].first_local
        while local != NONE:
            if totals.waiting >= goal:
                return
            if uniform(tour.rng) < 0.9:
                remove(tour, local)
            local = tour.parcels[local].next_local


@subroutine
def open_site(tour: Tour, chosen: int, count: int, weights: InsertionWeights) -> None:
    """Force an option, and free about `count` parcels that its stop reaches with no longer trip."""
    option = tour.options[chosen]
    stop, last = tour.stops[option.stop], tour.stops[option.stop].first_offer
    while last < stop.last_offer and tour.options[tour.offers[last]].trip <= option.trip:
        last += 1
    share = count / (last - stop.first_offer)
    remove(tour, option.parcel)
    for index in range(stop.first_offer, last):
        if uniform(tour.rng) < share:
            remove(tour, tour.options[tour.offers[index]].parcel)
    force(tour, chosen, weights)


@subroutine
def relieve_depot(tour: Tour, count: int) -> None:
    """Remove a few parcels of a depot whose drones are home late, with their neighbours."""
    settle(tour)
    depot = tour.depots[below(tour.rng, tour.totals[0].depots)]
    if FLEET:  # most are separators
        for _ in range(tour.totals[0].depots):
            if tour.stops[depot.stop].flown == 0:
                depot = tour.depots[below(tour.rng, tour.totals[0].depots)]
    stop = tour.stops[depot.stop]
    departure = stop.departure if WINDOWS else depot.departure
    margin = 2 * stop.transshipment + 0.01 * departure
    if FLEET and stop.drones:
        margin += 2 * stop.longest
    if stop.flown == 0 or departure + stop.tail + margin < tour.totals[0].got:
        return
    parcel, take_longest = stop.first_parcel, uniform(tour.rng) < 0.3
    if take_longest:
        while tour.options[tour.parcels[parcel].option].trip < stop.longest:
            parcel = tour.parcels[parcel].next
    else:
        for _ in range(below(tour.rng, stop.flown)):
            parcel = tour.parcels[parcel].next
    remove_neighbours(tour, parcel, log_uniform(tour.rng, count))


@pasted
def _try_site(tour: Tour, chosen: int, count: int, truck_weight: float) -> None:
    """Open a site, perhaps in place of the hub that flies the option's parcel now."""
    rng, option = tour.rng, tour.options[chosen]
    site, serving = tour.stops[option.stop], _stop_of(tour, option.parcel)
    if site.is_depot and uniform(rng) * (1 + site.flown) < 2:
        empty(tour, option.stop, _EVERY_TRIP)  # so that it may move along the route
    if uniform(rng) < 0.3 and tour.stops[serving].flown and not tour.stops[serving].is_depot:
        empty(tour, serving, _EVERY_TRIP)
    departure_weight = 0.0 if uniform(rng) < 0.5 else uniform(rng)
    open_site(tour, chosen, 2 * count, InsertionWeights(truck_weight, 0.0, departure_weight, NONE))


@pasted
def _clear_area(tour: Tour, seed: int, other: int, count: int, weights: InsertionWeights) -> None:
    """Remove what is near a parcel, along the route or on the map."""
    rng, parcel = tour.rng, tour.parcels[seed]
    if uniform(rng) < _STRINGS_SHARE:
        remove_strings(tour, _stop_of(tour, seed) if uniform(rng) < 0.3 else parcel.home, count)
        remove(tour, seed)
    else:
        remove_neighbours(tour, seed, count)
    if uniform(rng) < _RELIEF_SHARE:
        relieve_depot(tour, count)
    if uniform(rng) < _FORCED_SHARE:
        # Alone, a far parcel never pays for the detour that several would share.
        by_truck = not tour.options[parcel.first_option].drone and uniform(rng) < 0.7
        force(tour, parcel.first_option if by_truck else other, weights)


@pasted
def ruin(tour: Tour, seed: int, count: int, truck_weight: float) -> InsertionWeights:
    """Remove about `count` parcels around the parcel `seed`, and say how to put them back."""
    rng, parcel, serving = tour.rng, tour.parcels[seed], _stop_of(tour, seed)
    other = parcel.first_option + below(rng, parcel.last_option - parcel.first_option)
    tail_weight = 0.0 if uniform(rng) < 0.5 else uniform(rng) * truck_weight
    weights, kind = InsertionWeights(truck_weight, tail_weight, 0.0, NONE), uniform(rng)
    flown = parcel.option != NONE and tour.options[parcel.option].drone
    may_close = flown and uniform(rng) * tour.stops[serving].flown < count
    if kind < _OPENING_SHARE and tour.options[other].drone:
        _try_site(tour, other, count, truck_weight)
    elif kind < _OPENING_SHARE + _CLOSING_SHARE and may_close:
        # Close the site, or only cut its longest trips.
        empty(
            tour, serving, _EVERY_TRIP if uniform(rng) < 0.6 else tour.options[parcel.option].trip
        )
        remove_neighbours(tour, seed, below(rng, count))
        return InsertionWeights(truck_weight, tail_weight, 0.0, serving)
    else:
        _clear_area(tour, seed, other, count, weights)
    return weights

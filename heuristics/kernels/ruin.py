"""Taking related parcels out of a tour."""

from heuristics.compiling import inlined, subroutine
from heuristics.kernels.chance import below, log_uniform, uniform
from heuristics.kernels.journal import remove
from heuristics.kernels.recreate import Taste, force
from heuristics.kernels.tour import NONE, Tour, settle
from instances.problem import RETURN

SMALL_STOP = 4  # a string takes a stop with more drones than this only now and then


@inlined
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
    goal, longest = totals.waiting + count, 1 + below(tour.dice, count)
    for index in range(-1, tour.near.shape[1]):
        current = centre if index < 0 else tour.near[centre, index]
        if not tour.stops[current].visited:
            continue
        length = 1 + below(tour.dice, longest)
        for _ in range(below(tour.dice, length)):
            if current >= RETURN:
                current = tour.stops[current].pred
        for _ in range(length):
            if current == RETURN:
                break
            stop, following = tour.stops[current], tour.stops[current].succ
            if uniform(tour.dice) * stop.flown < SMALL_STOP - 3 * stop.is_depot:
                empty(tour, current, 0.0)
            current = following
        if totals.waiting >= goal:
            return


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
            if uniform(tour.dice) < 0.9:
                remove(tour, local)
            local = tour.parcels[local].next_local


@subroutine
def open_site(tour: Tour, chosen: int, count: int, taste: Taste) -> None:
    """Force an option, and free about `count` parcels that its stop reaches with no longer trip."""
    option = tour.options[chosen]
    stop, last = tour.stops[option.stop], tour.stops[option.stop].first_offer
    while last < stop.last_offer and tour.options[tour.offers[last]].trip <= option.trip:
        last += 1
    share = count / (last - stop.first_offer)
    remove(tour, option.parcel)
    for index in range(stop.first_offer, last):
        if uniform(tour.dice) < share:
            remove(tour, tour.options[tour.offers[index]].parcel)
    force(tour, chosen, taste)


@subroutine
def relieve_depot(tour: Tour, count: int) -> None:
    """Remove a few parcels of a depot whose drones are home late, with their neighbours."""
    settle(tour)
    depot = tour.depots[below(tour.dice, tour.totals[0].depots)]
    stop = tour.stops[depot.stop]
    margin = 2 * stop.transshipment + 0.01 * depot.departure
    if stop.flown == 0 or depot.departure + stop.tail + margin < tour.depots[0].latest_after:
        return
    parcel, take_longest = stop.first_parcel, uniform(tour.dice) < 0.3
    if take_longest:
        while tour.options[tour.parcels[parcel].option].trip < stop.longest:
            parcel = tour.parcels[parcel].next
    else:
        for _ in range(below(tour.dice, stop.flown)):
            parcel = tour.parcels[parcel].next
    remove_neighbours(tour, parcel, log_uniform(tour.dice, count))


@subroutine
def ruin(tour: Tour, seed: int, count: int, truck_weight: float) -> Taste:
    """Remove about `count` parcels around the parcel `seed`, and say how to put them back."""
    dice, parcel, serving = tour.dice, tour.parcels[seed], _stop_of(tour, seed)
    other = parcel.first_option + below(dice, parcel.last_option - parcel.first_option)
    tail_weight = 0.0 if uniform(dice) < 0.5 else uniform(dice) * truck_weight
    taste, kind = Taste(truck_weight, tail_weight, 0.0, NONE), uniform(dice)
    flown = parcel.option != NONE and tour.options[parcel.option].drone
    if kind < 0.12 and tour.options[other].drone:
        site = tour.options[other].stop
        if tour.stops[site].is_depot and uniform(dice) * (1 + tour.stops[site].flown) < 2:
            empty(tour, site, 0.0)  # so that it may move along the route
        haste = 0.0 if uniform(dice) < 0.5 else uniform(dice)
        if uniform(dice) < 0.3 and flown and not tour.stops[serving].is_depot:
            empty(tour, serving, 0.0)
        open_site(tour, other, 2 * count, Taste(truck_weight, 0.0, haste, NONE))
    elif kind < 0.2 and flown and uniform(dice) * tour.stops[serving].flown < count:
        whole = uniform(dice) < 0.6
        empty(tour, serving, 0.0 if whole else tour.options[parcel.option].trip)
        remove_neighbours(tour, seed, below(dice, count))
        return Taste(truck_weight, tail_weight, 0.0, serving)
    else:
        if kind < 0.65:
            remove_strings(tour, serving if uniform(dice) < 0.3 else parcel.home, count)
            remove(tour, seed)
        else:
            remove_neighbours(tour, seed, count)
        if uniform(dice) < 0.5:
            relieve_depot(tour, count)
        if uniform(dice) < 0.2:
            # Alone, a far parcel never pays for the detour that several would share.
            by_truck = not tour.options[parcel.first_option].drone and uniform(dice) < 0.7
            force(tour, parcel.first_option if by_truck else other, taste)
    return taste

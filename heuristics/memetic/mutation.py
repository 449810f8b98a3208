"""Mutations: changes to a plan that greedy insertion would seldom make by itself."""

import random

import numpy as np

from heuristics.common.operators import Operators
from heuristics.common.routing import truck_parts
from heuristics.kernels.layout import NONE, Genes
from instances.common.arrays import Ints
from instances.problem import RETURN, START

_MOST_REDRAWN = 6
_CLEARED = (8, 120)  # the fewest and the most parcels


def redrawn(operators: Operators, genes: Genes, parcels: list[int], rng: random.Random) -> Genes:
    """With random options for these parcels."""
    choice, drone = genes.choice.copy(), genes.drone.copy()
    for parcel in parcels:
        choice[parcel], drone[parcel] = rng.choice(operators.problem.pool(parcel)), NONE
    return genes._replace(choice=choice, drone=drone)


def redraw_neighbours(operators: Operators, genes: Genes, rng: random.Random) -> Genes:
    """Random options for a few parcels that are near each other."""
    home = operators.home
    centre = home[rng.randrange(len(home))]
    nearby = np.flatnonzero(np.isin(home, [centre, *operators.near[centre]]))
    parcels = rng.choices(nearby.tolist(), k=rng.randint(1, _MOST_REDRAWN))
    return redrawn(operators, genes, parcels, rng)


def clear_area(operators: Operators, genes: Genes, rng: random.Random) -> Genes:
    """Without the parcels of a whole area, which are then inserted anew, perhaps all by truck."""
    problem, home = operators.problem, operators.home
    least, most = _CLEARED[0], max(min(_CLEARED[1], len(home) // 2), _CLEARED[0])
    distance = problem.drive_s[home[rng.randrange(len(home))], home]
    area = np.argsort(distance, kind="stable")[: round(least * (most / least) ** rng.random())]
    choice, truck = genes.choice.copy(), problem.options.first[area]
    by_truck = ~problem.options.drone[truck] & (rng.random() < 0.3)
    choice[area] = np.where(by_truck, truck, NONE)
    return genes._replace(order=genes.order[~np.isin(genes.order, home[area])], choice=choice)


def redeploy_truck(operators: Operators, genes: Genes, rng: random.Random) -> Genes:
    """One truck gives up its stops, to take half of those of the truck that drives longest."""
    problem, order = operators.problem, genes.order
    routes = [order[part] for part in truck_parts(problem, order)]
    routes += [order[:0]] * (problem.fleet.trucks - len(routes))
    driving = [problem.drive_s[np.append(START, r), np.append(r, RETURN)].sum() for r in routes]
    longest = routes.pop(int(np.argmax(driving)))
    freed = routes.pop(rng.randrange(len(routes)))
    cut = rng.randint(len(longest) // 4, 3 * len(longest) // 4)
    choice = np.where(np.isin(problem.options.stop[genes.choice], freed), NONE, genes.choice)
    separators = enumerate([*routes, longest[cut:]], start=problem.n_stops)
    order = np.concatenate([longest[:cut], *(np.append(*part) for part in separators)])
    return genes._replace(order=order, choice=choice)


def double_bridge(operators: Operators, genes: Genes, rng: random.Random) -> tuple[Genes, Ints]:
    """Cut three legs, long ones more likely, and rejoin the pieces. Also gives the cuts' stops."""
    order = genes.order
    route = np.concatenate(
        [[START], np.where(order < operators.problem.n_stops, order, START), [RETURN]]
    )
    legs = operators.problem.drive_s[route[:-1], route[1:]] ** 2 + 1e-9
    i, j, k = cuts = sorted(rng.choices(range(len(legs)), legs.tolist(), k=3))
    one, other = (piece[:: rng.choice((1, -1))] for piece in (order[j:k], order[i:j]))
    changed = genes._replace(order=np.concatenate([order[:i], one, other, order[k:]]))
    return changed, route[[cut + side for cut in cuts for side in (0, 1)]]

"""The exhaustive deal of a stop's flights, against every order and every split."""

import math
import random
from itertools import permutations

import pytest

from formulations.solvers import packing
from formulations.solvers.packing import Flight, Packing


def home_s(flights, hand):
    now = 5.0
    for trip, opens, closes in (flights[number] for number in hand):
        if max(now, opens) > closes:
            return math.inf
        now = max(now, opens) + trip
    return now


def fastest_s(flights, drones):
    best = math.inf
    for order in permutations(range(len(flights))):
        hands = [[] for _ in range(drones)]
        for number in order:
            min(hands, key=lambda hand: home_s(flights, hand)).append(number)
        best = min(best, max(home_s(flights, hand) for hand in hands))
    return best


@pytest.mark.parametrize("seed", range(40))
def test_the_deal_is_the_fastest(seed, monkeypatch):
    rng, timed = random.Random(seed), seed % 2
    monkeypatch.setattr(packing, "_AT_ONCE", rng.choice([2, 28]))
    drones, flights = rng.randint(1, 3), []
    for _ in range(6):
        opens = timed * rng.choice([0, rng.uniform(0, 60)])
        closes = opens + rng.choice([20, 60, math.inf]) if timed else math.inf
        flights.append(Flight(rng.choice([0, 20, *[rng.uniform(8, 30)] * 6]), opens, closes))
    hands, best = (
        Packing(flights, drones, 5.0, lambda: None).best(0, math.inf),
        fastest_s(flights, drones),
    )
    if best == math.inf:
        assert hands is None
        return
    assert len(hands) <= drones
    assert sorted(number for hand in hands for number in hand) == list(range(6))
    assert max(home_s(flights, hand) for hand in hands) == pytest.approx(best, rel=1e-9)
    assert Packing(flights, drones, 5.0, lambda: None).best(0, best - 1e-6) is None

"""Taking out of the pools what the fleet cannot do: too heavy, too far, too windy, too late."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, cast

import numpy as np

from instances.common.arrays import Bools, Floats
from instances.common.wording import kilograms, time_span
from instances.data.records import Parcel
from instances.evaluation.costs import stop_cost
from instances.geography.airspace.bends import Bends
from instances.preprocessing.flights import ROUNDING_S, laden_drain
from instances.problem import RETURN, START, TOLERANCE, UNLIMITED, Demand, Options, Problem, Stops

Reason = Callable[[Parcel], str]


class Bar(NamedTuple):
    """A rule that takes options out of the pools."""

    excess: Floats
    """By option: how far it is from keeping the rule. Above 0 it is barred."""
    reason: str
    """With `{kg}` or `{time}` for that excess."""


def narrowed(problem: Problem, why_no_truck: Reason, why_no_drone: Reason) -> Problem:
    """The problem without its barred options, and with a reason for each unserved parcel."""
    barred = Barred(problem, [bar for rule in _RULES if (bar := rule(problem))])
    rest = _only(problem, barred.kept) if len(barred) else problem
    served, unserved = set(rest.parcel_ids), {}
    for parcel in problem.instance.parcels:
        if parcel.id not in served:
            truck = barred.nearest_miss(parcel.id, drone=False) or why_no_truck(parcel)
            drone = barred.nearest_miss(parcel.id, drone=True) or why_no_drone(parcel)
            unserved[parcel.id] = f"{truck}, and {drone}"
    orders = tuple(order for order in rest.visit_order if len(order) > 1)
    return replace(rest, unserved=unserved, barred=barred, visit_order=orders)


def _payload(problem: Problem) -> Bar | None:
    if (payload := problem.instance.drone.payload_kg) is None:
        return None
    over = (problem.demand.weight_kg[problem.options.parcel] - payload) * problem.options.drone
    return Bar(over, f"it is {{kg}} over the drones' payload of {kilograms(payload)}")


def _no_drones(problem: Problem) -> Bar:
    options = problem.options
    none = options.drone & (problem.fleet.drones[options.stop] == 0)
    return Bar(1.0 * none, "there are no drones at a launch site in range of it")


def _same_drones_on_return(problem: Problem) -> Bar:
    again = (problem.options.stop == RETURN) & (problem.fleet.drones[RETURN] < UNLIMITED)
    return Bar(1.0 * again, "the depot's own drones fly from the start, not on the return")


def _storm(problem: Problem) -> Bar | None:
    if (wind := problem.instance.wind) is None:
        return None
    return Bar(
        1.0 * np.isinf(problem.back_s),
        f"it cannot go in a wind of {wind.speed_ms:g} m/s, since the drones fly at "
        f"{problem.instance.drone.speed_ms:g} m/s",
    )


def _off_the_grid(problem: Problem) -> Bar:
    return Bar(
        1.0 * np.isnan(problem.back_s),
        "it would leave the terrain's grid, beyond which the ground's height is unknown",
    )


def _range(problem: Problem) -> Bar | None:
    """out + back ≤ range. On flat ground in still air, no longer flight has come this far."""
    instance = problem.instance
    causes = ["over the terrain"] if instance.terrain else []
    if instance.wind and instance.wind.speed_ms:
        causes.append(f"in a wind of {instance.wind.speed_ms:g} m/s")
    if not causes:
        return None
    over = _over_range_s(problem, problem.options.one_way_s)
    return Bar(over, f"it is {{time}} out of range {' and '.join(causes)}")


def _laden_range(problem: Problem) -> Bar:
    """out / R + back / range ≤ 1, where R falls with the weight to the laden range."""
    weight_kg = problem.demand.weight_kg[problem.options.parcel]
    out_s = problem.options.one_way_s * laden_drain(problem.instance.drone, weight_kg)
    return Bar(_over_range_s(problem, out_s), "with its weight it is out of the drones' range")


def _over_range_s(problem: Problem, out_s: Floats) -> Floats:
    return out_s + problem.back_s - problem.instance.drone.range_s * (1 + 1e-12) - 4 * ROUNDING_S


def _capacity(problem: Problem) -> Bar:
    options, capacity = problem.options, problem.fleet.capacity_kg
    over = problem.demand.weight_kg[options.parcel] - capacity
    over = np.where((options.stop > RETURN) & (over > TOLERANCE), over, 0)
    return Bar(over, f"it is {{kg}} over the truck's capacity of {kilograms(capacity)}")


def _lateness(problem: Problem) -> Bar | None:
    """Late even as the plan's only work, with the truck driving straight to its stop."""
    if not problem.has_windows:
        return None
    options, stops = problem.options, problem.stops
    figures = (a[options.stop] for a in (stops.service_s, stops.transshipment_s, stops.is_depot))
    service_s, transshipment_s, is_depot = figures
    wait, tail = stop_cost(service_s, transshipment_s, is_depot, 0, 1, 0)
    flying = wait + tail + problem.fleet.preflight_s + options.one_way_s
    handover = problem.drive_s[START, options.stop] + flying * options.drone
    with np.errstate(invalid="ignore"):  # a flight in a storm, and a parcel with no window
        late = handover - problem.demand.latest_s[options.parcel]
    return Bar(
        np.where(late > TOLERANCE, late, 0),
        "it would be {time} late even as the only parcel",
    )


# An option is barred by the first rule that it breaks, so the later ones are the nearer misses.
_RULES = (
    _same_drones_on_return,
    _payload,
    _no_drones,
    _storm,
    _off_the_grid,
    _range,
    _laden_range,
    _capacity,
    _lateness,
)


class Barred(Mapping[tuple[str, str, bool], str]):
    """The reason for each barred option, worded only when asked for. It keeps no drive times."""

    def __init__(self, problem: Problem, bars: list[Bar]) -> None:
        options = problem.options
        rule, excess = np.full(len(options.stop), -1), np.zeros(len(options.stop))
        for number, bar in reversed(list(enumerate(bars))):
            rule[bar.excess > 0], excess[bar.excess > 0] = number, bar.excess[bar.excess > 0]
        self.kept: Bools = rule < 0
        self._ids, self._stop_ids = problem.parcel_ids, problem.stop_ids
        self._number = {name: number for number, name in enumerate(problem.parcel_ids)}
        self._reasons = [bar.reason for bar in bars]
        columns = (options.parcel, options.stop, options.drone, rule, excess)
        self._parcel, self._stop, self._drone, self._rule, self._excess = _rows_of(
            columns, ~self.kept
        )

    def nearest_miss(self, parcel: str, drone: bool) -> str | None:
        """Why a parcel lost the last of its flights, or the truck."""
        rows = [row for row in self._rows(parcel) if self._drone[row] == drone]
        if not rows:
            return None
        reason = self._reason(max(rows, key=lambda row: (self._rule[row], -self._excess[row])))
        return f"by {'drone' if drone else 'truck'} {reason}"

    def _rows(self, parcel: str) -> range:
        number = self._number.get(parcel, -1)
        return range(*np.searchsorted(self._parcel, [number, number + 1]))

    def _key(self, row: int) -> tuple[str, str, bool]:
        stop = int(self._stop[row])
        return self._ids[self._parcel[row]], self._stop_ids[stop], stop == RETURN

    def _reason(self, row: int) -> str:
        excess = self._excess[row]
        return self._reasons[int(self._rule[row])].format(
            kg=kilograms(excess), time=time_span(excess)
        )

    def __getitem__(self, key: tuple[str, str, bool]) -> str:
        for row in self._rows(key[0]):
            if self._key(row) == key:
                return self._reason(row)
        raise KeyError(key)

    def __iter__(self) -> Iterator[tuple[str, str, bool]]:
        return map(self._key, range(len(self)))

    def __len__(self) -> int:
        return len(self._rule)


def _rows_of(columns: Iterable[Any], rows: Any) -> list[Any]:
    return [column[rows] for column in columns]


def _only(problem: Problem, kept: Bools) -> Problem:
    """With these options alone, and the parcels and stops that have any."""
    parcel, stop, *rest = _rows_of(problem.options[1:], kept)
    parcels, parcel = np.unique(parcel, return_inverse=True)
    stops = np.union1d([START, RETURN], stop)
    first = np.searchsorted(parcel, np.arange(len(parcels) + 1))
    table = Stops(*_rows_of(problem.stops, stops))
    orders = (order[np.isin(order, stops)] for order in problem.visit_order)
    return replace(
        problem,
        stop_ids=tuple(problem.stop_ids[stop] for stop in stops),
        parcel_ids=tuple(problem.parcel_ids[parcel] for parcel in parcels),
        stops=table._replace(cap=np.minimum(table.cap, len(parcels))),
        options=Options(first, parcel, np.searchsorted(stops, stop), *rest),
        drive_s=problem.drive_s[np.ix_(stops, stops)],
        visit_order=tuple(np.searchsorted(stops, order) for order in orders),
        parcel_node=problem.parcel_node[parcels],
        bends=cast(Bends, problem.bends).of(np.flatnonzero(kept)),
        parcel_positions=problem.parcel_positions[parcels],
        back_s=problem.back_s[kept],
        fleet=replace(problem.fleet, drones=problem.fleet.drones[stops]),
        demand=Demand(*_rows_of(vars(problem.demand).values(), parcels)),
    )

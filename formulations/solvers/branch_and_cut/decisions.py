"""What the search can branch on: quantities that are whole in a plan and fractional in the LP."""

from collections.abc import Hashable, Iterator
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from formulations.solvers.branch_and_cut.clusters import clusters
from formulations.solvers.branch_and_cut.nodes import Bounds, Restriction
from formulations.solvers.branch_and_cut.relaxation import Relaxation
from formulations.solvers.branch_and_cut.rows import ZERO, Point, Row
from instances.common.arrays import Bools, Floats, Ints
from instances.problem import START


class Kind(Enum):
    COUNT = auto()
    """How many trucks leave, and how many parcels are left out and which."""
    DEPOT = auto()
    """Whether a depot is visited, and how many drones it launches."""
    DEPOT_LEVEL = auto()
    STOP = auto()
    STOP_LEVEL = auto()
    ENTRIES = auto()
    """How often the truck enters a cluster of stops."""
    LINK = auto()
    """An arc and its reverse together, since the route could often just be turned round."""
    ARC = auto()
    OPTION = auto()


class Decision(NamedTuple):
    """The sum of some columns."""

    kind: Kind
    key: Hashable
    value: float
    columns: Ints

    @property
    def distances(self) -> tuple[float, float]:
        """How far the value is from the whole numbers below and above."""
        return self.value % 1, 1 - self.value % 1

    def sides(self) -> tuple[Restriction, Restriction]:
        """The sum is at most the value rounded down, or it is more."""
        columns, floor, ones = self.columns, self.value // 1, np.ones(len(self.columns))
        if len(columns) == 1:
            return Bounds(columns, 0, floor), Bounds(columns, floor + 1, np.inf)
        up = Row(columns, ones, floor + 1, least_when_off=0)
        if floor == 0:
            return Bounds(columns, 0, 0), up
        return Row(columns, -ones, -floor, least_when_off=-len(columns)), up


class Decisions:
    """The decisions of an LP whose columns no longer change."""

    def __init__(self, lp: Relaxation) -> None:
        self._lp, layout, depot = lp, lp.layout, lp.problem.stops.is_depot == 1
        self._arcs = layout.first_arc + np.arange(len(lp.tails))
        column = np.full((lp.problem.n_stops,) * 2, -1)
        column[lp.tails, lp.heads] = self._arcs
        self._reverse = column[lp.heads, lp.tails]
        self._clusters = clusters(lp.problem.drive_s)

        def levels(at: Bools) -> Ints:
            return np.concatenate([column[0, :0], *(c for s, c in layout.reach.items() if at[s])])

        self._variables = {
            Kind.COUNT: layout.counts,
            Kind.DEPOT: np.append(layout.visit[depot], layout.launches[depot]),
            Kind.DEPOT_LEVEL: levels(depot),
            Kind.STOP: layout.visit[~depot],
            Kind.STOP_LEVEL: levels(~depot),
            Kind.ARC: self._arcs[lp.tails == START],
        }
        if not lp.problem.is_plain:  # then a site's levels do not settle its work
            self._variables[Kind.OPTION] = layout.assign

    def fractional(self, point: Point) -> list[Decision]:
        """The decisions worth branching on. There are none only if arcs and options are whole."""
        found = [d for kind, c in self._variables.items() for d in _single(kind, c, point)]
        found += [*self._entries(point), *self._links(point)]
        return (
            found
            or _single(Kind.ARC, self._arcs, point)
            or _single(Kind.OPTION, self._lp.layout.assign, point)
        )

    def _links(self, point: Point) -> Iterator[Decision]:
        arcs, reverse = self._arcs, self._reverse
        both = point.values[arcs] + np.where(reverse < 0, 0, point.values[reverse])
        for arc in np.flatnonzero(_is_fractional(both) & (reverse < arcs)).tolist():
            pair = [column for column in (arcs[arc], reverse[arc]) if column >= 0]
            yield Decision(Kind.LINK, ("link", arc), float(both[arc]), np.array(pair))

    def _entries(self, point: Point) -> Iterator[Decision]:
        lp, entries = self._lp, point.entering(self._clusters)
        for number in np.flatnonzero(_is_fractional(entries, 0.1)).tolist():
            inside = self._clusters[number]
            columns = self._arcs[inside[lp.heads] & ~inside[lp.tails]]
            yield Decision(Kind.ENTRIES, ("into", number), float(entries[number]), columns)


def _is_fractional(values: Floats, by: float = ZERO) -> Bools:
    return np.asarray(np.abs(values - np.round(values)) > by)


def _single(kind: Kind, columns: Ints, point: Point) -> list[Decision]:
    columns = columns[_is_fractional(point.values[columns])]
    return [Decision(kind, c, float(point.values[c]), np.array([c])) for c in columns.tolist()]

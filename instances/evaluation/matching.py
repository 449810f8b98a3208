"""An assignment within the caps on launches, found as a maximum flow."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from instances.common.arrays import Ints
from instances.problem import Problem


def assignment_within_caps(problem: Problem) -> Ints | None:
    """An option for each parcel that keeps every cap. None proves that there is no plan."""
    options, parcels, stops = problem.options, problem.n_parcels, problem.n_stops
    choice = np.full(parcels, -1)
    by_truck = np.flatnonzero(~options.drone)
    choice[options.parcel[by_truck]] = by_truck
    waiting = np.flatnonzero(choice < 0)
    if len(waiting) == 0:
        return choice
    flights = np.flatnonzero(choice[options.parcel] < 0)
    source, sink = parcels + stops, parcels + stops + 1
    arcs = (options.parcel[flights], parcels + options.stop[flights])
    tails = np.concatenate([arcs[0], np.full(len(waiting), source), parcels + np.arange(stops)])
    heads = np.concatenate([arcs[1], waiting, np.full(stops, sink)])
    room = np.concatenate([np.ones(len(flights) + len(waiting)), problem.stops.cap])
    ends = (tails.astype(np.int32), heads.astype(np.int32))
    found = maximum_flow(csr_array((room.astype(np.int32), ends), (sink + 1,) * 2), source, sink)
    if found.flow_value < len(waiting):
        return None
    used = flights[found.flow[arcs] > 0]
    choice[options.parcel[used]] = used
    return choice

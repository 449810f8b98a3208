"""A method of your own: the truck delivers all that it can, always at the nearest stop next."""

import numpy as np

import gotplan


def nearest_neighbour(problem: gotplan.Problem, run: gotplan.Run) -> gotplan.Outcome:
    # A pool lists the truck first, where the truck can reach the parcel.
    choice = np.array([problem.pool(parcel)[0] for parcel in range(problem.n_parcels)], dtype=int)
    waiting = set(problem.options.stop[choice].tolist()) - {0, 1}  # 0 and 1 are the depot
    order = [0]
    while waiting:
        order.append(min(waiting, key=lambda stop: problem.drive_s[order[-1], stop]))
        waiting.remove(order[-1])
    return gotplan.Outcome(gotplan.Solution(np.array(order[1:], dtype=int), choice))


if __name__ == "__main__":
    result = gotplan.solve("paper", f"{__file__}:nearest_neighbour")
    print(result.status, result.got_s, result.route)

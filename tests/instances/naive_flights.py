"""The textbook visibility graph over all pairs of points, to check the quick one against."""

import numpy as np
import shapely
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall


def naive_lengths(shape, points):
    """The shortest flight on the plane between each two points."""
    nodes = np.vstack([points, np.unique(shapely.get_coordinates(shape), axis=0)])
    a, b = np.triu_indices(len(nodes), 1)
    lines = shapely.linestrings(np.stack([nodes[a], nodes[b]], axis=1))
    # Crossing edges meet at rounded points, so a line along an edge can enter by a hair.
    hair = 1e-11 * np.abs(nodes).max()
    interior = shape if shape.is_empty else shape.difference(shape.boundary.buffer(hair))
    entering = shapely.intersects(interior, lines)
    length = np.full((len(nodes),) * 2, np.inf)
    length[a, b] = np.where(entering, np.inf, shapely.length(lines))
    graph = csgraph_from_dense(length, null_value=np.inf)
    return floyd_warshall(graph, directed=False)[: len(points), : len(points)]

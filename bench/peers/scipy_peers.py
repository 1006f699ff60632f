"""Prints SciPy's seconds for `closure N`, or its seconds and minimum for `chebyshev FILE` or `rectilinear FILE`.

FILE holds a row of four float64 values for each point: x, y, weight and addend.
`dijkstra FILE` prints the seconds and the distance from the first node to the last; its rows are from, to, length and one more.
`travel FILE` prints the seconds and the sum of a matrix of distances; FILE has its nodes, then the arcs' tails, heads and lengths.
"""
import sys
import time

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra, floyd_warshall

NORMALS = {
    "chebyshev": [[1, 0], [-1, 0], [0, 1], [0, -1]],
    "rectilinear": [[1, 1], [1, -1], [-1, 1], [-1, -1]],
}


def timed(job):
    start = time.perf_counter()
    result = job()
    return time.perf_counter() - start, result


def closure(n):
    lengths = np.random.default_rng(0).random((n, n)) + 0.1
    return [min(timed(lambda: floyd_warshall(lengths))[0] for _ in range(2))]


def roads(path):
    arcs = np.fromfile(path, dtype="<f8").reshape(-1, 4)
    graph = csr_matrix((arcs[:, 2], (arcs[:, 0].astype(int), arcs[:, 1].astype(int))))
    return min(timed(lambda: dijkstra(graph, indices=0)[-1]) for _ in range(5))


def travel(path, sites=200, places=10_000):
    numbers = np.fromfile(path, dtype="<f8")
    nodes = numbers[: sites + places].astype(int) - 1
    tails, heads, minutes = numbers[sites + places :].reshape(3, -1)
    graph = csr_matrix((minutes, (tails.astype(int) - 1, heads.astype(int) - 1)))
    batches = np.array_split(nodes[:sites], 10)  # all the rows at once would take 1.6 GB
    return timed(lambda: sum(dijkstra(graph, indices=batch)[:, nodes[sites:]].sum() for batch in batches))


def locate(metric, path):
    """The faster of HiGHS's two methods. Building the model is not counted."""
    rows = np.fromfile(path, dtype="<f8").reshape(-1, 4)
    points, w, h = rows[:, :2], rows[:, 2], rows[:, 3]
    normals = np.array(NORMALS[metric], dtype=float)
    a = csr_matrix(np.vstack([np.c_[np.outer(w, normal), -np.ones(len(w))] for normal in normals]))
    b = np.concatenate([w * (points @ normal) - h for normal in normals])
    # A small problem is timed as tropic's is: by its mean time in the best of ten batches.
    batches, batch = (10, 20) if len(w) < 1000 else (1, 1)
    seconds, minima = min(
        timed(lambda: [linprog([0, 0, 1], A_ub=a, b_ub=b, bounds=(None, None), method=method).fun for _ in range(batch)])
        for method in ["highs-ds", "highs-ipm"] * batches
    )
    return seconds / batch, minima[0]


job, argument = sys.argv[1:]
jobs = {"closure": lambda n: closure(int(n)), "dijkstra": roads, "travel": travel}
print(*(jobs[job](argument) if job in jobs else locate(job, argument)))

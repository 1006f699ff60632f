"""Prints HiGHS's seconds and minimum for `KIND FILE COLUMNS`, where FILE holds a matrix of float64 values, row by row.

The time is that of the faster of HiGHS's two methods. Building the model is not counted.
"""
import sys
import time

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import bmat, csr_matrix, eye, kron, vstack

FREE = (None, None)


def minimax(points):
    """The greatest rectilinear distance to the rows, with a variable for each gap."""
    m, n = points.shape
    x, gaps = kron(np.ones((m, 1)), eye(n)), -eye(m * n)
    rows = bmat([[x, gaps, None], [-x, gaps, None], [None, kron(eye(m), np.ones((1, n))), -np.ones((m, 1))]])
    return np.r_[np.zeros(n + m * n), 1], rows, np.r_[points.ravel(), -points.ravel(), np.zeros(m)], FREE


def fit(matrix):
    """The greatest error in fitting the last column by the others."""
    a, b, level = matrix[:, :-1], matrix[:, -1], -np.ones((len(matrix), 1))
    return np.r_[np.zeros(a.shape[1]), 1], csr_matrix(np.block([[a, level], [-a, level]])), np.r_[b, -b], FREE


def sites(matrix, links):
    """A row has a site's link weights, and then its points. Each link is two sites and a weight."""
    n = len(matrix)
    points, site = matrix[:, n:], eye(n, format="csr")
    first, second, weights = map(np.array, zip(*links))
    ends = vstack([kron(site, np.ones((points.shape[1] // 2, 1))), site[first] - site[second]])
    x, offsets = kron(ends, eye(2)), np.r_[points.ravel(), np.zeros(2 * len(links))]
    gaps = -eye(len(offsets))
    cost = np.r_[np.zeros(2 * n), np.ones(points.size), np.repeat(weights, 2)]
    return cost, bmat([[x, gaps], [-x, gaps]]), np.r_[offsets, -offsets], FREE


def chain(matrix):
    return sites(matrix, [(i, i + 1, 5 * matrix[i, i + 1]) for i in range(len(matrix) - 1)])


def linked(matrix):
    return sites(matrix, [(i, k, matrix[i, k] / 20) for i in range(len(matrix)) for k in range(i + 1, len(matrix))])


def packing(matrix):
    """The last row has the profits, and the last column the capacities less 1."""
    return -matrix[-1, :-1], csr_matrix(matrix[:-1, :-1]), 1 + matrix[:-1, -1], (0, None)


def timed(cost, rows, limits, bounds, method):
    start = time.perf_counter()
    minimum = linprog(cost, A_ub=rows, b_ub=limits, bounds=bounds, method=method).fun
    return time.perf_counter() - start, minimum


kind, path, columns = sys.argv[1:]
build = {f.__name__: f for f in [minimax, fit, chain, linked, packing]}[kind]
program = build(np.fromfile(path, dtype="<f8").reshape(-1, int(columns)))
print(*min(timed(*program, method) for method in ["highs-ds", "highs-ipm"] * 2))

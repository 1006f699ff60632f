"""Prints HiGHS's seconds and minimum for `KIND FILE COLUMNS`, where FILE holds the matrix that plans.go describes.

HiGHS gets the strong formulation, with a row z <= y for each pair, and a gap of 0. Building the model is not counted.
"""
import sys
import time

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_matrix, diags, eye, hstack, kron

kind, path, columns = sys.argv[1:]
matrix = np.fromfile(path, dtype="<f8").reshape(-1, int(columns))
(p, radius), weights = matrix[0, :2], matrix[0, 2:]
opening, room, distances = matrix[1:, 0], matrix[1:, 1], matrix[1:, 2:]
n, m = distances.shape
reaches = csr_matrix(distances.T <= radius, dtype=float)
served, loads = kron(np.ones((1, n)), eye(m)), kron(eye(n), [weights])


def exactly_p(others):
    return [np.r_[np.ones(n), np.zeros(others)]], p, p


if kind == "transport":
    cost, whole, rows = distances.ravel(), 0, [(served, 1, 1), (loads, -np.inf, room)]
elif kind == "cover":
    cost, whole, rows = np.ones(n), n, [(reaches, 1, np.inf)]
elif kind == "coverage":
    cost, whole, rows = np.r_[np.zeros(n), -weights], n, [(hstack([reaches, -eye(m)]), 0, np.inf), exactly_p(m)]
else:
    cost, whole = np.r_[opening, distances.ravel()], n + n * m * (kind == "single")
    rows = [(hstack([csr_matrix((m, n)), served]), 1, 1),
            (hstack([kron(eye(n), np.ones((m, 1))), -eye(n * m)]), 0, np.inf)]
    if kind == "median":
        rows.append(exactly_p(n * m))
    if kind in ("split", "single"):
        rows.append((hstack([diags(room), -loads]), 0, np.inf))

constraints = [LinearConstraint(csr_matrix(coefs), lower, upper) for coefs, lower, upper in rows]
start = time.perf_counter()
found = milp(cost, constraints=constraints, integrality=np.arange(len(cost)) < whole, bounds=Bounds(0, 1),
             options={"mip_rel_gap": 0})
print(time.perf_counter() - start, found.fun)

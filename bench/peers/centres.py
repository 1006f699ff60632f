"""A baseline for the p-centre problem: row generation, with each set cover solved by HiGHS.

Usage: centres.py matrix|vertex|planar FILE P SECONDS

FILE holds float64 values: a square matrix of whole distances, or a pair of coordinates for each point.
It prints the seconds taken, the best value, and 1 if that is proved or else 0.
"""
import math
import random
import sys
import time

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_matrix
from scipy.spatial.distance import cdist


class OutOfTime(Exception):
    pass


def undominated(covers):
    """The columns of a boolean matrix that lie within no other."""
    first = {}
    for column, packed in enumerate(np.packbits(covers, axis=0).T):
        first.setdefault(int.from_bytes(packed.tobytes(), "big"), column)
    kept, through = [], {}
    for mask in sorted(first, key=lambda mask: -mask.bit_count()):
        if not mask or any(mask & other == mask for other in through.get(mask & -mask, ())):
            continue
        kept.append(first[mask])
        rest = mask
        while rest:
            lowest = rest & -rest
            through.setdefault(lowest, []).append(mask)
            rest ^= lowest
    return np.array(kept)


def cover(covers, p, deadline):
    """At most p columns that cover every row, or None."""
    left = deadline - time.perf_counter()
    if left < 0:
        raise OutOfTime
    kept = undominated(covers)
    ones = np.ones(len(kept))
    constraints = [LinearConstraint(csr_matrix(covers[:, kept].astype(float)), 1, np.inf), LinearConstraint(ones[None], 0, p)]
    result = milp(ones, integrality=ones, bounds=Bounds(0, 1), constraints=constraints,
                  options={"time_limit": max(1.0, left), "mip_rel_gap": 1.0})
    if result.status == 2:
        return None
    if result.x is None:
        raise OutOfTime
    return kept[result.x > 0.5]


def circle_centre(points):
    """The centre of the smallest enclosing circle, by randomised insertion."""
    order = [complex(*point) for point in points]
    random.Random(1).shuffle(order)
    centre, radius = order[0], 0.0

    def is_outside(z):
        return abs(z - centre) > radius * (1 + 1e-12)

    for i, a in enumerate(order):
        if not is_outside(a):
            continue
        centre, radius = a, 0.0
        for j, b in enumerate(order[:i]):
            if not is_outside(b):
                continue
            centre, radius = (a + b) / 2, abs(a - b) / 2
            for c in order[:j]:
                if is_outside(c):
                    u, v = b - a, c - a
                    centre = a + (abs(u) ** 2 * v - abs(v) ** 2 * u) / (u.conjugate() * v - u * v.conjugate())
                    radius = abs(centre - a)
    return centre.real, centre.imag


def crossings(points, radius):
    """The points, and where their circles cross."""
    apart = cdist(points, points)
    i, j = np.nonzero(np.triu((apart <= 2 * radius) & (apart > 0)))
    length = apart[i, j][:, None]
    across = (points[j] - points[i])[:, ::-1] * [1, -1] / length * np.sqrt(np.maximum(radius**2 - length**2 / 4, 0))
    middle = (points[i] + points[j]) / 2
    return np.r_[points, middle + across, middle - across]


def solve(kind, data, p, deadline):
    """The best value, and whether it is proved."""
    def from_points(rows):
        return data[rows] if kind == "matrix" else cdist(data[rows], data)

    def reach_of_cover(rows, radius):
        """The distances from the sites of a cover of the rows to all points, or None."""
        if kind != "planar":
            chosen = cover(from_points(rows) <= radius, p, deadline)
            return None if chosen is None else from_points(chosen)
        sites = crossings(data[rows], radius)
        chosen = cover(cdist(data[rows], sites) <= radius * (1 + 1e-10), p, deadline)
        return None if chosen is None else cdist(sites[chosen], data)

    rows, nearest = [0], from_points([0])[0]
    while len(rows) <= p:
        rows.append(int(nearest.argmax()))
        nearest = np.minimum(nearest, from_points(rows[-1:])[0])
    lower, upper, is_whole = 0.0, from_points(rows[:p]).min(0).max(), kind == "matrix"
    try:
        while True:
            top = upper - 1 if is_whole else upper * (1 - 1e-8)
            middle = math.floor((lower + upper) / 2) if is_whole else (lower + upper) / 2
            radius = top if upper - lower < 0.01 * upper else min(top, middle)
            while upper > radius:
                reach = reach_of_cover(rows, radius)
                if reach is None:
                    if radius >= top:
                        return upper, True
                    lower = radius + is_whole
                    break
                owners, nearest = reach.argmin(0), reach.min(0)
                for site in set(owners):
                    served = np.flatnonzero(owners == site)
                    worst = int(served[nearest[served].argmax()])
                    if nearest[worst] > radius and worst not in rows:
                        rows.append(worst)
                for _ in range(3 if kind == "planar" else 0):
                    reach = cdist([circle_centre(data[owners == site]) for site in set(owners)], data)
                    owners = reach.argmin(0)
                upper = min(upper, reach.min(0).max())
    except OutOfTime:
        return upper, False


def main():
    kind, path, p, seconds = sys.argv[1:]
    data = np.fromfile(path, "<f8")
    data = data.reshape(-1, math.isqrt(len(data)) if kind == "matrix" else 2)
    start = time.perf_counter()
    value, is_proved = solve(kind, data, int(p), start + float(seconds))
    print(time.perf_counter() - start, value, int(is_proved))


main()

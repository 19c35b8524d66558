"""Times the Python module on a file of little-endian f64 pairs.

usage: POINTS mst RUNS      prints the median seconds of batree.mst and of quitefastmst
       POINTS solve METHOD  prints the seconds of batree.solve at quick effort, and the weight
"""

import math
import statistics
import sys
import time

import numpy as np
from numpy.typing import NDArray

import batree


def mst(points: NDArray[np.float64], runs: str) -> tuple[float, float]:
    import quitefastmst

    ours, theirs = [], []
    for _ in range(int(runs)):
        start = time.perf_counter()
        _, lengths = batree.mst(points)
        middle = time.perf_counter()
        their_lengths = quitefastmst.mst_euclid(points)[0]
        theirs.append(time.perf_counter() - middle)
        ours.append(middle - start)
        if not math.isclose(lengths.sum(), their_lengths.sum(), rel_tol=1e-9):
            sys.exit(f"the peer's MST weighs {their_lengths.sum()}, ours {lengths.sum()}")
    return statistics.median(ours), statistics.median(theirs)


def solve(points: NDArray[np.float64], method: str) -> tuple[float, float]:
    # The Rust call is timed in a process whose code and heap are warm, so this one is too.
    batree.solve(points, method=method, effort="quick")
    start = time.perf_counter()
    plan = batree.solve(points, method=method, effort="quick")
    return time.perf_counter() - start, plan.weight


def main(path: str, call: str, argument: str) -> None:
    points = np.fromfile(path, dtype="<f8").reshape(-1, 2)
    print(*{"mst": mst, "solve": solve}[call](points, argument))


main(*sys.argv[1:])

"""Progress, Ctrl-C, threads and forks."""

import multiprocessing
import signal
import sys
import threading
import time

import numpy as np
import pytest

import batree

# Left alone, a solve of these at thorough effort takes far longer than any test waits.
MANY = np.random.default_rng(3).random((20_000, 2))


def test_ctrl_c_from_another_thread_ends_a_solve():
    # Were the GIL held, the timer's thread could not even run.
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    start = time.monotonic()
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            batree.solve(MANY, effort="thorough", time_limit=60)
    finally:
        signal.signal(signal.SIGINT, earlier)
    assert time.monotonic() - start < 5


def test_progress_may_ask_for_the_best_so_far():
    seen = []

    def follow(progress):
        seen.append((progress, threading.current_thread()))
        raise StopIteration

    plan = batree.solve(MANY[:3000], effort="thorough", progress=follow)
    [(progress, thread)] = seen
    assert (progress.stage, thread) == ("search", threading.main_thread())
    assert progress.mst_weight == plan.mst_weight
    assert plan.weight <= progress.weight * (1 + 1e-9)
    assert plan.stopped == "interrupted"
    assert batree.check(plan)


def test_an_error_in_progress_is_raised():
    with pytest.raises(ZeroDivisionError):
        batree.solve(MANY[:3000], effort="thorough", progress=lambda _: 1 / 0)


def test_a_time_limit_and_a_hopeless_proof_are_told():
    with pytest.warns(batree.InputWarning, match="too many to hope"):
        plan = batree.solve(MANY[:3000], method="exact", time_limit=0)
    assert (plan.stopped, plan.optimal) == ("time-limit", False)


def test_a_small_plan_is_proved_optimal(points):
    exact = batree.solve(points[:8], method="exact", effort="quick")
    bounded = batree.solve(points[:8], method="paper", bound=True)
    assert exact.optimal
    assert exact.mst_weight < bounded.lower_bound <= exact.weight * (1 + 1e-9)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks safely")
@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_the_child_of_a_fork_can_solve():
    here = batree.solve(MANY, method="paper")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        there = pool.apply_async(batree.solve, [MANY], {"method": "paper"}).get(timeout=60)
    assert np.array_equal(here.links, there.links)

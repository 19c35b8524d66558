import pickle

import networkx as nx
import numpy as np
import pytest

import batree
from batree.paper import Run, tour


def pairs(links):
    return {frozenset(link) for link in links.tolist()}


def length(points, links):
    return np.linalg.norm(points[links[:, 0]] - points[links[:, 1]], axis=1).sum()


@pytest.mark.parametrize("seed", range(5))
def test_the_steps_lead_to_the_tree_of_solve(seed):
    points = np.random.default_rng(seed).random((40 + seed, 2))
    run, plan = Run(points), batree.solve(points, method="paper")
    steps = np.column_stack([run.path[:-1], run.path[1:]])
    assert np.array_equal(run.path, plan.path)
    assert pairs(run.matching) <= pairs(steps)
    assert length(points, run.matching) <= length(points, steps) / 2

    cones = {}
    for phase, advance in enumerate([run.phase_one, run.phase_two, run.phase_three], 1):
        advance()
        for site in np.flatnonzero(~np.isnan(run.azimuths())):
            assert run.cone(site).phase == cones.setdefault(site, phase)
            assert run.cone(site).azimuth == run.azimuths()[site]
    assert len(cones) == len(points)

    tree = run.tree()
    assert pairs(tree) == pairs(plan.links) <= pairs(run.transmission_graph())
    assert all(run.covers(a, points[b]) and run.covers(b, points[a]) for a, b in tree)
    assert length(points, tree) <= 2 * length(points, steps) <= 4 * plan.mst_weight


def test_a_path_of_ones_own():
    run = Run([(6, 1), (5, 1), (9, 9), (1, 0), (0, 0)], path=[4, 3, 1, 0])
    assert run.matching.tolist() == [[4, 3], [1, 0]]
    run.phase_one()
    cone = run.cone(4)
    assert (cone.orientation, cone.rule, cone.azimuth) == ("center", "first-condition", 90)
    assert run.cone(3) is None
    assert not run.covers(4, (-1, 0))
    assert nx.is_tree(nx.Graph(run.tree().tolist()))
    assert run.cone(2) is None


def test_the_zigzag_has_short_steps():
    line = np.array([(x, 0) for x in range(9)])
    assert np.abs(np.diff(tour(line, zigzag=True))).max() == 2
    assert np.abs(np.diff(tour(line))).max() == 1


@pytest.mark.parametrize("path", [[0, 5], [-1, 0], [], [[0, 1]], [0, 1, 0]])
def test_a_bad_path_is_refused(line, path):
    with pytest.raises(batree.InputError, match="path"):
        Run(line, path)


def test_a_copy_of_a_run_stays_at_its_phase(points):
    run = batree.paper.Run(points)
    run.phase_one()
    copy, azimuths = pickle.loads(pickle.dumps(run)), run.azimuths()
    tree = run.tree()
    assert np.array_equal(copy.azimuths(), azimuths, equal_nan=True)
    assert np.array_equal(copy.tree(), tree)

"""Points in, and arrays out."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import batree

GRID = np.array([[0, 0], [3, 4], [9, 1], [5, 9], [12, 7], [1, 11]])


def misaligned(array):
    return np.frombuffer(b"\0" + array.astype(float).tobytes(), offset=1).reshape(-1, 2)


@pytest.mark.parametrize(
    "convert",
    [
        *(
            lambda a, kind=kind: a.astype(kind)
            for kind in ["u1", "i2", "f2", "f4", "g", ">f8", "O"]
        ),
        lambda a: np.asfortranarray(a, dtype=float),
        lambda a: np.repeat(a.astype(float), 2, axis=1)[:, ::2],
        lambda a: a[::-1].astype(float)[::-1],
        lambda a: a.tolist(),
        lambda a: zip(*a.T, strict=True),
        lambda a: [(Fraction(x), Fraction(y)) for x, y in a.tolist()],
        np.ma.array,
        memoryview,
        misaligned,
    ],
)
def test_any_array_like_is_read_alike(convert):
    plan = batree.solve(convert(GRID), method="paper")
    assert np.array_equal(plan.points, GRID)
    assert np.array_equal(plan.links, batree.solve(GRID.astype(float), method="paper").links)


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        ([], "no sites"),
        (None, r"shape \(n, 2\)"),
        (GRID.T, "transpose"),
        (np.zeros((3, 3)), r"not \(3, 3\)"),
        ([[0, 0], [1]], "array of numbers"),
        ([["a", "b"]], "real numbers"),
        (GRID * 1j, "real numbers"),
        ([[0, 0], [1, np.nan]], "site 1: the coordinate NaN"),
        (np.ma.masked_equal(GRID, 4), "site 1: the coordinate NaN"),
        ([[0, 0], [1e60, 0]], "limit of 1e50"),
        ([[0, 0], [10**400, 0]], "too large"),
    ],
)
@pytest.mark.parametrize("call", [batree.solve, batree.mst, batree.sweep, batree.paper.Run])
def test_bad_points_are_refused(call, points, cause):
    with pytest.raises(batree.InputError, match=cause):
        call(points)


def test_the_arrays_describe_a_valid_tree(points):
    plan = batree.solve(points, angle=90, effort="quick")
    assert (plan.links.dtype, plan.links.shape) == (np.int64, (29, 2))
    assert nx.is_tree(nx.Graph(plan.links.tolist()))
    for here, there in (plan.links.T, plan.links.T[::-1]):
        east, north = (points[there] - points[here]).T
        off_axis = (np.degrees(np.arctan2(east, north)) - plan.azimuths[here] + 180) % 360 - 180
        assert np.abs(off_axis).max() <= 45 + 1e-9
        assert np.allclose(np.hypot(east, north), plan.lengths)
    assert plan.mst_weight <= plan.lower_bound <= plan.weight == pytest.approx(plan.lengths.sum())
    with pytest.raises(ValueError, match="read-only"):
        plan.links[0] = 0


def test_the_mst_is_that_of_networkx(points):
    points[7] = points[3]
    links, lengths = batree.mst(points)
    complete = nx.complete_graph(len(points))
    for a, b in complete.edges:
        complete[a][b]["weight"] = np.linalg.norm(points[a] - points[b])
    assert nx.is_tree(nx.Graph(links.tolist()))
    assert np.allclose(lengths, [complete[a][b]["weight"] for a, b in links])
    assert lengths.sum() == pytest.approx(nx.minimum_spanning_tree(complete).size("weight"))


def test_one_site_has_no_link():
    plan = batree.solve([(1, 2)])
    assert plan.links.shape == batree.mst([(1, 2)])[0].shape == (0, 2)
    assert np.isnan(plan.azimuths[0])


def test_arrays_may_be_on_the_earth():
    equator = np.array([[10, 0], [11, 0]])
    degree = pytest.approx(6_378_137 * np.pi / 180)
    assert batree.mst(equator, coords="geographic")[1][0] == degree
    assert batree.solve(equator[:, ::-1], axis_order="lat-lon").weight == degree
    # A zone's false easting is on its central meridian.
    plan = batree.solve([(500_000, 0), (500_000, 1000)], crs=32631, ids=["a", "b"])
    assert (plan.coords, plan.ids) == ("geographic", ("a", "b"))
    assert plan.points[0] == pytest.approx([3, 0])
    assert plan.weight == pytest.approx(1000 / 0.9996)

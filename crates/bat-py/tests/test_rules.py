from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import batree

STAR = [(0, 1), (0, 2), (0, 3), (0, 4)]


def linked(plan):
    return sorted(tuple(sorted(link)) for link in plan.links.tolist())


def in_a_file(pairs):
    Path("pairs.csv").write_text("from,to\n" + "".join(f"{a},{b}\n" for a, b in pairs))
    return Path("pairs.csv")


@pytest.mark.parametrize(
    "convert",
    [
        list,
        set,
        np.uint8,
        np.float32,
        nx.Graph,
        nx.MultiDiGraph,
        in_a_file,
        lambda pairs: nx.Graph(pairs).edges,
        lambda pairs: np.array(pairs).astype(str),
        lambda pairs: nx.relabel_nodes(nx.Graph(pairs), str),
        lambda pairs: [*pairs, (2, 2), (1, 0)],
    ],
)
def test_pairs_come_in_any_form(line, convert):
    assert linked(batree.solve(line, links=convert(STAR), effort="quick")) == STAR


def test_a_graph_may_have_tuples_for_nodes():
    grid = nx.grid_2d_graph(3, 3)
    plan = batree.solve(list(grid), ids=grid, links=grid, antennas=2, effort="quick")
    assert plan.lengths.tolist() == [1] * 8


def test_a_number_that_could_be_an_id_gets_a_warning(line):
    with pytest.warns(batree.InputWarning, match="gateway: numbers are taken as indices"):
        batree.solve(line, ids=range(1, 6), gateway=1)
    for gateway, site in [("1", 0), (np.array([1]), 1)]:
        assert batree.solve(line, ids=range(1, 6), gateway=gateway).gateways.tolist() == [site]


def test_pairs_are_forbidden_and_required(line):
    plan = batree.solve(line, antennas=2, forbid=[(1, 0)], require=[(4, 0)], effort="quick")
    assert (0, 4) in linked(plan)
    assert (0, 1) not in linked(plan)
    grown = batree.solve([*line, (5, 0)], antennas=2, require=plan, effort="quick")
    assert set(linked(plan)) < set(linked(grown))
    assert batree.solve(line, links=[], forbid=[]).parts == 5


def test_a_required_link_overrides_with_a_warning_at_the_callers_line(line):
    with pytest.warns(batree.InputWarning, match="out of range: 0 – 4") as caught:
        batree.solve(line, max_range=1, require=[(0, 4)], effort="quick")
    assert caught[0].filename == __file__


def test_pairs_with_an_unknown_id_may_be_skipped(line):
    with pytest.warns(batree.InputWarning, match='links: skipped line 2: .* id "x"'):
        plan = batree.solve(line, links=[("0", "1"), ("0", "x")], skip_invalid=True)
    assert linked(plan) == [(0, 1)]


def test_each_site_may_have_its_own_antennas(line):
    angles, antennas = [10, 180, np.nan, 10, 10], [1, 1, 2, 2, None]
    plan = batree.solve(line, angles, antennas=antennas, max_range=1)
    assert (plan.connected, plan.extra_antennas) == (True, 2)
    assert plan.angles.tolist() == [10, 180, 120, 10, 10]
    assert plan.antenna_azimuths[2].tolist() == [90, 270]
    towards_3 = linked(plan).index((2, 3))
    aims = plan.antenna_azimuths[plan.links, plan.link_antennas]
    assert sorted(aims[towards_3]) == [90, 270]


@pytest.mark.parametrize(
    "gateway", [0, np.int8(0), "0", [0], np.arange(5) == 0, [1, 0, 0, np.nan, 0]]
)
def test_unreached_sites_are_explained(line, gateway):
    plan = batree.solve(line, 180, max_range=1, gateway=gateway, max_hops=2)
    assert (plan.connected, plan.unreached, plan.gateways.tolist()) == (False, 2, [0])
    assert plan.hops.tolist() == [0, 1, 2, -1, -1]
    assert {(it.cause, it.proved) for it in plan.reasons} == {("hop-limit", True)}
    assert sorted(site for it in plan.reasons for site in it.sites) == [3, 4]
    assert "no path to a gateway is within 2 hops" in str(plan)
    assert "2 unreached" in repr(plan)


def test_the_range_that_would_help_does(line):
    sites = [*line, (11, 0)]
    plan = batree.solve(sites, 180, max_range=1)
    assert (plan.labels.tolist(), plan.reasons[0].sites) == ([0, 0, 0, 0, 0, 1], (5,))
    assert "a link from 5 to 4" in plan.reasons[0].help
    assert batree.solve(sites, 180, max_range=plan.reasons[0].max_range).connected


def test_heights_by_site_are_those_of_a_column(valley, terrain):
    rows = valley.read_text().splitlines()
    heights = 5.0 + np.arange(len(rows) - 1)
    table = [f"{row},{cell}" for row, cell in zip(rows, ["mast", *heights], strict=True)]
    Path("masts.csv").write_text("\n".join(table))
    sites, rules = batree.read("masts.csv"), {"terrain": [terrain], "effort": "quick"}
    plan = batree.solve(sites, height=heights, **rules)
    assert plan.to_bytes() == batree.solve(sites, height_column="mast", **rules).to_bytes()
    assert np.array_equal(plan.heights, heights)
    assert plan.clearances.min() >= 0
    assert np.isfinite(plan.grounds).all()

    assert batree.check(plan).unchecked == ("terrain",)
    assert batree.check(plan, terrain=terrain)
    assert "blocked" in batree.check(plan, terrain=terrain, height=0).faults[0]
    assert batree.load(plan.to_bytes(), terrain=terrain).to_bytes("svg") == plan.to_bytes("svg")
    Path("masts.csv").unlink()
    with pytest.raises(batree.InputError, match="read it again"):
        batree.solve(sites, height_column="mast", **rules)


def test_check_takes_the_pairs_again(line):
    plan = batree.solve(line, links=STAR)
    assert batree.check(plan).unchecked == ("links",)
    report = batree.check(plan, links=nx.Graph(STAR))
    assert (bool(report), report.unchecked) == (True, ())
    assert "each link is permitted" in report.confirmed
    for stricter in [{"links": STAR[1:]}, {"forbid": STAR[:1]}, {"require": [(1, 2)]}]:
        assert len(batree.check(plan, **stricter).faults) == 1


def test_each_plan_of_a_sweep_has_its_own_reasons(line):
    plans = batree.sweep(line, 180, hops=[4, 1, 2], gateway=0, max_range=1)
    assert [(plan.max_hops, plan.unreached) for plan in plans] == [(1, 3), (2, 2), (4, 0)]
    assert "within 2 hops" in plans[1].reasons[0].why
    narrow, wide = batree.sweep(line, [90, 180], max_range=1)
    assert (narrow.reasons[0].cause, wide.reasons) == ("too-few-antennas", ())
    assert all(map(batree.check, [*plans, narrow, wide]))

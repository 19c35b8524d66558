"""Data frames, with and without geometries."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import batree


def paper(sites, **keywords):
    return batree.solve(sites, method="paper", **keywords)


@pytest.fixture
def frame(valley):
    return pd.read_csv(valley)


@pytest.fixture
def places(frame):
    geometry = gpd.points_from_xy(frame.longitude, frame.latitude)
    return gpd.GeoDataFrame(frame[["name"]], geometry=geometry, crs=4326)


def test_a_frame_gives_the_plan_of_its_file(valley, frame, places):
    expected = paper(valley)
    assert paper(frame).to_bytes() == paper(places).to_bytes() == expected.to_bytes()
    for unnamed in [frame[["latitude", "longitude"]], places.geometry]:
        plan = paper(unnamed)
        assert (plan.weight, plan.ids[:2]) == (expected.weight, ("0", "1"))
    assert paper(frame.assign(name="# " + frame.name)).ids[0] == "# Alder Ford"
    assert paper(frame, ids=frame.name.str.upper()).ids[0] == "ALDER FORD"


def test_plain_columns_are_an_array(points):
    for columns in [None, ["x", "y"], ["east", "north"]]:
        assert np.array_equal(paper(pd.DataFrame(points, columns=columns)).points, points)
    assert np.array_equal(paper(pd.DataFrame(points, columns=["y", "x"])).points, points[:, ::-1])


def test_columns_hold_rules(frame, places):
    uplink = (frame.index == 7).astype(int)
    for sites in [frame, places]:
        plan = batree.solve(sites.assign(uplink=uplink), gateway_column="uplink", effort="quick")
        assert plan.gateways.tolist() == [7]


@pytest.mark.parametrize("spell", [str, lambda crs: crs.to_wkt()])
def test_projected_geometries_stay_planar_unless_asked(places, spell):
    grid = places.to_crs(32630)
    grid = grid.set_crs(spell(grid.crs), allow_override=True)
    assert np.array_equal(paper(grid).points, grid.get_coordinates())
    converted = paper(grid, coords="geographic").points
    assert np.allclose(converted, places.get_coordinates(), rtol=0, atol=1e-8)


def test_degrees_are_not_taken_as_planar_in_silence(places):
    with pytest.warns(batree.InputWarning, match='look like degrees.*coords="geographic"'):
        paper(places.get_coordinates())
    with pytest.warns(batree.InputWarning, match="state no system"):
        paper(places.set_crs(None, allow_override=True))


def test_geopandas_takes_a_plan(places):
    features = gpd.GeoDataFrame.from_features(paper(places), crs=4326)
    assert features.kind.value_counts().to_dict() == {"site": 40, "wedge": 40, "link": 39}

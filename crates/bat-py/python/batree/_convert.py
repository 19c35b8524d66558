"""A plan for NetworkX and for GeoPandas."""

import json
from collections.abc import Iterator
from math import isnan
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import networkx

    from ._plan import Plan


def graph(plan: "Plan") -> "networkx.Graph":
    import networkx

    aims = plan.antenna_azimuths.tolist()
    nodes = _records(
        id=plan.ids,
        pos=map(tuple, plan.points.tolist()),
        azimuths=(tuple(aim for aim in row if not isnan(aim)) for row in aims),
        hops=plan.hops if len(plan.gateways) else None,
        ground=plan.grounds,
        height=plan.heights,
    )
    edges = _records(weight=plan.lengths, clearance=plan.clearances)
    made = networkx.Graph()
    made.add_nodes_from(enumerate(nodes))
    made.add_edges_from(
        (*ends, edge) for ends, edge in zip(plan.links.tolist(), edges, strict=True)
    )
    return made


def _records(**columns: object) -> Iterator[dict[str, Any]]:
    """A record for each row, without the columns that are None and without NumPy's scalars."""
    plain: dict[str, Any] = {
        name: column.tolist() if hasattr(column, "tolist") else column
        for name, column in columns.items()
        if column is not None
    }
    return (dict(zip(plain, row, strict=True)) for row in zip(*plain.values(), strict=True))


def features(plan: "Plan") -> dict[str, Any]:
    if plan.coords == "geographic":
        return dict(json.loads(plan.to_bytes("geojson")))
    # A GeoJSON file is for degrees alone, but GeoPandas takes any numbers.
    points, ids, found = plan.points.tolist(), plan.ids, []
    for site, aim in enumerate(plan.azimuths.tolist()):
        facts = {"name": ids[site], "index": site, "azimuth_deg": None if isnan(aim) else aim}
        found.append(_feature("site", facts, "Point", points[site]))
    for (a, b), length in zip(plan.links.tolist(), plan.lengths.tolist(), strict=True):
        facts = {"from": ids[a], "to": ids[b], "from_index": a, "to_index": b, "length": length}
        found.append(_feature("link", facts, "LineString", [points[a], points[b]]))
    return {"type": "FeatureCollection", "features": found}


def _feature(kind: str, facts: dict[str, Any], shape: str, coordinates: object) -> dict[str, Any]:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "properties": {"kind": kind} | facts, "geometry": geometry}

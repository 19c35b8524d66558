"""Prints a peer's pairs a second, and its share of clear ones, on a sample of pairs.

usage: RASTER SITES.csv HEIGHT_M GHZ SECONDS [SCRIPT]

The peer is GDAL's IsLineOfSightVisible, or the class Terrain of SCRIPT. Reading is not timed.
"""

import csv
import random
import runpy
import sys
import time
from collections.abc import Callable

Place = tuple[float, float]
Sees = Callable[[int, int], bool]


def by_gdal(path: str, places: list[Place], height: float) -> Sees:
    from osgeo import gdal

    gdal.UseExceptions()
    # A copy in memory is GDAL's fastest case.
    raster = gdal.Translate("", path, format="MEM")
    to_cells = gdal.InvGeoTransform(raster.GetGeoTransform())
    band = raster.GetRasterBand(1)
    ends = []
    for place in places:
        column, row = (int(value) for value in gdal.ApplyGeoTransform(to_cells, *place))
        ground = band.ReadRaster(column, row, 1, 1, buf_type=gdal.GDT_Float64)
        ends.append((column, row, memoryview(ground).cast("d")[0] + height))

    def sees(a: int, b: int, _owner: object = raster) -> bool:
        return bool(gdal.IsLineOfSightVisible(band, *ends[a], *ends[b]).is_visible)

    return sees


def by_script(script: str, path: str, places: list[Place], height: float, ghz: float) -> Sees:
    terrain = runpy.run_path(script)["Terrain"](path)
    return lambda a, b: bool(terrain.clearance(places[a], places[b], (height, height), ghz) >= 0)


def main(path: str, sites: str, height: str, ghz: str, seconds: str, script: str = "") -> None:
    with open(sites, encoding="utf-8") as file:
        places = [(float(row["lon"]), float(row["lat"])) for row in csv.DictReader(file)]
    if script:
        sees = by_script(script, path, places, float(height), float(ghz))
    else:
        sees = by_gdal(path, places, float(height))
    chance = random.Random(0)
    tested, clear, spent = 0, 0, 0.0
    while spent < float(seconds):
        pairs = [chance.sample(range(len(places)), 2) for _ in range(200)]
        start = time.process_time()
        clear += sum(sees(a, b) for a, b in pairs)
        spent += time.process_time() - start
        tested += len(pairs)
    print(tested / spent, clear / tested)


main(*sys.argv[1:])

"""`mst`."""

from typing import Unpack

from . import _native
from ._arrays import Floats, Indices
from ._keywords import Reading, flags, given, thread_count
from ._sites import AnySites, source


def mst(
    sites: AnySites, *, threads: int | None = None, **keywords: Unpack[Reading]
) -> tuple[Indices, Floats]:
    """The exact minimum spanning tree, which ignores the beam.

    `sites` are given as to `solve`. One that repeats a position hangs on the first site there.

    Returns:
        The links as an (n - 1, 2) array of indices, and their lengths: on the Earth, geodesic
        metres.
    """
    origin, reading = source(sites, given(keywords, Reading))
    return _native.mst(origin, flags(reading), thread_count(threads))

"""The sweep and the lookups on random bitmaps, under every rotation of a row."""

from types import SimpleNamespace

import numpy as np
import pytest

from covercert_verifier.core.arithmetic import ONE, add, div
from covercert_verifier.core.matrix import Matrix
from covercert_verifier.core.sieve import bands, bitmaps, sheets, survivors, sweep

from .geometry import field_of

LIVE = 7  # rows of each slab: a quartet and a part of one


@pytest.mark.parametrize(
    ("q", "r", "way"),
    [(q, 5, way) for q in (67, 263, 401, 512, 521, 787) for way in ("merged", "lone")] + [(787, 4, "merged")],
)
def test_exactly_the_marked_points_are_struck(q, r, way):
    """On slab i the second member has the scale i. The first keeps the scale 1, and so does their unit.

    A third member says nothing of any slab. As a second bundle it has the first one merged.
    """
    rng, zero, zech = np.random.default_rng(q), q - 1, Matrix(field_of(q), [[1]]).tables.zech
    stride, layers, slabs = bitmaps.row_bytes(q, r), 2 if r == 5 else 1, np.arange(q)
    marks = rng.integers(2, size=(2, layers * q + 1, q), dtype=np.uint8)
    size = marks.shape[1] * stride
    bundles = np.array([0, 2, 3] if way == "merged" else [0, 3])
    maps = sheets.Bitmaps(sweep.aligned(3 * size + 2 * sheets.MARGIN), size, stride, bundles)
    maps.of(2)[:] = 255
    for m in range(2):
        maps.of(m).reshape(-1, stride)[:, : (q + 7) // 8] = np.packbits(marks[m], axis=1, bitorder="little")
        if r == 4:
            bands.repeat_ends(maps.data, sheets.MARGIN + m * size, stride, zero)

    views = rng.integers(q, size=(3, 4, q + 16), dtype=np.int32)
    views[:, bitmaps.LAYER] %= layers
    views[0, bitmaps.SCALE], views[1, bitmaps.SCALE, :q] = ONE, slabs
    views[:, bitmaps.DY, 1] = views[0, bitmaps.DZ, 2] = views[2, bitmaps.SCALE] = zero
    views[1:, bitmaps.DZ] = views[0, bitmaps.DZ]
    rows = np.sort(rng.random((q, q)).argsort(axis=1)[:, :LIVE])
    dead = np.ones((q, 8 * stride), dtype=np.uint8)
    dead[slabs[:, None], rows] = 0

    y, z, clear = rows[:, :, None], np.arange(q), True
    for m in range(2):
        layer, scale, dy, dz = views[m, :, :q, None, None]
        u, w = add(y, dy, zero, zech), add(z, dz, zero, zech)
        clear &= (marks[m, q * layer + div(u, scale, zero), div(w, scale, zero)] == 0) | (scale == zero)
    places = (y << 16 | z).astype(np.int32)

    plan = SimpleNamespace(strip_bands=1, spare_points=places.size)
    dead = np.packbits(dead, axis=1, bitorder="little")
    ((counts, swept),) = sweep.sweep_slabs(dead, views, maps, None, plan, zech)
    left = clear | (w == zero) if way == "merged" else clear  # a merged bundle leaves z' = 0 unstruck
    assert (counts == left.sum(axis=(1, 2))).all()
    assert (swept[np.lexsort((swept, np.repeat(slabs, counts)))] == places[left]).all()

    points = survivors.Survivors(slabs, np.zeros((r - 2, q)), np.full(q, LIVE * q), places.flatten())
    for m in range(2):
        points.strike(maps.of(m), views[m], zech)
    assert (points.counts == clear.sum(axis=(1, 2))).all() and (points.places == places[clear]).all()

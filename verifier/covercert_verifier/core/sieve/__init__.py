"""The projection sieve: every hole at radius 3 in PG(3,q) or PG(4,q). docs/sieve.md gives the argument.

In the chosen basis a point is (s, y, z). The *slab* s is a point of PG(r-3,q), and holds a q x q grid of
*rows* y and *cells* z. The points with s = 0 form the *slab line*.

A point is *struck* only if a bitmap shows it on a plane of three columns. Whatever is not struck is a
*survivor*, and gets the complete test of ``combinations``. So a missing mark costs time and nothing else.

In reading order:

- ``frame``: the basis, and the slabs to visit.
- ``plan``: the advice of an untrusted planner, and its check.
- ``bitmaps``: the planes through one column, projected from it.
- ``survivors``: lists of points, struck one by one.
- ``grids``, ``bands`` or ``sheets``, and ``sweep``: whole slabs, struck in bulk by ``lanes``.
- ``engine``: from a range of slabs to its holes.
- ``shards``: ranges that are finished here, on a cluster or in an earlier run, and must join up.
"""

"""Every constant that trades one cost against another. None of them changes a result."""

# How far ahead to prefetch: too near and the kernel waits for memory, too far and lines are evicted.
ROWS_AHEAD = {32: 24, 64: 48}  # r = 4, by the bytes of a vector; AVX2 often comes with a smaller first cache
LOOKUPS_AHEAD = 64
# r = 5: rows that share the set-up for each of their vectors. They must stay in the first cache meanwhile.
ROWS_TOGETHER = 128

# r = 4: bundles take turns on a stage where the shared cache holds one bundle's bitmaps, and not all.
# The sizes are shares of that cache. A stage takes a fifth longer than a pass that never waits for memory.
ALL_FIT, BUNDLE_FITS = 0.65, 1.5
STAGED_VECTORS = (32,)  # with AVX-512, no gain has been measured
STAGED_SLABS, FEWEST_STAGED = 32, 8  # fewer slabs load each bundle more often, and more cost memory
STAGE_USES = 4  # so many batches repay the stage's fresh pages

# A further bundle costs a pass over every cell; it pays while more than this share of points is left.
DENSE_UNTIL = {32: {4: 7e-4, 5: 2.5e-3}, 64: {4: 7e-4, 5: 1.2e-3}}  # by the bytes of a vector
MOST_DENSE = {4: 18, 5: 64}  # centres in bundles, at most

# More tries find larger bundles, and delay the start.
BUNDLE_TRIES = 400  # sets of columns tried for each bundle
Q_PER_AXIS = 40  # r = 4 tries up to q / this y axes

# Rough costs in seconds, from which the sieve decides how many bitmaps to build.
MARK_SECONDS = {4: 0.5e-9, 5: 1.5e-9}  # one point of one line of a bitmap
LINE_SECONDS = 40e-9  # to work out such a line
BITMAP_SECONDS = 30e-6  # to call the kernels for one more bitmap
FRESH_BYTE_SECONDS = 8e-10  # one byte of memory that the system has to provide
PAIR_SECONDS = {4: 5e-9, 5: 8e-9}  # one pair of columns in the direct test
POINTS_PER_SECOND = {4: 3e10, 5: 4e9}  # the dense pass at its best, for the size of tasks
SWEEP_SECONDS = {4: 8e-11, 5: 5.5e-10}  # one point of a large space, all stages counted, for estimates

# A task returns to Python after about this long: the delay of Ctrl-C, against the cost of a call.
TASK_SECONDS = 0.05
# A sweep's early tasks are so many times longer: a bitmap stays in the cache for all their look-ups.
LONG_TASK = {4: 1, 5: 4}
# A round's dense pass ends so long after the round began. A kill loses a round; each builds some bitmaps.
ROUND_SECONDS = 20.0

# The default budget is the smaller of these. Beyond it, bitmaps are rebuilt rather than kept.
MOST_MEMORY = 7 * 10**9
SHARE_OF_FREE_MEMORY = 0.8
PROCESS_BYTES = 350 * 10**6  # the interpreter with its libraries, which a budget has to leave room for

# r = 5: with room for less than this share of the dense bitmaps, they take turns on a batch of slabs.
TAKE_TURNS_BELOW = 0.7

# Survivors that take less room than this many bitmaps are listed, and further bitmaps then share one
# buffer, which stays in the cache.
SHORT_LIST = 4
PIECE = 1 << 21  # survivors in one call: fewer cost calls, more cost memory
Q_PER_SURVIVOR = 10  # a slab with more than q / this survivors pays for tables of its projection
LOOKUP_POINTS = 500  # a survivor of the dense pass costs as much time as this many points

# Leximatrices. Spaces of so few points are marked before the sieve could be loaded, or compiled.
MARK_RATHER_THAN_LOAD = 35_000
MARK_RATHER_THAN_COMPILE = 3_000_000
# Work that NumPy does in less time than a kernel needs to be compiled (False), or loaded (True).
NUMPY_MARKS = {False: 5_000_000, True: 400_000}
SIFT_ARCS_FROM = {False: 2500, True: 1000}  # q
# The direct scan gives way to the sieve when it finds no hole in this many rows: a later
# change costs direct tests, an earlier one makes the first slabs crowded with survivors.
SCAN_ROWS = {4: 16, 5: 4}
SCAN_TESTS = 2000  # direct tests in one call; r = 4 strikes whole rows, and needs few
# Batches of slabs grow by this factor. Small ones bring new columns into the bitmaps sooner, but
# each update walks through every bitmap.
FIRST_BATCH = {4: 2, 5: 64}
BATCH_GROWTH = {4: 2, 5: 4}
ORDERED_SHARE = 40  # an inverse leximatrix with r = 4 changes to a faster frame after q / this slabs
# Smaller batches skip the direct test, since one new column may kill a whole slab. Only about
# SHARE_TESTED of their candidates is then ever tested.
THOROUGH_FROM = {4: 200, 5: 4000}
SHARE_TESTED = 0.2

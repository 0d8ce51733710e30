"""Every tuning constant, with its trade-off. No verdict depends on them, save "undecided"."""

# Scheduling
TASK_SECONDS = 0.05  # longer tasks waste less in Python; shorter ones balance threads and stop sooner
MOST_TASKS = 20_000  # caps the list of tasks of a search that watches the stop flag anyway
LONGEST_TASK = 2.0  # seconds; shorter tasks of the search for dependent columns lose less to a kill,
MOST_BEGINNINGS = 300_000  # but each is a list of columns, and the lists are held in memory
CHECKPOINT_SECONDS = 30.0  # more frequent checkpoints lose less work, and write more

# Budgets
MAX_SECONDS = 24 * 3600.0  # work estimated above this is not begun, unless the caller allows it
ATTEMPT_SECONDS = 1.0  # what a search that is out of reach gets, since it may be lucky
WITNESS_SECONDS = 10.0  # what likely holes get at least, if one of them would settle the radius
RECHECK_SECONDS = 300.0  # the most that sympy may be expected to spend on a hole
MEMORY_SHARE = 0.8  # of the free memory; the rest is for other programs
PROCESS_BYTES = 400 << 20  # Python, Numba, galois and sympy
SMALL_SECONDS = 0.02  # below this the exhaustive engine beats setting up the sieve
LOAD_SECONDS = 0.3  # loading compiled kernels from the cache
COMPILE = {"combinations": 1.0, "plane": 0.5, "sieve": 2.0}  # seconds of other work that are worth a compile
LUCK = 4  # a search that may end early first gets one such part of the time of a sure one
TABLE_BYTES = 64  # for each pair of elements, while the tables of the layers are built
SECANT_BYTES = 48  # for each secant of a plane
SECANT_ROUNDS = 3  # times q ln q secants are marked in a plane; fewer leave more points to the direct test

# Random points
PROBE_POINTS = 64  # tried before a full search, to refute a poor code at once
LIKELY_POINTS = 4  # points of a curve through the columns, tried before those
SAMPLE_POINTS = 256  # holes on which pulling a layer is tried out
TRIPWIRE_POINTS = 16  # rechecked in sympy after the sieve accepts

# Seconds for one step on one core. Those of the sieve are in sieve/tuning.py.
ENTRY = 2e-9  # one entry of one column in the direct test
PROJECTION_COLUMNS = 8  # each projection in it costs as much as so many further columns
CALL = 2e-5  # one turn of a loop in Python, with a few calls of NumPy or of a kernel
NUMPY_ENTRY = 2e-8  # one multiplication and addition in NumPy
WORD, WORD_ENTRY = 2.5e-9, 1.5e-10  # one listed codeword, and one of its entries
STEP, STEP_BLOCK = 4e-9, 8e-9  # one step of a layer, and one of its blocks unless the field is binary
PLACE = 2e-9  # looking at one point, for one layer
PLANE_MARK = 2e-9  # one secant in one row of a plane
SYMPY_SPAN = 4e-7  # one point against one span in sympy, if the products are remembered
SYMPY_ENTRY = {"prime": 4e-6, "extension": 6e-5}  # one multiplication and addition in sympy

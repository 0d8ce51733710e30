"""The sieve's tuning constants, each with its trade-off. No verdict depends on them, save "undecided"."""

# Ranges
SHARD_SECONDS = 2.0  # a range for a cluster: longer ones cost less to schedule, and more to lose
SHARDS = (16, 4096)  # the fewest and the most ranges
CHECKPOINT_SECONDS = 15.0  # how long survivors may wait in a checkpointed run; each emptying builds bitmaps

# Memory
MANY_SLABS = 10**7  # more are not even listed unless two bitmaps fit here, though workers might have room
MODEST_BYTES = 6 << 30  # the bitmaps stay within this, however much is free,
MODEST_DELAY = 1.1  # unless that would make the sieve so many times slower
SPARE_POINTS = 1 << 19  # survivors gathered before they are looked up,
BYTES_PER_POINT = 2  # or one for so many bytes of a bitmap: then most lookups find their line in the L3 cache
LONG_TASK_SECONDS = 0.5  # a task may grow so long to gather them, though Ctrl-C waits for it,
LONG_TASKS = 16  # while each thread still gets so many
LIST_BYTES = 1 << 30  # the most that is held for bitmaps that are not resident
LIST_PARTS = (4, 8, 16, 32)  # while bitmaps take turns the list gets one such part of memory, grids the rest
LARGEST_TURN = 24  # the most bitmaps in one turn
TURNS_GAIN = 1.2  # bitmaps take turns only if that should be so many times faster, as a hole shows later

# Bitmaps and bundles
CANDIDATES = 1024  # the most columns that may get a bitmap
BUNDLE_CANDIDATES = 512  # columns among which bundles are sought; the search is quadratic in it
LONE_SHARE = 0.8  # r = 5: a bundle with this share of the wanted members is swept alone, and needs no grids
SECANTS_PER_CELL = 6  # more secants than this many times a bitmap's worth add almost no marks
MOST_JOINED = 1500  # a structured code of up to so many columns may have all its secants marked
CACHE_BYTES = 24 << 20  # swept bitmaps beyond this are taken to come from main memory
EARLY_TESTS = (4, 32)  # one such part of a task may go to direct tests; the less if further bitmaps would pay

# The sample
SAMPLED_SECONDS = 0.003  # a shorter job is planned without one
SAMPLE_SHARE = 0.01  # of a job's time: a larger sample notices rarer points that few planes cover
SAMPLE_POINTS = (512, 1 << 16)  # the fewest and the most
CHOICE_SHARE = 0.5  # of the same, what choosing members may take: a structured code takes far longer anyway
CHOICE_POINTS = (384, 4096)  # the fewest and the most
CHOICE_COLUMNS = 192  # so many candidates are tried, however short the job
SURPRISE = 2.0  # a code is structured if so many times the predicted points survive
ANCHORS = 2  # columns through which the next bundle is sought, for r = 5
HYPERPLANES = 8  # the richest ones, tried as the next bundle

# Seconds for one step on one core. Only their ratios steer the sieve; estimates use them as they are.
ROW_BIT = {4: 4.5e-12, 5: 7e-12}  # one bit of a member's row, in the sweep
UNCACHED_BIT = {4: 8e-12, 5: 3e-12}  # what that bit costs more if it comes from main memory
BUNDLE_BIT = 1.6e-11  # one bit transposed and merged
TURN_BIT = 2.5e-11  # one bit of a block's grids, fetched and stored again
TABLE_ENTRY = 3e-10  # one row or cell of a slab, for one member or bundle
SURVIVOR = 6e-9  # listing one survivor
LOOKUP = {4: 5e-9, 5: 9e-9}  # one survivor against one bitmap
VISIT = 2e-8  # one slab, for one bitmap that looks its survivors up
MARK = {4: 1e-9, 5: 1.2e-9}  # one point of one secant
BITMAP_BYTE = 2e-10  # fresh memory
BITMAP = 6e-4  # setting one up

"""The threads, memory, progress callback and journal that a run may use."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from itertools import chain, islice
from threading import Event
from typing import TypeVar

import numpy as np

from . import limits
from .jit import Array, on_compile
from .jit.processor import CACHE_LINE
from .journal import Journal
from .sieve import tuning

Progress = Callable[[str, int, int], None]
Item = TypeVar("Item")
Result = TypeVar("Result")


class Workers:
    """``memory`` is what is left for the run's own arrays."""

    def __init__(
        self,
        threads: int | None = 1,
        memory: int | None = None,
        progress: Progress | None = None,
        journal: Journal | None = None,
    ) -> None:
        self.journal = journal or Journal()
        self.threads = threads or limits.cores()
        if memory is None:
            free = int(limits.free_memory() * tuning.SHARE_OF_FREE_MEMORY)
            memory = min(free, tuning.MOST_MEMORY)
        self.memory = memory - min(tuning.PROCESS_BYTES, memory // 2)
        self.progress: Progress = progress or (lambda stage, done, total: None)
        #: Bitmaps of finished sieves, by size. A fresh page from the system costs more than filling it.
        self.spare: dict[int, list[Array]] = defaultdict(list)
        self._table = np.empty(0, np.int64)
        self._compiling = Event()
        # Its threads start with the first tasks, and end when the run lets go of it.
        self._pool = ThreadPoolExecutor(
            self.threads, initializer=on_compile.set, initargs=(self._compiling.set,)
        )

    def table(self, rows: int, words: int) -> Array:
        """Scratch that starts a cache line. Each call reuses the last one's memory, and what it holds."""
        if self._table.size < rows * words + CACHE_LINE:
            self._table = np.empty(rows * words + CACHE_LINE, np.int64)
        return self._table[-self._table.ctypes.data % CACHE_LINE // 8 :][: rows * words].reshape(rows, words)

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """The results in order. Few tasks are queued at a time, so that Ctrl-C waits for few."""
        items = iter(items)
        first = list(islice(items, 2 * (self.threads > 1)))
        if len(first) < 2:
            yield from map(function, chain(first, items))
            return
        compiling = self._compiling
        queue: deque[Future[Result]] = deque()

        def oldest() -> Result:
            is_done = False
            while not is_done:
                is_done = bool(wait([queue[0]], tuning.TASK_SECONDS).done)
                if compiling.is_set():  # only this thread calls the progress callback
                    compiling.clear()
                    on_compile.get()()
            return queue.popleft().result()

        try:
            for item in chain(first, items):
                queue.append(self._pool.submit(function, item))
                if len(queue) > 3 * self.threads:
                    yield oldest()
            while queue:
                yield oldest()
        finally:
            wait([future for future in queue if not future.cancel()])

    def run(self, function: Callable[[Item], object], items: Iterable[Item]) -> None:
        deque(self.map(function, items), maxlen=0)

"""How threads, budgets, progress and task sizes enter the core.

The core imports nothing from the rest of the package. Plans and hints come in as arguments, and are checked
where they are used. All else comes through ``Resources``. Whatever its hooks return or raise, ``pieces``
covers the whole range, and ``map`` and ``fold`` take in the true result of every task or else raise.
"""

from __future__ import annotations

import itertools
import os
import queue
import threading
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, wait
from contextlib import closing, suppress
from typing import Any, TypeVar, final

Item = TypeVar("Item")
Result = TypeVar("Result")
#: ``distribute(task, ranges)`` runs ``task(range)`` elsewhere for each range, and yields the results.
Distribute = Callable[[Callable[[tuple[int, int]], Any], list[tuple[int, int]]], Iterable[Any]]

POLL_SECONDS = 0.1  # how often the waiting thread calls ``watch``
PARTING_SECONDS = 0.5  # how long abandoned tasks are waited for; it delays the answer to Ctrl-C
IDLE_SECONDS = 0.25  # how long a thread waits for further work


def _serve(tasks: queue.SimpleQueue[Any], function: Callable[..., Any], stop: Any) -> None:
    for item, future in iter(tasks.get, None):
        try:
            future.set_result(None if stop[0] else function(item, stop))
        except BaseException as error:
            future.set_exception(error)


#: Threads wait here for a while, since a small check would spend a tenth of its time starting new ones.
_IDLE: list[queue.SimpleQueue[Any]] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_IDLE.clear)


def _work(jobs: queue.SimpleQueue[Any]) -> None:
    while True:
        try:
            _serve(*jobs.get(timeout=IDLE_SECONDS))
            _IDLE.append(jobs)
        except queue.Empty:
            with suppress(ValueError):  # unless a job is on its way
                return _IDLE.remove(jobs)


def _hire(*job: Any) -> None:
    """Have a thread that does nothing else run ``_serve(*job)``."""
    try:
        jobs = _IDLE.pop()
    except IndexError:
        jobs = queue.SimpleQueue()
        threading.Thread(target=_work, args=(jobs,), daemon=True).start()
    jobs.put(job)


class Resources(ABC):
    """Of the hooks only ``recall`` is believed, and it returns nothing unless the user names a checkpoint."""

    threads: int
    memory: int  # bytes
    checkpointing: bool  # whether what is remembered is saved

    @abstractmethod
    def report(self, stage: str, done: int, total: int) -> None:
        """Show progress. May raise ``Undecided``, as ``watch`` does."""

    @abstractmethod
    def watch(self) -> None:
        """Called while tasks run. Raises ``Undecided`` to give them up."""

    @abstractmethod
    def afford(self, what: str, seconds: float, memory: int = 0) -> None:
        """Raise ``Undecided`` if work of this estimated cost on one core is out of reach."""

    @abstractmethod
    def task_count(self, seconds: float) -> int:
        """Into how many tasks to cut work of this estimated cost."""

    @abstractmethod
    def elsewhere(self) -> Callable[..., Resources]:
        """Return a function that can be pickled. A worker calls it, with its memory limit if it has one."""

    @abstractmethod
    def remember(self, key: str, state: Any) -> None:
        """Note finished work as JSON data or an array, without copying it. This is cheap."""

    @abstractmethod
    def recall(self, key: str) -> Any:
        """Return what an earlier run of the same check last noted under this key, or None."""

    @final
    def pieces(self, whole: range, seconds: float, at_least: int = 1) -> list[range]:
        """Cut a range whose work takes so many seconds into short tasks, in order."""
        step = max(1, -(-len(whole) // max(1, int(at_least), int(self.task_count(seconds)))))
        return [whole[start : start + step] for start in range(0, len(whole), step)]

    @final
    def map(self, function: Callable[[Item, Any], Result], items: Iterable[Item]) -> Generator[Result]:
        """Yield ``function(item, stop)`` for every item, in order, computed on other threads.

        This thread only waits, so Ctrl-C reaches it even while a kernel runs or compiles. ``stop[0]`` is
        set only when no further result will be yielded; long kernels watch it.
        """
        import numpy as np

        stop, remaining = np.zeros(1, dtype=np.int32), iter(items)
        tasks: queue.SimpleQueue[Any] = queue.SimpleQueue()
        futures: deque[Future[Result]] = deque()
        threads, workers = max(1, int(self.threads)), 0
        try:
            while True:
                for item in itertools.islice(remaining, 2 * threads - len(futures)):
                    futures.append(Future())
                    tasks.put((item, futures[-1]))
                    if workers < threads:
                        workers += 1
                        _hire(tasks, function, stop)
                if not futures:
                    return
                self.watch()
                while not wait([futures[0]], POLL_SECONDS).done:
                    self.watch()
                yield futures.popleft().result()
        finally:
            stop[0] = 1
            for _ in range(workers):
                tasks.put(None)
            wait(futures, PARTING_SECONDS)

    @final
    def fold(
        self,
        key: str,
        count: int,
        seconds: float,
        task: Callable[[range, Any], Result],
        merge: Callable[[Result, Result], Result],
        total: Result,
        enough: Callable[[Result], object] = lambda total: False,
    ) -> Result:
        """Merge ``task(span, stop)`` into ``total`` for spans that cover ``range(count)``, or until enough.

        The key tells this work from all other work of the check. Up to a colon, it names the stage.
        """
        done, total = self.recall(key) or (0, total)
        spans = [] if enough(total) else self.pieces(range(done, count), seconds)
        with closing(self.map(task, spans)) as results:
            for span, result in zip(spans, results, strict=True):
                total = merge(total, result)
                self.remember(key, [span.stop, total])
                self.report(key.partition(":")[0], span.stop, count)
                if enough(total):
                    break
        return total

"""Compiled kernels on disk, in the folder that Numba would use.

Numba's own cache misses an edit to a callee in another file, trusts a damaged file, and shares an index
between processes. Here each version of a kernel is one file, with a checksum. Its name holds a digest of
the kernel's module and of all that this imports. A file that cannot be used is compiled again.
"""

import hashlib
import os
import pickle
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core import caching, config, serialize
from numba.core.runtime import rtsys

from .processor import VECTOR

#: What to call when a kernel is about to be compiled.
on_compile: ContextVar[Callable[[], object]] = ContextVar("on_compile", default=lambda: None)


# Parsing every module would add a tenth of a second to each run.
_IMPORT = re.compile(r"^from (\.+)(\S*) import (\([^)]*|.*)", re.MULTILINE)


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


@cache
def _read(module: Path) -> tuple[str, list[Path]]:
    """A module's digest, and the modules that it imports from this package."""
    source, names = module.read_bytes(), []
    for dots, origin, imported in _IMPORT.findall(source.decode()):
        base = module.parents[len(dots) - 1].joinpath(*origin.split("."))
        names += [base / name for name in re.findall(r"\w+", imported)] + [base] * bool(origin)
    files = (file for name in names for file in (name.with_suffix(".py"), name / "__init__.py"))
    return _digest(source), [file for file in files if file.is_file()]


def reached_from(module: Path) -> list[Path]:
    """The module, and all that it imports from its package, directly or not."""
    reached = [module]
    for file in reached:
        reached += [other for other in dict.fromkeys(_read(file)[1]) if other not in reached]
    return reached


@cache
def source_digest(module: Path) -> str:
    """Changes with any edit that can reach the module's kernels."""
    return _digest("".join(_read(file)[0] for file in reached_from(module)).encode())


class Cache(caching.NullCache):
    """Takes the place of a dispatcher's cache."""

    def __init__(self, function: Any) -> None:
        self.function = function
        self.name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"
        self.source = None
        with suppress(OSError):  # without its source, a kernel is not kept
            self.source = source_digest(Path(function.__code__.co_filename))

    def _folder(self) -> Path | None:
        try:
            locator = caching.CompileResultCacheImpl(self.function).locator
        except RuntimeError:  # no folder is writable
            return None
        return Path(locator.get_cache_path()) if self.source else None

    def _file(self, signature: Any, codegen: Any) -> Path | None:
        tools = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__
        key = repr((signature, codegen.magic_tuple(), tools, config.BOUNDSCHECK, config.OPT, VECTOR))
        folder = self._folder()
        return folder and folder / f"{self.name}.{self.source}.{_digest(key.encode())}.nbc"

    def has_entries(self) -> bool:
        folder = self._folder()
        return folder is not None and any(folder.glob(f"{self.name}.{self.source}.*.nbc"))

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # only compiling needs the rest of Numba, which is slow to load
        if file := self._file(signature, context.codegen()):
            with suppress(OSError):
                checksum, _, data = file.read_bytes().partition(b"\n")
                if checksum == _digest(file.name.encode() + data).encode():
                    return numba.core.compiler.CompileResult._rebuild(context, *pickle.loads(data))
        on_compile.get()()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        file = self._file(signature, result.codegen)
        if file is None or result.library.has_dynamic_globals:
            return
        data = serialize.dumps(result._reduce())
        scratch = file.with_suffix(f".{os.urandom(6).hex()}.tmp")
        try:
            with suppress(OSError):  # a full disk only costs the next run time
                scratch.write_bytes(_digest(file.name.encode() + data).encode() + b"\n" + data)
                scratch.replace(file)
                for other in file.parent.glob(f"{self.name}.*.nbc"):
                    if not other.name.startswith(f"{self.name}.{self.source}."):
                        other.unlink()
        finally:
            with suppress(OSError):
                scratch.unlink()

"""How kernels are compiled and cached."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import inspect
import os
import pickle
import sys
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core import caching
from numba.core.serialize import dumps
from numba.extending import lower_builtin, type_callable

from .target import Kernel, drafted


def _source_digest() -> str:
    """Numba's cache notices neither an edit to a callee in another file nor bounds checking; this does."""
    setting = numba.config.BOUNDSCHECK, numba.__version__, llvmlite.__version__, sys.version
    digest = hashlib.sha256(repr(setting).encode())
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


_DIGEST = _source_digest()
_SWAP = threading.RLock()


def helper(function: Callable[..., Any], inline: bool = False) -> Any:
    """Let kernels call a function. In Python it stays as it is."""

    def typer(*kinds: Any) -> Any:
        return drafted(function, tuple(map(numba.types.unliteral, kinds)), inline).signature

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        draft = drafted(function, signature.args, inline)
        context.add_linking_libs([draft.library])
        return context.call_internal(builder, draft.fndesc, signature, values)

    typer.pysig = inspect.signature(function)  # type: ignore[attr-defined]
    type_callable(function)(lambda _: typer)
    lower_builtin(function, numba.types.VarArg(numba.types.Any))(lower)
    return function


inline = functools.partial(helper, inline=True)


class _Shelf:
    """A kernel's machine code on disk: one file for each signature and processor, headed by its checksum.

    A damaged file is passed over and then written anew, and a full disk costs only the next start.
    """

    def __init__(self, cache_path: str, filename_base: str, source_stamp: Any) -> None:
        self.folder, self.name = Path(cache_path), filename_base
        self.stamp = source_stamp, numba.__version__

    def _path(self, key: Any) -> Path:
        return self.folder / f"{self.name}.{hashlib.sha256(repr(key).encode()).hexdigest()[:16]}.nbc"

    def load(self, key: Any) -> Any:
        with contextlib.suppress(Exception):
            content = self._path(key).read_bytes()
            if content[:32] == hashlib.sha256(content[32:]).digest():
                stored_key, code = pickle.loads(content[32:])
                return code if stored_key == (key, self.stamp) else None
        return None

    def save(self, key: Any, code: Any) -> None:
        content, scratch = dumps(((key, self.stamp), code)), self.folder / f"{os.urandom(8).hex()}.tmp"
        with contextlib.suppress(OSError):
            scratch.write_bytes(hashlib.sha256(content).digest() + content)
            scratch.replace(self._path(key))
        with contextlib.suppress(OSError):
            scratch.unlink()

    def flush(self) -> None:
        for path in self.folder.glob(f"{self.name}.*.nbc"):
            path.unlink(missing_ok=True)

    def is_empty(self) -> bool:
        return not any(self.folder.glob(f"{self.name}.*.nbc"))


@contextlib.contextmanager
def _swapped(module: Any, name: str, substitute: Any) -> Iterator[None]:
    with _SWAP:
        original = getattr(module, name)
        try:
            setattr(module, name, substitute)
            yield
        finally:
            setattr(module, name, original)


def compiled_when_called(package: str) -> contextlib.AbstractContextManager[None]:
    """Around an import: what the package would compile at once and cache, it compiles at the first call."""

    def jit(*signatures: Any, **options: Any) -> Any:
        def declare(function: Callable[..., Any]) -> Any:
            if function.__module__.partition(".")[0] == package:
                return original(**options | {"cache": False})(function)
            return original(*signatures, **options)(function)

        is_eager = signatures and not callable(signatures[0])
        return declare if is_eager else original(*signatures, **options)

    original = numba.jit
    return _swapped(numba, "jit", jit)


#: Every kernel, with its shelf if it has one.
KERNELS: list[tuple[Any, _Shelf | None]] = []


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a serial function that releases the GIL, and cache it if some folder is writable."""
    function.__qualname__ += f"_{_DIGEST}"
    compiled: Any = function if numba.config.DISABLE_JIT else Kernel(function)
    shelf = None
    shelves = _swapped(caching, "IndexDataCacheFile", _Shelf)  # Numba's own files never heal
    with contextlib.suppress(RuntimeError, AttributeError), shelves:  # no folder, or no JIT
        compiled.enable_caching()
        shelf = compiled._cache._cache_file
    KERNELS.append((compiled, shelf))
    return compiled

"""Generate, verify and cite short linear covering codes over finite fields.

Each name is imported on first use, so that looking up a bound does not load the compiler.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from covercert.api import explain, generate, load, verify
    from covercert.catalogue import audit, bound, cite, plot, table
    from covercert.formats import certify, export
    from covercert.minimum import least

__version__ = "0.3.11"
__all__ = [
    "audit",
    "bound",
    "certify",
    "cite",
    "explain",
    "export",
    "generate",
    "least",
    "load",
    "plot",
    "table",
    "verify",
]

_HOMES = {
    **dict.fromkeys(("explain", "generate", "load", "verify"), "covercert.api"),
    **dict.fromkeys(("audit", "bound", "cite", "plot", "table"), "covercert.catalogue"),
    **dict.fromkeys(("certify", "export"), "covercert.formats"),
    "least": "covercert.minimum",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

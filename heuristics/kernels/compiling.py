"""How kernels are compiled and where they are cached."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from instances.evaluation import costs

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime a kernel cannot allocate, and does not count references to every array
# of a tuple at every call, which would take most of the search's time.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "no_rewrites": True,
}
_UNWRAPPED = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it with all that it calls."""
    folder, usual = _cache_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)
    try:
        options = {"cache": folder is not None, "no_cfunc_wrapper": True, **_OPTIONS}
        return cast(Function, numba.njit(**options)(function))
    finally:
        numba.config.CACHE_DIR = usual


def subroutine(function: Function) -> Function:
    """Compile a function that only kernels may call: it has no wrapper for Python."""
    return cast(Function, numba.njit(**_OPTIONS, **_UNWRAPPED)(function))


def inlined(function: Function) -> Function:
    """Like `subroutine`, for a small function in a hot loop."""
    return cast(Function, numba.njit(**_OPTIONS, **_UNWRAPPED, forceinline=True)(function))


@cache
def _cache_folder() -> Path | None:
    """The first writable place, under a name that changes with any kernel's source.

    numba itself notices a change only in the file of the function that it caches.
    """
    package = Path(__file__).parent.parent
    sources = [Path(costs.__file__), *sorted(package.glob("[kr]*/*.py"))]  # kernels, routers
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    for root in (numba.config.CACHE_DIR, package / "__pycache__", Path(home, "gotplan")):
        if root and _writable(folder := Path(root, f"kernels-{digest}")):
            return folder
    return None


def _writable(folder: Path) -> bool:
    if not folder.is_absolute() and folder.parts[0] == "~":
        return False  # there is no home
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True

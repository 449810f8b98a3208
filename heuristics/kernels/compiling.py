"""How kernels are compiled, specialised and cached.

There is one source. It is compiled up to three times, with `FLEET` and `WINDOWS` as constants, and
what a problem does not need is cut out before it costs any time to compile or to run.
"""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from enum import IntEnum
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.untyped_passes import DeadBranchPrune, InlineInlinables

from instances.evaluation import costs, segments

Function = TypeVar("Function", bound=Callable[..., Any])

FLEET: bool = False
"""In a kernel: whether there may be several trucks, shared drones, weights or parcels left out."""
WINDOWS: bool = False
"""In a kernel: whether there may be windows too."""


class Variant(IntEnum):
    """Each includes the ones before it."""

    PLAIN = 0
    FLEET = 1
    WINDOWS = 2


class _Pruning(CompilerBase):  # type: ignore[misc]
    """numba's pipeline, which without its slow rewrites would compile dead branches."""

    def define_pipelines(self) -> list[Any]:
        passes = DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(DeadBranchPrune, InlineInlinables)
        passes.finalize()
        return [passes]

    def compile_extra(self, function: Any) -> Any:
        """A kernel is optimised as a whole, so doing the same to each of its parts wastes time."""
        config = numba.config
        usual = config.OPT, config.LOOP_VECTORIZE
        if self.state.flags.no_cpython_wrapper:
            config.OPT, config.LOOP_VECTORIZE = type(config.OPT)(1), False
        else:
            config.LOOP_VECTORIZE = function.__name__ == "_count_differences"
        try:
            return super().compile_extra(function)
        finally:
            config.OPT, config.LOOP_VECTORIZE = usual


# Without numba's runtime a kernel cannot allocate, and does not count references to every array
# of a tuple at every call, which would take most of the search's time.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "no_rewrites": True,
    "no_cfunc_wrapper": True,
    "pipeline_class": _Pruning,
}
_INLINED = {"no_cpython_wrapper": True, "forceinline": True}


def kernel(function: Function) -> Function:
    """Mark a function that Python calls, through `compiled`. It is cached with its callees."""
    vars(function)["options"] = {"cache": True}
    return function


def subroutine(function: Function) -> Function:
    """Mark a function that is too large to inline, as every other one that kernels call is."""
    vars(function)["options"] = {"no_cpython_wrapper": True}
    return function


def pasted(function: Function) -> Function:
    """Mark a function with one caller, as whose part it is compiled.

    Each level of calls compiles all that lies below it again, so this saves seconds.
    """
    vars(function)["options"] = {"inline": "always"}
    return function


def compiled(function: Function, variant: Variant = Variant.PLAIN) -> Function:
    """A kernel's machine code for one variant."""
    return cast(Function, _namespace(function.__module__, variant)[function.__name__])


@cache
def _namespace(module: str, variant: Variant) -> dict[str, Any]:
    """A copy of a module's globals, with the variant's constants and its compiled functions."""
    source = vars(sys.modules[module])
    namespace = source | {"FLEET": variant >= Variant.FLEET, "WINDOWS": variant >= Variant.WINDOWS}
    for name, item in source.items():
        if not isinstance(item, FunctionType) or item.__module__ == __name__:
            continue
        if item.__module__ == module:
            copy = FunctionType(item.__code__, namespace, name)
            copy.__qualname__ = f"{name}_{variant.name}"  # this names its symbol and its cache file
            namespace[name] = _lazily_compiled(copy, vars(item).get("options", _INLINED))
        elif item.__module__.startswith(("heuristics.", "instances.evaluation.")):
            namespace[name] = compiled(item, variant)
    return namespace


def _lazily_compiled(function: FunctionType, options: dict[str, Any]) -> Any:
    folder, usual = _cache_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)
    try:
        return numba.njit(**_OPTIONS | options | ({} if folder else {"cache": False}))(function)
    finally:
        numba.config.CACHE_DIR = usual


@cache
def _cache_folder() -> Path | None:
    """The first writable place, under a name that changes with any kernel's source.

    numba itself notices a change only in the file of the function that it caches.
    """
    package = Path(__file__).parent.parent
    rules = [Path(costs.__file__), Path(segments.__file__)]
    sources = [*rules, *sorted([*package.glob("kernels/*.py"), *package.glob("routers/*.py")])]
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

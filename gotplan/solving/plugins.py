"""A user's own function, named as `module:function`."""

import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from instances.common.errors import InputError, failure_of


def load_function(reference: str, role: str) -> Callable[..., Any]:
    """The function in a module of the working folder, a `.py` file or an installed module."""
    module_name, _, name = reference.rpartition(":")
    try:
        module = _module(module_name, Path.cwd())
    except Exception as error:  # whatever the user's module raises is the user's to see
        cause = failure_of(error)
        raise InputError(f'{role} "{reference}": cannot import "{module_name}": {cause}') from error
    function: Callable[..., Any] | None = getattr(module, name, None)
    if not callable(function):
        raise InputError(f'{role} "{reference}": "{module_name}" has no function "{name}"')
    return function


@cache
def _module(name: str, folder: Path) -> ModuleType:
    if name.endswith(".py"):
        folder, name = (folder / name).parent, Path(name).stem
    top = name.partition(".")[0]
    # Last on the path, the folder lends the module its neighbours and hides nothing installed.
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
    local = PathFinder.find_spec(top, [str(folder)])
    # A mere folder of that name, such as a project's checkout, gives way to what is installed.
    if local is None or (local.origin is None and not _holds(folder, name)):
        return import_module(name)
    # Inside a package of its own, the user's `heuristics.py` cannot clash with gotplan's.
    package = ModuleSpec(f"_gotplan_plugins_{abs(hash(folder))}", None, is_package=True)
    package.submodule_search_locations = [str(folder)]
    sys.modules.setdefault(package.name, module_from_spec(package))
    return import_module(f"{package.name}.{name}")


def _holds(folder: Path, module: str) -> bool:
    path = folder.joinpath(*module.split("."))
    return path.with_suffix(".py").is_file() or (path / "__init__.py").is_file()

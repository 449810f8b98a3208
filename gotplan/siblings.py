"""Keeping a user's own `heuristics.py` or `instances/` from standing in for gotplan's packages."""

import sys
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path

_SIBLINGS = ("instances", "formulations", "heuristics")


def claim_siblings() -> None:
    """Import the packages installed beside this one, whatever comes before them on the path."""
    for name in _SIBLINGS:
        spec = PathFinder.find_spec(name, [str(Path(__file__).parent.parent)])
        if spec is None or spec.loader is None or spec.origin is None:
            continue  # an unusual install, left to Python's own search
        if name not in sys.modules:
            sys.modules[name] = module_from_spec(spec)
            spec.loader.exec_module(sys.modules[name])
        elif not Path(spec.origin).samefile(getattr(sys.modules[name], "__file__", None) or "."):
            raise ImportError(f"gotplan has a package {name!r}, so rename {sys.modules[name]!r}")

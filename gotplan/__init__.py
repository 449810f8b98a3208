"""Plan parcel delivery by trucks and their drones under restricted airspace.

`__init__.pyi` lists the public API. Each name is imported on first use, so that the command starts
fast. lazy-loader reads such stubs too, but cannot reach names in the packages beside this one.
"""

import ast
from importlib import import_module
from pathlib import Path

from gotplan.siblings import claim_siblings

claim_siblings()

_HOME = {
    name.name: str(line.module)
    for line in ast.parse(Path(__file__).with_suffix(".pyi").read_bytes()).body
    if isinstance(line, ast.ImportFrom)
    for name in line.names
}
__all__ = sorted(_HOME)


def __getattr__(name: str) -> object:
    if name not in _HOME:
        raise AttributeError(f"module 'gotplan' has no attribute {name!r}")
    return getattr(import_module(_HOME[name]), name)


def __dir__() -> list[str]:
    return __all__

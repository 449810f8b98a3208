"""A fingerprint of a user's function with all that it refers to, the same in every process.

A pickle will not do: it holds imported functions by name only, and sets in an order that varies.
"""

import dis
import hashlib
import sys
import sysconfig
from collections import ChainMap
from collections.abc import Iterator, MutableMapping
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

_ATOMS = (type(None), bool, int, float, complex, str, bytes)
_OURS = ("gotplan", "instances", "heuristics", "formulations")
_LIBRARIES = [sysconfig.get_path(kind) for kind in ("stdlib", "purelib", "platlib")]

_Seen = MutableMapping[int, tuple[int, Any]]


def fingerprint(value: Any, seen: _Seen | None = None) -> str:
    """It follows closures, globals, defaults, attributes and the user's own modules."""
    seen = {} if seen is None else seen
    found, waiting, count = hashlib.sha256(), [value], 0
    while waiting:
        item = waiting.pop()
        if type(item) in _ATOMS:
            found.update(f"{hex(item) if type(item) is int else ascii(item)};".encode())
        elif id(item) in seen:
            found.update(f"@{seen[id(item)][0]};".encode())
        else:
            if type(item) is not tuple:  # whether equal tuples are one object is Python's choice
                seen[id(item)] = (count := count + 1), item  # held, so that its id stays its own
            parts = _parts(item, seen)
            found.update(f"{type(item).__name__}:{len(parts)};".encode())
            waiting += parts
    return found.hexdigest()


def _parts(item: Any, seen: _Seen) -> list[Any]:
    if type(item) in (list, tuple):
        return list(item)
    if type(item) is dict:
        return list(item.items())
    if isinstance(item, set | frozenset):
        return sorted(fingerprint(member, ChainMap({}, seen)) for member in item)
    if isinstance(item, FunctionType):
        return _function_parts(item)
    if isinstance(item, CodeType):
        return [item.co_code, item.co_names, item.co_consts]
    if isinstance(item, ModuleType):
        return [_source_of(vars(item)) if _is_users(vars(item)) else item.__name__]
    if isinstance(item, type):
        return _class_parts(item)
    if isinstance(item, property):
        return [item.fget]
    with suppress(Exception):  # a compiled or cached function, or a static method
        return [item.__wrapped__]
    with suppress(Exception):  # whatever an object raises that cannot be pickled
        reduced = item.__reduce_ex__(4)
        if isinstance(reduced, str):
            return [reduced]
        return [*reduced[:3], *(list(items or ()) for items in reduced[3:5])]
    return [type(item), getattr(item, "__dict__", None)]


def _function_parts(function: FunctionType) -> list[Any]:
    parts: list[Any] = [function.__qualname__]
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # not yet assigned
            parts.append(cell.cell_contents)
    if not _is_users(function.__globals__):
        return [function.__module__, *parts]
    steps = list(_instructions(function.__code__))
    names = [step.argval for step in steps if step.opcode in dis.hasname]
    read = (step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"))
    parts += [function.__globals__[name] for name in read if name in function.__globals__]
    for step in steps:
        if step.opname == "IMPORT_NAME":
            with suppress(ImportError, ValueError):
                spec = find_spec(step.argval.partition(".")[0])
                module = {"__name__": step.argval, "__file__": spec and spec.origin}
                parts.append(_source_of(module) if _is_users(module) else None)
    modules: list[ModuleType] = []
    for part in parts:  # which grows, for `package.module.VALUE`
        if isinstance(part, ModuleType) and _is_users(vars(part)) and part not in modules:
            modules.append(part)
            parts += [vars(part)[name] for name in names if name in vars(part)]
    defaults = [function.__defaults__, function.__kwdefaults__, vars(function)]
    return [function.__code__, *defaults, *parts]


def _class_parts(kind: type) -> list[Any]:
    module = sys.modules.get(kind.__module__)
    if module and not _is_users(vars(module)):
        return [kind.__module__, kind.__qualname__]
    # Python keeps records of its own on a class, and adds to them when one is pickled.
    own = [
        (name, value)
        for name, value in vars(kind).items()
        if isinstance(value, FunctionType) or not name.startswith(("__", "_abc_"))
    ]
    return [kind.__qualname__, kind.__bases__, *own]


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _instructions(inner)


def _is_users(module: dict[str, Any]) -> bool:
    """Whether a module with these globals is neither gotplan's nor an installed library."""
    package, file = str(module.get("__name__")).partition(".")[0], str(module.get("__file__"))
    installed = any(map(Path(file).is_relative_to, _LIBRARIES)) or "site-packages" in file
    return not (installed or package in _OURS or package in sys.stdlib_module_names)


def _source_of(module: dict[str, Any]) -> bytes | None:
    try:
        return Path(module["__file__"]).read_bytes()
    except (KeyError, TypeError, OSError):
        return None

"""The methods of a batch, each with its router and options, under a label."""

import inspect
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import Field

from gotplan.batch.inputs.fingerprint import fingerprint
from gotplan.batch.paths import digest
from gotplan.solving.methods import METHODS, method_for
from gotplan.solving.plugins import load_function
from instances.common.errors import InputError
from instances.data.fields import Flag, Record
from instances.data.validation import validated

Methods = str | Iterable[str] | Mapping[str, str | Mapping[str, Any]]

_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")
_OPTION = re.compile(r"\s*([\w-]+)\s*=\s*([^,\[\]]*?)\s*(?:,|$)")
_WITH_OPTIONS = re.compile(r"([^\[\]]+)(?:\[([^\[\]]*)\])?")
_COMMA_OUTSIDE_BRACKETS = re.compile(r",(?![^\[]*\])")


class Variant(Record):
    """What a method's runs pass to `solve`, besides the batch's limits."""

    method: str = "ga"
    router: str | Callable[..., Any] | None = None
    bound: Flag = False
    options: dict[str, Any] = Field(default_factory=dict)

    def described(self) -> dict[str, Any]:
        """As JSON data, with a fingerprint of the user's own code, so that an edit is noticed."""
        router = self.router
        if callable(router):
            router = getattr(router, "__qualname__", type(router).__name__)
        own = {"values": fingerprint([self._own_functions(), self.options])}
        return {
            "method": self.method,
            "router": router,
            "bound": self.bound,
            "options": {
                name: _ADDRESS.sub("", str(value)) for name, value in sorted(self.options.items())
            },
            "code": [digest(_source(part)) for part in self._own_code()],
        } | (own if self.has_own_code else {})

    @property
    def has_own_code(self) -> bool:
        return bool(self._own_parts())

    def local_files(self) -> dict[str, bytes]:
        """The user's modules that lie in the working folder, by their paths within it."""
        modules = (inspect.getmodule(part) for part in self._own_code())
        paths = [Path(file) for module in modules if (file := getattr(module, "__file__", None))]
        return {
            path.relative_to(Path.cwd()).as_posix(): path.read_bytes()
            for path in paths
            if path.is_relative_to(Path.cwd())
        }

    def _own_code(self) -> list[Any]:
        """A named function's whole module, since it may call others there; or the callable."""
        pairs = zip(self._own_parts(), self._own_functions(), strict=True)
        return [part if callable(part) else inspect.getmodule(function) for part, function in pairs]

    def _own_functions(self) -> list[Any]:
        parts = self._own_parts()
        return [part if callable(part) else load_function(part, "method") for part in parts]

    def _own_parts(self) -> list[Any]:
        parts = (self.method, self.router)
        return [part for part in parts if part and (callable(part) or ":" in part)]


def variants_of(methods: Methods) -> dict[str, Variant]:
    """The methods by label. One that cannot run is refused now, and not once for each run."""
    if isinstance(methods, str):
        methods = filter(str.strip, _COMMA_OUTSIDE_BRACKETS.split(methods))
    if not isinstance(methods, Mapping):
        methods = {text.strip(): text for text in methods}
    if not methods:
        raise InputError("methods: name at least one")
    variants = {
        label: validated(
            Variant, _parsed(given) if isinstance(given, str) else given, f'method "{label}"'
        )
        for label, given in methods.items()
    }
    for each in variants.values():
        method_for(each.method, router=each.router, bound=each.bound, options=each.options)
    return variants


def _parsed(text: str) -> dict[str, Any]:
    """`METHOD[:ROUTER][[NAME=VALUE,...]]`, where both names may be `module:function`."""
    match = _WITH_OPTIONS.fullmatch(text.strip())
    if not match or _OPTION.sub("", match[2] or ""):
        raise InputError(f'method "{text}": should be like ga, ga:ortools or ga[NAME=VALUE,...]')
    name = match[1].strip()
    options = {key.replace("-", "_"): value for key, value in _OPTION.findall(match[2] or "")}
    method, _, router = name.partition(":")
    if method in METHODS and router:
        return {"method": method, "router": router, "options": options}
    return {"method": name, "options": options}


def _source(code: Any) -> str:
    with suppress(OSError, TypeError):
        return inspect.getsource(code)
    if compiled := getattr(code, "__code__", None):  # typed at a prompt, or piped to Python
        constants = [value for value in compiled.co_consts if not inspect.iscode(value)]
        return repr((compiled.co_code, compiled.co_names, constants))
    if hasattr(code, "func"):  # functools.partial
        return _source(code.func) + _ADDRESS.sub("", repr((code.args, code.keywords)))
    return "" if inspect.isclass(code) else _source(type(code))

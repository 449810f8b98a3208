"""Whether a stored run is the one that a command asks for."""

import re
from collections.abc import Mapping
from typing import Any

from gotplan.batch.runs.versions import versions

_WITHOUT_VALUES = {
    "instance": "the instance has changed",
    "code": "the code has changed",
    "values": "a value or a function that the code uses has changed",
}


def is_earlier(recipe: Mapping[str, Any]) -> bool:
    """Whether an earlier release made the run."""
    then, now = (re.findall(r"\d+", str(each.get("gotplan"))) for each in (recipe, versions()))
    return list(map(int, then)) < list(map(int, now))


def changes(stored: Mapping[str, Any], wanted: Mapping[str, Any]) -> str:
    """What differs, in words. An upgrade of gotplan, with its libraries, is not counted."""
    ignored = set(versions()) if is_earlier(stored) else set()
    if "values" not in stored or stored.get("code") != wanted["code"]:  # release 0.1 kept none
        ignored.add("values")
    return "; ".join(
        _change(name, stored.get(name), wanted.get(name))
        for name in {**wanted, **stored}
        if name not in ignored and stored.get(name) != wanted.get(name)
    )


def _change(name: str, before: Any, now: Any) -> str:
    if name in _WITHOUT_VALUES:
        return _WITHOUT_VALUES[name]
    if name == "partial":
        before, now = ("on" if each else "off" for each in (before, now))
    return f"{'threads' if name == 'workers' else name} was {before}, and is now {now}"

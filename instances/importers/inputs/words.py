"""Names and yes/no answers, however they are spelt."""

import math
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

_YES = "yes y true t 1 x on ja j oui si sim tak ano da igen kylla wahr vrai vero verdadero ναι да"
_NO = "no n false f 0 off nein nee nej nei non nao nie ne nem ei falsch faux falso οχι нет"
_ANSWERS = dict.fromkeys([*_YES.split(), "✓", "✔"], True) | dict.fromkeys(_NO.split(), False)


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """A name without case, accents, spaces and punctuation: `Länge (m)` is `langem`."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold())))


def text_of(value: Any) -> str:
    """A cell or attribute as trimmed text. A missing one is empty, and `7.0` is `7`."""
    if isinstance(value, float):
        return "" if math.isnan(value) else str(value).removesuffix(".0")
    return "" if value is None else unicodedata.normalize("NFC", str(value)).strip()


def folded(attributes: Mapping[Any, Any]) -> dict[str, Any]:
    """The attributes that have a value, under their folded names."""
    return {
        fold(str(key)): value
        for key, value in attributes.items()
        if isinstance(value, dict | list) or text_of(value)
    }


def first(attributes: Mapping[str, Any], names: str) -> Any:
    """The value of the first of these space-separated names that is there, else None."""
    return next((attributes[name] for name in names.split() if name in attributes), None)


def is_blank(text: str) -> bool:
    """Whether a cell is empty, or holds a dash or a word that says so."""
    return not text.strip("-–— ") or text.casefold() in ("n/a", "na", "none", "null")


def yes_or_no(text: str) -> bool | None:
    """What an answer means, or None if it is neither."""
    return _ANSWERS.get(fold(text) if text.isalpha() else text.removesuffix(".0"))

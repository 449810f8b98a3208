"""The syntax of a TSPLIB file: `KEY : value` lines, and sections of numbers."""

import re

import numpy as np

from instances.common import limits
from instances.common.arrays import Floats
from instances.common.errors import InputError, suggestion

_KEYS = (
    *("NAME", "TYPE", "COMMENT", "DIMENSION", "CAPACITY", "GTSP_SETS", "EDGE_WEIGHT_TYPE"),
    *("EDGE_WEIGHT_FORMAT", "EDGE_DATA_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
)
_SECTIONS = (
    *("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"),
    *("EDGE_WEIGHT_SECTION", "GTSP_SET_SECTION"),
)
_KEYWORD_LINE = re.compile(r"\s*([A-Za-z]\w*)\s*:?(.*)")


def numbers_in(text: str, place: str) -> Floats:
    """The numbers of one line."""
    try:
        numbers = np.array(text.split(), dtype=np.float64)
    except ValueError as error:
        raise InputError(f"{place}: not a number:{str(error).partition(':')[2][:40]}") from None
    if not (np.abs(numbers) <= limits.NUMBER).all():
        raise InputError(f"{place}: numbers must be finite, and at most {limits.NUMBER:g} in size")
    return numbers


class TsplibText:
    """A file's keys and sections. Its faults name the file and the line."""

    def __init__(self, text: str, source: object, more_sections: tuple[str, ...] = ()) -> None:
        self.source = source
        self._known = _KEYS + _SECTIONS + more_sections
        self.keys: dict[str, str] = {}
        self.sections: dict[str, list[Floats]] = {}
        self._line: dict[str, int] = {}
        rows = None
        for number, line in enumerate(re.split(r"\r\n?|\n", text.rstrip("\x1a")), start=1):
            if keyword := _KEYWORD_LINE.match(line):
                if keyword[1].upper() == "EOF":
                    break
                rows = self._begin(keyword[1].upper(), keyword[2].strip(), number)
            elif line.strip() and not line.lstrip().startswith("#"):
                if rows is None:
                    raise self._at(number, f"expected KEY : value, not {line.strip()[:40]!r}")
                rows.append(self._numbers(line, number))
        if not self._line:
            raise InputError(f"{source}: the file is empty")

    def fault(self, key: str, cause: str) -> InputError:
        """The error for what is wrong with a key or a section."""
        if key not in self._line:
            return InputError(f"{self.source}: {key} is missing")
        return self._at(self._line[key], f"{key}: {cause}")

    def word(self, key: str, known: tuple[str, ...], default: str = "") -> str:
        """A key's value, which must be one of those known. A remark may follow it."""
        word = (self.keys.get(key, "").upper().split() or [default])[0]
        if word not in known:
            raise self.fault(key, f'should be one of {", ".join(known)}, not "{word[:40]}"')
        return word

    def count(self, key: str) -> int:
        """A key's value, which must be a whole number from 1."""
        value = self.keys.get(key, "")
        if not re.fullmatch(r"[0-9]{1,12}", value) or int(value) == 0:
            raise self.fault(key, f'should be a whole number from 1, not "{value[:40]}"')
        return int(value)

    def numbers(self, section: str) -> Floats:
        """A section's numbers, however its lines are broken."""
        if not self.sections.get(section):
            raise self.fault(section, "has no numbers")
        return np.concatenate(self.sections[section])

    def _begin(self, key: str, rest: str, line: int) -> list[Floats] | None:
        if key.endswith("_SECTION") and key not in self._known:
            hint = suggestion(key, _SECTIONS) if key.startswith(("NODE", "GTSP")) else ""
            raise self._at(line, f"{key[:40]} is not part of a problem that gotplan reads{hint}")
        if key not in self._known:
            raise self._at(line, f'unknown key "{key[:40]}"{suggestion(key, self._known)}')
        if self._line.setdefault(key, line) != line and key != "COMMENT":
            raise self._at(line, f"{key} is given twice, first on line {self._line[key]}")
        if key in _KEYS:
            self.keys[key] = rest
            return None
        return self.sections.setdefault(key, [self._numbers(rest, line)] if rest else [])

    def _numbers(self, text: str, line: int) -> Floats:
        return numbers_in(text, f"{self.source}: line {line}")

    def _at(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.source}: line {line}: {cause}")

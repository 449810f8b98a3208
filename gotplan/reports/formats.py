"""A file's format by its suffix, names that replace no file, and text that any format holds."""

import logging
import os
import re
from collections.abc import Collection, Sequence
from pathlib import Path

from instances.common.errors import InputError
from instances.files.reading import FilePath

FIGURES = (".png", ".svg", ".pdf")
SPREADSHEETS = (".csv", ".xlsx")
EXPORTS = (".geojson", ".gpx", *SPREADSHEETS)

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

log = logging.getLogger(__name__)


def suffix_of(path: FilePath, known: Collection[str]) -> str:
    """The path's suffix in lower case, which must be one of `known`."""
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        raise InputError(f"{path}: the name should end in one of {', '.join(known)}")
    return suffix


def check_page(path: FilePath) -> None:
    """Refuse a name that promises anything but HTML. Standard output has no suffix."""
    if Path(path).suffix:
        suffix_of(path, (".html", ".htm"))


def free_paths(stem: str, suffixes: Sequence[str]) -> list[Path]:
    """Paths in the working folder that no file has: `plan.csv`, or else `plan-2.csv`."""
    wanted = paths = [Path(stem + suffix) for suffix in suffixes]
    number = 1
    while any(map(os.path.lexists, paths)):
        number += 1
        paths = [Path(f"{stem}-{number}{suffix}") for suffix in suffixes]
    if taken := ", ".join(str(path) for path in wanted if os.path.lexists(path)):
        log.warning(f"warning: not replacing {taken}; to replace a file, name it with --out")
    return paths


def xml_safe(text: str) -> str:
    """The text with a replacement sign for each character that SVG, GPX and XLSX cannot hold."""
    return _NOT_XML.sub("\ufffd", text)

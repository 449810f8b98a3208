"""Choosing a file's format by its suffix, and text that every format can hold."""

import re
from collections.abc import Collection
from pathlib import Path

from instances.common.errors import InputError
from instances.files.reading import FilePath

FIGURES = (".png", ".svg", ".pdf")
SPREADSHEETS = (".csv", ".xlsx")
EXPORTS = (".geojson", ".gpx", *SPREADSHEETS)

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def suffix_of(path: FilePath, known: Collection[str]) -> str:
    """The path's suffix in lower case, which must be one of `known`."""
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        raise InputError(f"{path}: the name should end in one of {', '.join(known)}")
    return suffix


def xml_safe(text: str) -> str:
    """The text with a replacement sign for each character that SVG, GPX and XLSX cannot hold."""
    return _NOT_XML.sub("\ufffd", text)

"""What an OpenStreetMap XML file says of itself, which osmium passes over."""

import bz2
import gzip
import html
import re
from typing import Any, NamedTuple

from instances.common import limits
from instances.importers.inputs.sources import Source

_OPENERS: dict[str, Any] = {".gz": gzip.open, ".bz2": bz2.open}
_OVERLAP = 4096  # so that no element is lost between two chunks
_DELETED = re.compile(rb"""<([nwr])\w+\s[^<>]*action=["']delete[^<>]*>""")
_ID = re.compile(rb"""\sid=["'](-?\d+)""")
_FAULT = re.compile(rb"<remark>\s*([^<]*error[^<]*)<|<error>([^<]*)<")


class Marks(NamedTuple):
    """The elements that an editor has deleted, and the server's word that it stopped early."""

    deleted: set[tuple[str, int]]
    incomplete: str | None


def read_marks(source: Source) -> Marks:
    """Also refuses a file that unpacks to more than the limit."""
    deleted: set[tuple[str, int]] = set()
    size, text, fault = 0, b"", None
    if source.suffix == ".pbf":
        size = source.path.stat().st_size
    else:
        with _OPENERS.get(source.suffix, open)(source.path, "rb") as file:
            while size <= limits.UNPACKED_BYTES and (chunk := file.read(2**20)):
                size, text = size + len(chunk), text[-_OVERLAP:] + chunk
                for element in _DELETED.finditer(text) if b"action=" in text else ():
                    deleted.update((element[1].decode(), int(n)) for n in _ID.findall(element[0]))
                if (b"<remark" in text or b"<error" in text) and (found := _FAULT.search(text)):
                    fault = html.unescape((found[1] or found[2]).decode(errors="replace").strip())
    limits.require_within(size, limits.UNPACKED_BYTES, "unpacked bytes", source)
    return Marks(deleted, fault)

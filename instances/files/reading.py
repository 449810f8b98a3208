"""Reading files as people save them."""

import codecs
import json
import os
import re
from pathlib import Path
from typing import Any

from instances.common import limits
from instances.common.errors import InputError

FilePath = str | os.PathLike[str]

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ESCAPED_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")


def bare_name(path: Path) -> str:
    """A file's name without its suffix. A number, as in `rc201.0`, is part of the name."""
    return path.stem if path.suffix[1:].isalnum() and path.suffix[1].isalpha() else path.name


def head_of(path: FilePath, size: int) -> str:
    """The text of a regular file's first bytes; empty for a pipe, and if it cannot be read."""
    try:
        if not Path(path).is_file():
            return ""
        with Path(path).open("rb") as file:
            return text_of_head(file.read(size))
    except OSError:
        return ""


def text_of_head(head: bytes) -> str:
    """As much of a file's first bytes as reads as text."""
    return head.decode(unicode_encoding(head), errors="ignore").lstrip("\ufeff")


def read_bytes(path: FilePath) -> bytes:
    """A file's content, if it can be read and is within the size limit."""
    data = bytearray()
    try:
        limits.require_within(Path(path).stat().st_size, limits.FILE_BYTES, "bytes", path)
        with Path(path).open("rb") as file:
            while chunk := file.read(2**20):  # pipes and devices report no size
                data += chunk
                limits.require_within(len(data), limits.FILE_BYTES, "bytes", path)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    return bytes(data)


def unicode_encoding(data: bytes) -> str:
    """The Unicode encoding that a byte-order mark or the place of zero bytes shows, else UTF-8."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    if head[0::2].count(0) > len(head) / 4:
        return "utf-16-be"
    return "utf-8-sig"


def decode(data: bytes, source: object, fallback: str | None = None) -> str:
    """Text from Unicode bytes or, where they are not that, from the code page `fallback`."""
    encoding = unicode_encoding(data)
    try:
        try:
            return data.decode(encoding).lstrip("\ufeff")
        except UnicodeDecodeError:
            if fallback is None or encoding != "utf-8-sig":
                raise
            return data.decode(fallback)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(
            f"{source}: line {line}: byte 0x{error.object[error.start]:02x} is not valid in this "
            "file's encoding; save the file as UTF-8"
        ) from None


def read_text(path: FilePath, fallback: str | None = None) -> str:
    """A text file's content; see `decode`."""
    return decode(read_bytes(path), path, fallback)


def read_json(path: FilePath) -> Any:
    """A JSON file's content; see `parse_json`."""
    return parse_json(read_text(path), path)


def parse_json(text: str, source: object) -> Any:
    """JSON data. A key given twice is refused, since one of its values would be lost."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        data = dict(pairs)
        if len(data) < len(pairs):
            seen: set[str] = set()
            for key, _ in pairs:
                if key in seen:
                    owner = f' in the object with id "{data["id"]}"' if "id" in data else ""
                    raise InputError(f'{source}: duplicate key "{key}"{owner}')
                seen.add(key)
        return data

    if not text.strip():
        raise InputError(f"{source}: the file is empty")
    too_deep = InputError(f"{source}: nesting is over the limit of {limits.NESTING} levels")
    try:
        data = json.loads(text, object_pairs_hook=without_repeats)
        if _depth(data) > limits.NESTING:
            raise too_deep
        if _ESCAPED_SURROGATE.search(text):
            json.dumps(data, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        near = text[max(error.pos - 20, 0) : error.pos + 20].split()
        raise InputError(
            f"{source}: line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}, "
            f"near {' '.join(near)!r}"
        ) from None
    except RecursionError:
        raise too_deep from None
    except UnicodeEncodeError:
        raise InputError(f"{source}: a \\u escape gives half of a character") from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{source}: a number has too many digits") from None
    return data


def _depth(data: Any) -> int:
    depth, level = 0, [data]
    while level := [item for item in level if isinstance(item, dict | list)]:
        depth += 1
        level = [
            child
            for item in level
            for child in (item.values() if isinstance(item, dict) else item)
            if type(child) is not float
        ]
    return depth

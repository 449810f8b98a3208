"""Reading files as people save them, and writing them so that nothing is lost."""

import codecs
import json
import os
import re
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from instances import limits
from instances.errors import InputError

FilePath = str | os.PathLike[str]

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ESCAPED_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")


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


def check_destinations(
    outputs: Iterable[FilePath | None], inputs: Iterable[FilePath | None] = ()
) -> None:
    """Refuse, before any long work, outputs that cannot be written or would overwrite an input."""
    targets = [Path(path) for path in outputs if path is not None]
    sources = [Path(path) for path in inputs if path is not None]
    for number, target in enumerate(targets):
        if any(target.resolve() == other.resolve() for other in targets[:number]):
            raise InputError(f"{target}: is given for two outputs; choose another name for one")
        _check_destination(target, sources)


def _check_destination(target: Path, sources: list[Path]) -> None:
    with _writing(target):
        for source in sources:
            if target.exists() and source.exists() and target.samefile(source):
                raise InputError(f"{target}: is an input of this command; choose another name")
        if target.is_dir():
            raise InputError(f"{target}: is a folder; give a file's name")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"{target}: cannot be written: the file is read-only")
        if not _is_stream(target):
            probe = _beside(target.resolve())
            probe.touch()
            probe.unlink()


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """A temporary path with the same suffix. It takes `path`'s place if the block succeeds."""
    with _writing(path):
        if _is_stream(Path(path)):
            yield Path(path)
            return
        target = Path(path).resolve()
        temporary = _beside(target)
        try:
            yield temporary
            with temporary.open("rb+") as file:
                os.fsync(file.fileno())
            if target.exists():
                temporary.chmod(target.stat().st_mode)
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)


def write_text(path: FilePath, text: str) -> None:
    """Write UTF-8 text atomically."""
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="")


def write_json(path: FilePath, data: dict[str, Any]) -> None:
    """Write a JSON object atomically, in the layout of `json_text`."""
    write_text(path, json_text(data))


def json_text(data: dict[str, Any]) -> str:
    """A JSON object with a line for each key and each record, so that it reads and diffs well."""

    def flat(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)

    def block(value: Any) -> str:
        if isinstance(value, dict) and any(isinstance(item, dict) for item in value.values()):
            return "{\n  " + ",\n  ".join(f"{flat(k)}: {flat(v)}" for k, v in value.items()) + "}"
        if isinstance(value, list) and any(isinstance(item, dict) for item in value):
            return "[\n  " + ",\n  ".join(map(flat, value)) + "]"
        return flat(value)

    return "{" + ",\n ".join(f"{flat(key)}: {block(value)}" for key, value in data.items()) + "}\n"


def _is_stream(path: Path) -> bool:
    """A device or pipe, such as standard output, must be written to and not replaced."""
    return path.is_char_device() or path.is_fifo()


def _beside(target: Path) -> Path:
    return target.with_name(f".{secrets.token_hex(6)}.tmp{target.suffix}")


@contextmanager
def _writing(path: FilePath) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise InputError(f"{path}: cannot be written: its folder does not exist") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None

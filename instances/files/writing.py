"""Writing files so that nothing is lost."""

import json
import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from instances.common.errors import InputError
from instances.files.reading import FilePath

_SUFFIXES = (
    "json geojson csv tsv xlsx xlsm xls ods html htm xml gpx kml kmz png jpg jpeg svg pdf md tex "
    "docx toml yaml yml py ipynb zip gz tsp atsp gtsp vrp lp mps osm pbf shp gpkg graphml parquet "
    "pkl tif tiff"
)
FORMATS = frozenset(f".{suffix}" for suffix in _SUFFIXES.split())
"""Suffixes that promise a format."""


def check_destinations(
    outputs: Iterable[FilePath | None], inputs: Iterable[FilePath | None] = ()
) -> None:
    """Refuse, before any long work, outputs that cannot be written or would overwrite an input."""
    targets = [Path(path) for path in outputs if path is not None]
    given = [str(path) for path in inputs if path is not None]
    # An input may be named with a sheet, a layer or a fleet after `#`.
    sources = [Path(name) for path in given for name in (path, path.rpartition("#")[0]) if name]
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


def check_json_name(path: FilePath | None, own: str = ".json") -> None:
    """Refuse a name whose suffix promises another format than JSON, or than its `own` kind."""
    if path is not None and (suffix := Path(path).suffix.lower()) in FORMATS - {".json", own}:
        raise InputError(f"{path}: would hold JSON, so its name should end in {own}, not {suffix}")


def write_json(path: FilePath, data: dict[str, Any]) -> None:
    """Write a JSON object atomically, in the layout of `json_text`."""
    check_json_name(path, ".geojson" if data.get("type") == "FeatureCollection" else ".json")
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

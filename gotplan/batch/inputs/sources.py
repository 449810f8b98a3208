"""The instances of a batch, each under a name of its own."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from instances.common.errors import InputError
from instances.data.instance import Instance
from instances.files import tsplib
from instances.files.loader import is_published
from instances.files.published.fleet import split_fleet
from instances.files.reading import FilePath, bare_name, head_of

Sources = Instance | FilePath | Iterable[Instance | FilePath]

SUFFIXES = (".json", *tsplib.SUFFIXES)
_OTHER_FILE = re.compile(r'\s*\{\s*("format"\s*:\s*"gotplan-|"route"\s*:|"assignment"\s*:)')


def named_sources(given: Sources) -> dict[str, Instance | Path]:
    """Files go by their stems, with their folders where those are alike; others by their names."""
    items = [given] if isinstance(given, Instance | str | os.PathLike) else given
    sources = list(_expanded(items))
    if not sources:
        raise InputError("instances: give at least one")
    stems = Counter(_stem(source) for source in sources if isinstance(source, Path))
    named: dict[str, Instance | Path] = {}
    taken: Counter[str] = Counter()
    for source in sources:
        if isinstance(source, Instance):
            wanted = source.name or "instance"
        elif stems[_stem(source)] > 1:
            wanted = f"{source.resolve().parent.name}/{_stem(source)}"
        else:
            wanted = _stem(source)
        name = wanted = wanted.encode(errors="replace").decode()
        while taken[name.casefold()]:  # some file systems do not tell capitals apart
            taken[wanted.casefold()] += 1
            name = f"{wanted}#{taken[wanted.casefold()]}"
        taken[name.casefold()] += 1
        named[name] = source
    return named


def _stem(path: Path) -> str:
    file, fleet = split_fleet(path)
    return fleet.name_for(bare_name(Path(file)))


def _expanded(items: Iterable[Instance | FilePath]) -> Iterator[Instance | Path]:
    """Folders give way to their files, and a file that is given twice counts once."""
    seen = set()
    for item in items:
        if isinstance(item, Instance):
            yield item
            continue
        is_folder = os.path.isdir(item) and str(item) != "paper"  # noqa: PTH112 (never raises)
        for path in _files_in(Path(item)) if is_folder else [Path(item)]:
            if (real := os.path.realpath(path)) not in seen:
                seen.add(real)
                yield path


def _files_in(folder: Path) -> list[Path]:
    """Its instances or, if it has none of its own, those of the folders in it."""
    entries = _entries(folder)
    files = list(filter(_may_be_instance, entries)) or [
        path
        for inner in entries
        if inner.is_dir()
        for path in filter(_may_be_instance, _entries(inner))
    ]
    if not files:
        kinds = ", ".join(SUFFIXES)
        raise InputError(f"{folder}: holds no instance file ({kinds}, or a published problem's)")
    return files


def _entries(folder: Path) -> list[Path]:
    try:
        paths = [path for path in folder.iterdir() if not path.name.startswith(".")]
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from None
    return sorted(paths, key=_natural_order)


def _may_be_instance(path: Path) -> bool:
    """Plans and results that lie among instances are passed over. A damaged file is not."""
    if path.suffix.lower() not in SUFFIXES:
        return is_published(path)
    return not path.is_dir() and not _OTHER_FILE.match(head_of(path, 200))


def _natural_order(path: Path) -> str:
    """So that n10 comes before n100 and after n8."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), path.name)

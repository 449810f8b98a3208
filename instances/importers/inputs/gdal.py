"""GeoPackages and Shapefiles, through GDAL.

GDAL picks its driver by a file's name and content, and some drivers follow references to other
files or to the network. So it sees only copies, under names of ours, whose signatures were checked.
"""

import json
import re
import sqlite3
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path, PurePath
from tempfile import TemporaryDirectory
from typing import Any

import shapely

from instances.common.errors import InputError
from instances.files.reading import read_bytes
from instances.importers.inputs.sources import SHAPEFILE, Source, missing_extra, unzipped

GDAL_SUFFIXES = (".gpkg", ".shp", ".zip")

_Rows = list[tuple[dict[str, Any], dict[str, Any]]]


def gdal_layers(source: Source) -> list[tuple[str, str | None, _Rows]]:
    """The name, coordinate system and rows of each chosen layer that has geometry."""
    try:
        import pyogrio
    except ImportError:
        raise missing_extra(source, "pyogrio") from None
    errors = (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, sqlite3.Error)
    with TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            found = {
                name or layer: (copy, layer)
                for name, copy in _copies(source, Path(folder))
                for layer, geometry in pyogrio.list_layers(copy)
                if geometry is not None
            }
            if not found:
                raise InputError(f"{source}: holds no Shapefile and no layer with geometry")
            return [(name, *_read(*found[name])) for name in source.chosen(list(found))]
        except (*errors, shapely.errors.ShapelyError, UnicodeError, NotImplementedError) as error:
            cause = str(error).replace(folder, "")
            raise InputError(f"{source}: cannot be read: {cause}") from None


def _read(path: Path, layer: str) -> tuple[str | None, _Rows]:
    from pyogrio.raw import read

    with _fine_arcs():
        meta, _, shapes, columns = read(path, layer=layer, force_2d=True, datetime_as_string=True)
    geometries = shapely.to_geojson(shapely.from_wkb(shapes, on_invalid="fix"))
    values = [column.tolist() for column in columns]
    if path.suffix == ".shp" and not path.with_suffix(".cpg").exists():
        values = [list(map(_unicode, column)) for column in values]
    rows = [
        (json.loads(geometry or "{}"), dict(zip(meta["fields"], row, strict=True)))
        for geometry, *row in zip(geometries, *values, strict=True)
    ]
    return (None if "Undefined" in str(meta["crs"])[:30] else meta["crs"]), rows


@contextmanager
def _fine_arcs() -> Iterator[None]:
    """GDAL turns arcs into chords of 4°, which cut 3 m off a circle of 5 km; these cut 5 cm."""
    from pyogrio import get_gdal_config_option, set_gdal_config_options

    before = get_gdal_config_option("OGR_ARC_STEPSIZE")
    set_gdal_config_options({"OGR_ARC_STEPSIZE": "0.5"})
    try:
        yield
    finally:
        set_gdal_config_options({"OGR_ARC_STEPSIZE": before})


def _unicode(value: Any) -> Any:
    """GDAL reads a Shapefile that names no code page as Latin-1, though most are UTF-8."""
    try:
        return value.encode("latin-1").decode() if isinstance(value, str) else value
    except UnicodeError:
        return value


def _copies(source: Source, folder: Path) -> Iterator[tuple[str | None, Path]]:
    """Each data set's checked copy, and its name if it is a Shapefile."""
    if source.suffix == ".gpkg":
        yield None, _geopackage(source, read_bytes(source.path), folder / "copy.gpkg")
        return
    if source.suffix == ".zip":
        files = unzipped(read_bytes(source.path), source, lambda name: name.endswith(SHAPEFILE))
    else:
        files = {path.name: read_bytes(path) for path in source.files}
    sets: dict[str, dict[str, bytes]] = {}
    for name, content in files.items():
        sets.setdefault(name[:-4], {})[name[-4:].lower()] = content
    for number, (stem, members) in enumerate(sets.items()):
        if ".shp" in members:
            name = (
                stem if len(sets) > len({PurePath(s).name for s in sets}) else PurePath(stem).name
            )
            yield name, _shapefile(source, members, folder / f"copy{number}.shp")


def _shapefile(source: Source, members: dict[str, bytes], copy: Path) -> Path:
    shapes = members[".shp"]
    if not shapes.startswith(b"\0\0\x27\x0a"):
        raise InputError(f"{source}: is not a Shapefile")
    if len(shapes) < 2 * int.from_bytes(shapes[24:28]):
        raise InputError(f"{source}: the Shapefile is cut short")
    if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in members]:
        raise InputError(f"{source}: the Shapefile's {missing[0]} file is missing beside it")
    for suffix, content in members.items():
        copy.with_suffix(suffix).write_bytes(content)
    return copy


def _geopackage(source: Source, data: bytes, copy: Path) -> Path:
    if not data.startswith(b"SQLite format 3\0"):
        raise InputError(f"{source}: is not a GeoPackage")
    copy.write_bytes(data)
    if (journal := Path(f"{source.path}-wal")).is_file():  # the edits of a GIS that is still open
        Path(f"{copy}-wal").write_bytes(read_bytes(journal))
    with closing(sqlite3.connect(copy)) as database:
        database.execute("SELECT count(*) FROM gpkg_contents")
        virtual = "SELECT sql FROM sqlite_master WHERE type = 'table' AND NOT coalesce(rootpage, 0)"
        index = r'(?i)CREATE VIRTUAL TABLE\s+("[^"]+"|\w+)\s+USING\s+(rtree|fts\d)\b'
        if not all(re.match(index, str(sql)) for (sql,) in database.execute(virtual)):
            raise InputError(f"{source}: has virtual tables, which could read other files")
    return copy

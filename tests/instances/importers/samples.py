"""Small files for the readers' tests."""

import json

from gotplan import import_instance
from instances.importers.account import Account
from instances.importers.inputs.frames import LON_LAT, Frame
from instances.importers.inputs.sources import Source
from instances.importers.roads import read_roads
from instances.importers.roads.rules import RoadRules
from instances.importers.tables.grids import Dialect
from instances.importers.zones.reading import read_zones
from instances.importers.zones.rules import ZoneRules
from tests.support import ROOT

REGION = ROOT / "examples/region"
GLOBE = Frame(LON_LAT, None, LON_LAT)
SQUARE = [[9, 47], [9.1, 47], [9.1, 47.1], [9, 47.1], [9, 47]]


def write(folder, name, content):
    if isinstance(content, dict | list):
        content = json.dumps(content)
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def sheet(folder, headings, *rows):
    """Parcels at one address of the example region, with these further columns."""
    lines = [f"lon,lat,{headings}", *(f"10.0209,50.0024,{row}" for row in rows)]
    return write(folder, "parcels.csv", "\n".join(lines))


def feature(kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features, **members):
    return {"type": "FeatureCollection", "features": list(features), **members}


def write_layer(path, layer, shapes, crs="EPSG:4326", **columns):
    import numpy as np
    import shapely
    from pyogrio.raw import write as write_raw

    values = [np.array(column, dtype=object) for column in columns.values()]
    kind = shapes[0].geom_type
    write_raw(
        path,
        shapely.to_wkb(shapes),
        values,
        list(columns),
        layer=layer,
        geometry_type=kind,
        crs=crs,
    )
    return path


def zones_in(path, **rules):
    """The shapes that block, by name, and the account."""
    account = Account()
    found = read_zones([Source.named(path)], ZoneRules(120, **rules), GLOBE, account)
    return {zone.name: zone.shape for zone in found}, account


def roads_in(roads, crs=None, **rules):
    account = Account()
    return read_roads(roads, None, crs, Dialect(), account, RoadRules(**rules)), account


def region(**changes):
    """The example region, with some files or options replaced."""
    files = {name: REGION / f"{name}.csv" for name in ("sites", "parcels")}
    return import_instance(**{"roads": REGION / "roads.geojson", **files, **changes})

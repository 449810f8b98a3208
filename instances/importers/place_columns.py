"""The columns of parcel and site tables, under their usual names."""

from collections.abc import Collection

from instances.importers.tables.points import POINT_COLUMNS, axes
from instances.importers.tables.table import Layout

_NEEDS = "lon and lat, x and y, or node"
_SHARED = POINT_COLUMNS | {
    "node": "node nodeid roadnode vi",
    "service_s": "services service servicetime servicetimes",
    "service_min": "servicemin serviceminutes servicetimemin servicetimeminutes",
    "wkt": "wkt wktgeom geometry geom",
}


def _locates(columns: Collection[str]) -> bool:
    """An id will do only without a coordinate column: the other one would be misspelt."""
    by_id = "id" in columns and len(columns) > 1 and not set(POINT_COLUMNS) & set(columns)
    return bool(axes(columns)) or bool({"node", "wkt"} & set(columns)) or by_id


SITES = Layout(
    "sites",
    "site|depot|hub",
    {
        "id": "id siteid site name sitename label code",
        "kind": "kind type sitetype sitekind role category typ art",
        "launch": "launch canlaunch launchsite",
        "max_launches": "maxlaunches maxlaunche maxdrones",
        "transshipment_s": "transshipments transshipment transshipm",
    }
    | _SHARED,
    _locates,
    _NEEDS,
)
PARCELS = Layout(
    "parcels",
    "parcel|deliver|order|customer",
    {
        "id": "id parcelid parcel parcelno orderid order orderno ordernumber trackingnumber "
        "packageid package item reference ref customerid name customer label nr no number",
        "drone": "drone droneok droneallowed droneeligible dronedelivery bydrone drones uav canfly "
        "flyable fly drohne",
        "truck_only": "truckonly nodrone nodrones",
        "mode": "mode deliverymode",
        "site": "site siteid launchsite",
    }
    | _SHARED,
    _locates,
    _NEEDS,
)

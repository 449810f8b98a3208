"""The columns of parcel and site tables, under their usual names."""

from collections.abc import Collection, Sequence

from instances.importers.inputs.words import yes_or_no
from instances.importers.tables.points import POINT_COLUMNS, axes
from instances.importers.tables.table import Layout
from instances.importers.tables.time_columns import DOUBTFUL_TIMES, TIME_NAMES
from instances.importers.tables.weights import WEIGHT_NAMES

_NEEDS = "lon and lat, x and y, or node"
_TRACKING = "trackingno trackingnr trackingnum trackingid trackingcode tracking"
_CONSIGNMENT = (
    "parcelnumber packageno packagenumber shipmentid shipmentno shipmentnumber consignmentno "
    "consignmentnumber waybill waybillno awb sendungsnummer sendungsnr paketnummer"
)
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


def _are_counts(texts: Sequence[str]) -> bool:
    return not texts or any(text.isdigit() or yes_or_no(text) is None for text in texts)


SITES = Layout(
    "sites",
    "site|depot|hub",
    {
        "id": "id siteid site name sitename label code",
        "kind": "kind type sitetype sitekind role category typ art",
        "launch": "launch canlaunch launchsite",
        "max_launches": "maxlaunches maxlaunche maxdrones",
        "transshipment_s": "transshipments transshipment transshipm",
        "drones": "drones dronecount numberofdrones numdrones noofdrones ndrones dronesstationed "
        "stationeddrones dronesavailable availabledrones uavs drohnen anzahldrohnen",
    }
    | _SHARED,
    _locates,
    _NEEDS,
    {"drones": _are_counts},
)
PARCELS = Layout(
    "parcels",
    "parcel|deliver|order|customer",
    {
        "id": "id parcelid parcel parcelno orderid order orderno ordernumber trackingnumber "
        f"{_TRACKING} packageid package item reference ref customerid {_CONSIGNMENT} name customer "
        "label nr no number",
        "drone": "drone droneok droneallowed droneeligible dronedelivery bydrone drones uav canfly "
        "flyable fly drohne",
        "truck_only": "truckonly nodrone nodrones",
        "mode": "mode deliverymode",
        "site": "site siteid launchsite",
        "weight": " ".join(WEIGHT_NAMES),
    }
    | {column: " ".join(names) for column, names in TIME_NAMES.items()}
    | _SHARED,
    _locates,
    _NEEDS,
    DOUBTFUL_TIMES | dict.fromkeys(f"{_TRACKING} {_CONSIGNMENT}".split(), bool),
)

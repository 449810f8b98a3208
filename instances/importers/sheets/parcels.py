"""The parcels of a sheet: the ways in which they may go, their weights, windows and details."""

from collections.abc import Mapping, Sequence
from typing import Any

from instances.common import limits
from instances.common.errors import InputError, suggestion
from instances.importers.account import Account
from instances.importers.sheets.details import account_for_details
from instances.importers.sheets.places import Place, Sheet, choice
from instances.importers.tables.grids import Dialect
from instances.importers.tables.headings import name_of
from instances.importers.tables.table import Row
from instances.importers.tables.weights import read_weights
from instances.importers.tables.windows import read_windows
from instances.importers.vehicles import Vehicles

_MODES = {"truck": "truck van cv road", "drone": "drone uav air", "": "any either both auto"}
_DAYS = ("date", "day", "deliverydate", "deliveryday", "datum", "lieferdatum")


def read_parcels(
    sheet: Sheet, sites: Mapping[str, str], vehicles: Vehicles, dialect: Dialect, account: Account
) -> tuple[list[Place], str | None]:
    """The sheet's places as parcels, and the start from which their windows count.

    `sites` has each site's id, and the road node that it names, if any.
    """
    source, table, parcels, faults = sheet
    account_for_details(table, source, account)
    weights = read_weights(table, dialect.decimal, source, account, faults)
    windows, start = read_windows(table, vehicles.start, source, account, faults)
    names = [name for site in sites.items() for name in site if name]
    for parcel, row, weight, window in zip(parcels, table.rows, weights, windows, strict=True):
        figures = window | ({"weight_kg": weight} if weight else {})
        for field in (field for field, value in figures.items() if value > limits.NUMBER):
            faults.add(f"{row.place}: {field}: is over the limit of {limits.NUMBER:g}")
        parcel.parcel_fields.update(figures | ({"details": row.others} if row.others else {}))
        with faults:
            parcel.parcel_fields.update(_ways(row, names))
    faults.check()
    _check_limits(max(weight or 0 for weight in weights), vehicles, source, account)
    for heading in (heading for heading in table.unread if name_of(heading) in _DAYS):
        if any(windows) and len({row.others.get(heading) for row in table.rows} - {None}) > 1:
            account.warnings.append(
                f'{source}: "{heading}" has several days, but is not read; a window without a '
                "date of its own is on the day of the start"
            )
    return parcels, start


def _ways(row: Row, sites: Sequence[str]) -> dict[str, Any]:
    fields: dict[str, Any] = {"mode": choice(row, "mode", _MODES), "site": row.text("site")}
    if (site := fields["site"]) and fields["mode"] == "truck":
        raise InputError(f"{row.place}: a site implies a drone, but the mode is truck")
    if site and site not in sites:
        raise InputError(f'{row.place}: there is no site "{site}"{suggestion(site, sites)}')
    fields = {name: value for name, value in fields.items() if value}
    grounded = row.flag("drone") is False or row.flag("truck_only")
    return fields | ({"drone": False} if grounded else {})


def _check_limits(heaviest_kg: float, vehicles: Vehicles, source: object, account: Account) -> None:
    """Weights and the limits on them do nothing without each other."""
    payload_kg, capacity_kg = vehicles.drone.payload_kg, vehicles.truck.capacity_kg
    if heaviest_kg and payload_kg is None:
        account.notes.append(
            f"No payload is given, so even the heaviest parcel, of {heaviest_kg:g} kg, may fly."
        )
    if not heaviest_kg and (payload_kg, capacity_kg) != (None, None):
        account.warnings.append(f"{source}: has no weights, so no payload or capacity applies")

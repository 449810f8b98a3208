"""The sites of a sheet: their kinds and their drones."""

from instances.common.errors import InputError
from instances.importers.account import Account, some
from instances.importers.sheets.places import Place, Sheet, choice
from instances.importers.tables.table import warn_of_unread
from instances.importers.vehicles import Vehicles

KINDS = {
    "depot": "depot centraldepot maindepot cd warehouse base",
    "remote_depot": "remotedepot remote rd",
    "hub": "hub virtualhub vh launchsite launch ls waitingsite",
    "plain": "plain",
}


def read_sites(sheet: Sheet, vehicles: Vehicles, account: Account) -> list[Place]:
    """The sheet's places as sites, of which exactly one is the depot."""
    source, table, sites, faults = sheet
    warn_of_unread(table, source, account)
    for site, row in zip(sites, table.rows, strict=True):
        with faults:
            default = "hub" if len(sites) > 1 else "depot"
            site.node_fields["kind"] = choice(row, "kind", KINDS) or default
            _station_drones(site, vehicles, account)
    faults.check()
    depots = [site.id for site in sites if site.node_fields["kind"] == "depot"]
    if len(depots) != 1:
        found = f"but {some(depots)} all have; the others may be remote_depot"
        raise InputError(
            f'{source}: exactly one site must have "depot" in the column "kind", '
            + (found if depots else "but none has")
        )
    _note_unlimited(sites, vehicles, account)
    return sites


def _station_drones(site: Place, vehicles: Vehicles, account: Account) -> None:
    fields, own = site.node_fields, site.node_fields.get("drones")
    if fields["kind"] == "depot" and vehicles.depot_drones is not None:
        fields["drones"] = vehicles.depot_drones
        if own not in (None, vehicles.depot_drones):
            account.warnings.append(
                f"{site.row}: the depot gets the {vehicles.depot_drones} drones of --depot-drones "
                f"or the vehicles file, in place of the sheet's {own:g}"
            )
    elif (
        fields["kind"] == "remote_depot"
        and own is None
        and vehicles.remote_depot_drones is not None
    ):
        fields["drones"] = vehicles.remote_depot_drones
    elif fields["kind"] in ("hub", "plain") and fields.pop("drones", 0):
        raise InputError(
            f'{site.row}: drones: only a depot or a remote depot has its own; "{site.id}" uses '
            "the truck's, so leave the cell empty and see --truck-drones"
        )


def _note_unlimited(sites: list[Place], vehicles: Vehicles, account: Account) -> None:
    """A planner who counts some drones has probably forgotten the others."""
    depots = [site for site in sites if "depot" in site.node_fields["kind"]]
    uncounted = [site.id for site in depots if "drones" not in site.node_fields]
    where = [f"at {some(uncounted)}"] if uncounted else []
    if vehicles.truck.drones is None:
        where.append("on the trucks")
    if where and (vehicles.truck.drones is not None or len(uncounted) < len(depots)):
        account.notes.append(f"Drones are unlimited {' and '.join(where)}: no number is given.")
    if vehicles.remote_depot_drones is not None and len(depots) == 1:
        account.warnings.append("drones are given for remote depots, but no site is one")

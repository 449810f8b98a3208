"""`gotplan inspect`."""

from typing import Any

from gotplan.cli.arguments import AsJson, InstanceFile

_COUNTS = (
    "parcels {parcels:,}, launch sites {launch_sites:,}, zones {zones:,}, roads {roads:,}, "
    "nodes {nodes:,} ({on_road:,} on the road)"
)


def command(instance: InstanceFile, as_json: AsJson = False) -> None:
    """Show each parcel's pool, what each site can reach, and the unserved parcels."""
    from gotplan.api import prepare
    from gotplan.cli.terminal import print_json, print_table, say
    from gotplan.reports.pools import inspection

    found = inspection(prepare(instance))
    if as_json:
        print_json(found)
        return
    say(f"{found['name'] or 'instance'}: {_COUNTS.format_map(found['counts'])}", "bold")
    pools = [_pool_row(*item) for item in found["pools"].items()]
    sites = [_site_row(*item) for item in found["sites"].items()]
    tables = (
        (("parcel", "node", "by truck", "by drone from (nearest first)"), pools),
        (("site", "kind", "reaches", "parcels"), sites),
        (("unserved parcel", "reason"), list(found["unserved"].items())),
    )
    for headers, rows in tables:
        if rows:
            print_table(headers, rows, numeric=["reaches"])
    if not found["unserved"]:
        say("No parcel is unserved.")


def _pool_row(parcel: str, pool: dict[str, Any]) -> tuple[str, ...]:
    return parcel, pool["node"], "yes" if pool["truck"] else "no", ", ".join(pool["drone"])


def _site_row(node: str, site: dict[str, Any]) -> tuple[str, ...]:
    parcels = f"none: it is {site['unusable']}" if site["unusable"] else ", ".join(site["parcels"])
    return node, site["kind"].replace("_", " "), str(len(site["parcels"])), parcels

"""What an import assumed and left out, as the instance's `meta`."""

from collections import Counter
from typing import Any

from instances.importers.account import Account
from instances.importers.zones.rules import ZoneRules


def import_meta(account: Account, rules: ZoneRules) -> dict[str, Any]:
    """What was assumed and left out travels with the instance, without the files' names."""
    zones = [tally for tally in account.tallies if tally.what == "zones"]
    return {
        "import": {
            "notes": list(account.notes),
            "zones_kept": dict(sum((tally.kept for tally in zones), Counter[str]())),
            "zones_left_out": dict(sum((tally.left_out for tally in zones), Counter[str]())),
        }
    }

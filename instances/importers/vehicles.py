"""The vehicles' figures, from a small TOML file or from options."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

from instances.common.errors import InputError
from instances.data.clock import Start
from instances.data.fields import Amount, Record
from instances.data.records import Drone, Drones, Truck
from instances.data.validation import validated
from instances.files.reading import FilePath, read_text

# TOML has no times without seconds, and none with am or pm.
_UNQUOTED_START = re.compile(r"(?im)^( *start *= *)(\d[\w:.+ -]*?)(?= *(#|$))")


class Vehicles(Record):
    """The fleet's figures. What is not given keeps the instance's default."""

    truck: Truck = Truck()
    drone: Drone = Drone()
    service_s: Amount | None = None
    transshipment_s: Amount | None = None
    start: Start | None = None
    depot_drones: Drones | None = None
    remote_depot_drones: Drones | None = None
    """The drones at each remote depot for which the sites' sheet gives none."""

    def instance_fields(self) -> dict[str, Any]:
        """The figures that were given, but for those that belong to the sites."""
        of_sites = {"depot_drones", "remote_depot_drones"}
        return self.model_dump(exclude=of_sites, exclude_unset=True, exclude_none=True)


def read_vehicles(*layers: FilePath | Mapping[str, Any] | None) -> Vehicles:
    """The figures of files and mappings together; a later one overrides an earlier one."""
    read = [
        (dict(layer), "vehicles") if isinstance(layer, Mapping) else (_toml(layer), str(layer))
        for layer in filter(None, layers)
    ]
    merged: dict[str, Any] = {}
    for data, source in read:
        for key, value in _checked(data, source).items():
            merged[key] = merged.get(key, {}) | value if isinstance(value, dict) else value
    return validated(Vehicles, merged, " and ".join(source for _, source in read))


def _checked(data: dict[str, Any], source: str) -> dict[str, Any]:
    """One layer's figures. Another layer may have the payload that its laden range needs."""
    drone = data.get("drone")
    lent = isinstance(drone, dict) and "payload_kg" not in drone
    whole = data | {"drone": data["drone"] | {"payload_kg": 0}} if lent else data
    unset = {"drone": {"payload_kg"}} if lent else None
    return validated(Vehicles, whole, source).model_dump(exclude_unset=True, exclude=unset)


def _toml(path: FilePath) -> dict[str, Any]:
    text = "\n".join(read_text(path, "cp1252").replace("\xa0", " ").splitlines())
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    try:
        return _lower(tomllib.loads(_UNQUOTED_START.sub(r'\1"\2"', text)))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}") from None


def _lower(table: dict[str, Any]) -> dict[str, Any]:
    lower = {k.lower(): _lower(v) if isinstance(v, dict) else v for k, v in table.items()}
    if len(lower) < len(table):
        raise ValueError("a key is given twice, in different letter case")
    return lower

"""Grouping a batch's instances by their size or by the generator's options."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from gotplan.batch.runs.folder import Folder
from instances.common.errors import InputError, suggestion
from instances.files.reading import read_json
from instances.generator.recipe import Recipe

_OF_ANY_INSTANCE = ("instance", "parcels")
_VEHICLES = ("truck", "drone")
_FLAGS = {
    "size": "parcels",
    "trucks": "truck.count",
    "truck_drones": "truck.drones",
    "truck_speed_kmh": "truck.speed_kmh",
    "drone_speed_ms": "drone.speed_ms",
}


def group_names(by: str | Iterable[str]) -> tuple[str, ...]:
    """The names in a list or between commas, each spelt as a flag or as in `meta.generator`."""
    defaults = Recipe(parcels=1)
    known = {name: name for name in (*_OF_ANY_INSTANCE, *Recipe.model_fields)} | _FLAGS
    for vehicle in _VEHICLES:
        del known[vehicle]
        for figure, _ in getattr(defaults, vehicle):
            known[f"{vehicle}.{figure}"] = f"{vehicle}.{figure}"
            known.setdefault(figure, f"{vehicle}.{figure}")
    words = by.split(",") if isinstance(by, str) else map(str, by)
    names = [name for word in words if (name := word.strip(" -").replace("-", "_"))]
    for name in names:
        if name not in known:
            raise InputError(
                f'group_by: "{name}" is not instance, parcels or an option of the generator'
                + suggestion(name, known)
            )
    return tuple(dict.fromkeys(known[name] for name in names)) or ("instance",)


def with_groups(cells: pd.DataFrame, names: Sequence[str], folder: Folder) -> pd.DataFrame:
    """The table with a column for each name. It is empty where an instance has no such option."""
    wanted = [name for name in names if name not in _OF_ANY_INSTANCE]
    instances = cells["instance"].unique() if wanted else ()
    options = {instance: _options(folder, instance) for instance in instances}
    columns = {
        name: pd.Series([options[each].get(name) for each in cells["instance"]]).convert_dtypes()
        for name in wanted
    }
    return cells.assign(**columns)


def _options(folder: Folder, instance: str) -> dict[str, Any]:
    """The vehicles are the instance's own, so that they also group what was not generated."""
    try:
        data = read_json(folder.instance_path(instance))
    except InputError:  # an unreadable instance has no copy
        return {}
    recipe = data.get("meta", {}).get("generator")
    options = dict(recipe) if isinstance(recipe, dict) else {}
    for vehicle in _VEHICLES:
        figures = dict(Recipe.model_fields[vehicle].default) | data.get(vehicle, {})
        options |= {f"{vehicle}.{figure}": value for figure, value in figures.items()}
    return {
        name: ",".join(map(str, value)) if isinstance(value, list | dict) else value
        for name, value in options.items()
    }

"""Loading and saving instances."""

from pathlib import Path
from typing import Any

from instances.data.instance import Instance
from instances.data.validation import validated
from instances.files import tsplib
from instances.files.reading import FilePath, read_json
from instances.files.writing import write_json

_SHIPPED = Path(__file__).parent / "cases"


def load(path: FilePath) -> Instance:
    """The instance in a JSON, TSPLIB or GTSPLIB file, told apart by suffix.

    `"paper"` names the paper's case, unless a file has that name.
    """
    if Path(path).suffix.lower() in tsplib.SUFFIXES:
        return tsplib.read_tsplib(path)
    if str(path) == "paper" and not Path(path).is_file():
        path = _SHIPPED / "paper.json"
    return validated(Instance, read_json(path), path)


def save(instance: Instance, path: FilePath) -> None:
    """Write an instance so that `load` gives it back unchanged."""
    write_json(path, to_data(instance))


def to_data(instance: Instance) -> dict[str, Any]:
    """The JSON data of an instance: the fields that were given, and the tags that readers need."""
    data = {"format": instance.format, **instance.model_dump(mode="json", exclude_unset=True)}
    if zones := data.get("zones"):
        features = [{"type": "Feature", "properties": {}} | zone for zone in zones["features"]]
        data["zones"] = {"type": "FeatureCollection"} | zones | {"features": features}
    return data

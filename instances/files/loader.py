"""Loading and saving instances."""

from pathlib import Path
from typing import Any

from instances.common.errors import InputError
from instances.data.instance import Instance
from instances.data.validation import validated
from instances.files import published, tsplib
from instances.files.published.fleet import Fleet, split_fleet
from instances.files.reading import FilePath, decode, head_of, parse_json, read_bytes, text_of_head
from instances.files.writing import write_json

_SHIPPED = Path(__file__).parent / "cases"


def load(path: FilePath) -> Instance:
    """The instance in a JSON, TSPLIB or GTSPLIB file, or in a file of a published problem.

    `"paper"` names the paper's case, unless a file has that name.
    """
    path, fleet = split_fleet(path)
    if str(path) == "paper" and not Path(path).is_file():
        path = _SHIPPED / "paper.json"
    if Path(path).suffix.lower() in tsplib.SUFFIXES and fleet == Fleet():
        return tsplib.read_tsplib(path)
    data = read_bytes(path)
    if read := published.reader_for(text_of_head(data[: published.HEAD_BYTES])):
        return published.read_published(read, decode(data, path, "latin-1"), path, fleet)
    if fleet != Fleet():
        raise InputError(f"{path}: a fleet after # is only for the files of published problems")
    return validated(Instance, parse_json(decode(data, path), path), path)


def is_published(path: FilePath) -> bool:
    """Whether a file begins like one of a published problem."""
    return published.reader_for(head_of(path, published.HEAD_BYTES)) is not None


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

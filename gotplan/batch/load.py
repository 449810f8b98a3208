"""Opening a batch's folder without running anything, whichever release wrote it."""

from pathlib import Path
from typing import Any

from pydantic import ConfigDict

from gotplan.batch.analysis.comparison import Comparison
from gotplan.batch.analysis.gaps import score
from gotplan.batch.inputs.references import Reference
from gotplan.batch.runs.crosscheck import Tolerance
from gotplan.batch.runs.folder import Folder, Manifest, keys_of
from gotplan.batch.runs.records import Row, row_of, stored_run
from instances.data.fields import Amount, Count, Record
from instances.data.validation import validated
from instances.files.reading import FilePath, read_json


class _Settings(Record):
    model_config = ConfigDict(extra="ignore")

    seeds: tuple[Count, ...]
    truck_alone: bool
    tolerance: Amount


class _Contents(Manifest):
    settings: _Settings
    methods: dict[str, Any]
    instances: dict[str, dict[str, Any]]
    references: dict[str, Reference]


def load_batch(path: FilePath) -> Comparison:
    """The finished runs of the latest `compare` into a folder. Nothing is solved or written."""
    folder = Folder(Path(path))
    batch = validated(_Contents, read_json(folder.manifest_path), folder.manifest_path)
    settings, rows = batch.settings, []
    tolerance = Tolerance(settings.tolerance)
    for name, instance in batch.instances.items():
        for key in keys_of(name, batch.methods, settings.seeds, settings.truck_alone):
            if "unreadable" in instance:
                rows.append(Row(*key, "unreadable", cause=instance["unreadable"]))
            elif stored := stored_run(folder.run_path(key)):
                rows.append(row_of(key, *stored, tolerance))
    return Comparison(*score(rows, batch.instances, batch.references, tolerance), folder, tolerance)

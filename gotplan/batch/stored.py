"""Opening a batch's folder without running anything, whichever release wrote it."""

from pathlib import Path
from typing import Any

from pydantic import ConfigDict

from gotplan.batch.comparison import Comparison
from gotplan.batch.crosscheck import Tolerance
from gotplan.batch.folder import Folder, Manifest, keys_of
from gotplan.batch.references import Reference
from gotplan.batch.rows import Row, row_of, stored_run
from gotplan.batch.scores import score
from instances.fields import Amount, Count, Record
from instances.files import FilePath, read_json
from instances.validation import validated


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

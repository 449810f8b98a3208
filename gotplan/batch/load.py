"""Opening a batch's folder without running anything, whichever release wrote it."""

import logging
from pathlib import Path
from typing import Any

from pydantic import ConfigDict

from gotplan.batch.analysis.comparison import Comparison
from gotplan.batch.analysis.gaps import score
from gotplan.batch.inputs.references import Reference
from gotplan.batch.runs.crosscheck import Tolerance
from gotplan.batch.runs.folder import Folder, Manifest, keys_of
from gotplan.batch.runs.records import Row, lacks_parcels, row_of, stored_run
from instances.data.fields import Amount, Count, Record
from instances.data.validation import validated
from instances.files.reading import FilePath, read_json
from instances.importers.account import some

_log = logging.getLogger("gotplan")


class _Settings(Record):
    model_config = ConfigDict(extra="ignore")

    seeds: tuple[Count, ...]
    truck_alone: bool
    tolerance: Amount
    partial: bool = False


class _Contents(Manifest):
    settings: _Settings
    methods: dict[str, Any]
    references: dict[str, Reference]


def load_batch(path: FilePath) -> Comparison:
    """The finished runs of the latest `compare` into a folder. Nothing is solved or written."""
    folder = Folder(Path(path))
    batch = validated(_Contents, read_json(folder.manifest_path), folder.manifest_path)
    settings, rows, unlike = batch.settings, [], []
    tolerance = Tolerance(settings.tolerance)
    for name, instance in batch.instances.items():
        for key in keys_of(name, batch.methods, settings.seeds, settings.truck_alone):
            if "unreadable" in instance:
                rows.append(Row(*key, "unreadable", cause=instance["unreadable"]))
            elif stored := stored_run(folder.run_path(key)):
                rows.append(row_of(key, *stored, tolerance))
                unlike += [name] if key.method is None and lacks_parcels(stored[0]) else []
    if unlike:
        _log.warning(
            "warning: %s: the stored savings on %s are against a truck that delivers fewer "
            "parcels; resume the batch to correct them",
            *(path, some(unlike)),
        )
    runs, faults = score(rows, batch.instances, batch.references, tolerance, settings.partial)
    return Comparison(runs, faults, folder, tolerance)

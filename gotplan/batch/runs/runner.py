"""Working through a batch: find the runs that are still to do, do them, and keep each."""

import logging
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any

from gotplan import api
from gotplan.batch.inputs.references import Reference
from gotplan.batch.inputs.settings import Settings
from gotplan.batch.inputs.variants import Variant
from gotplan.batch.paths import digest
from gotplan.batch.runs.baseline import by_truck_alone
from gotplan.batch.runs.crosscheck import Tolerance, recosting_fault
from gotplan.batch.runs.folder import Folder, Key, keys_of
from gotplan.batch.runs.recipes import changes, is_earlier
from gotplan.batch.runs.records import Note, Row, failed, lacks_parcels, row_of, stored_run
from gotplan.batch.runs.versions import machine, versions
from gotplan.batch.runs.worker import PREPARATION_S, solve_run
from gotplan.parallel import Done, Job
from instances.common.errors import InputError
from instances.data.instance import Instance
from instances.data.result import Result
from instances.files import loader
from instances.files.writing import json_text

_TRUCK_ALONE = Variant(method="ga")
_log = logging.getLogger("gotplan")


@dataclass
class Runner:
    """The state of a batch. Results stay on disk, and only a short row of each is held."""

    folder: Folder
    variants: Mapping[str, Variant]
    settings: Settings
    references: Mapping[str, Reference]
    rows: dict[Key, Row | None] = field(default_factory=dict)
    """Every run of the batch, in order; None until it is done."""
    instances: dict[str, dict[str, Any]] = field(default_factory=dict)
    earlier: int = 0
    """The runs that are taken up from an earlier release."""

    def __post_init__(self) -> None:
        self._tolerance = Tolerance(self.settings.tolerance)
        self._described = {label: each.described() for label, each in self.variants.items()}

    def admit(
        self, name: str, source: Instance | Path, inputs: list[Path], retry: bool, replace: bool
    ) -> None:
        """Add an instance's runs, taking up those that the folder holds."""
        keys = keys_of(name, self.variants, self.settings.seeds, self.settings.truck_alone)
        self.instances[name] = {"source": str(source) if isinstance(source, Path) else None}
        try:
            instance = source if isinstance(source, Instance) else api.load(source)
        except InputError as error:
            cause = "; ".join(str(error).splitlines())
            self.instances[name]["unreadable"] = cause
            self.rows |= {key: Row(*key, "unreadable", cause=cause) for key in keys if key.method}
            return
        text = json_text(loader.to_data(instance))
        self.instances[name] |= {"parcels": len(instance.parcels), "sha256": digest(text)}
        windows = any(each.earliest_s or each.latest_s is not None for each in instance.parcels)
        self.instances[name]["is_tour"] = instance.truck.count == 1 and not windows
        problem = cache(partial(api.prepare, instance))
        for key in keys:
            self.rows[key] = None
            if stored := self._usable(key, retry, replace):
                self.rows[key] = row = row_of(key, *stored, self._tolerance)
                if row.got_s is not None:
                    solved = problem() if key.method else api.prepare(by_truck_alone(problem()))
                    may_leave_out = bool(stored[1].recipe.get("partial"))
                    if fault := recosting_fault(solved, stored[0], self._tolerance, may_leave_out):
                        self.rows[key] = row._replace(fault=fault)
        self.folder.keep_instance(name, text, inputs)

    def jobs(self) -> Iterator[Job]:
        """The runs that are still to do."""
        name, text = None, ""
        for key in [key for key, row in self.rows.items() if row is None]:
            if key.instance != name:
                name = key.instance
                text = self.folder.instance_path(name).read_text(encoding="utf-8")
            limits = self._limits(key)
            arguments = dict(self._variant(key)) | limits | {"seed": key.seed}
            patience = self.settings.patience_s(limits["time_limit"])
            own_code = self._variant(key).has_own_code
            call = partial(
                solve_run, text, key.method is None, own_code, arguments, patience, versions()
            )
            yield Job(key, call, PREPARATION_S)

    def keep(self, done: Done) -> None:
        """Save a run that has ended."""
        key, recipe = done.key, self._recipe(done.key)
        if done.failure:
            note = failed(done.failure, recipe)
            result = Result(name=key.instance, method=self._variant(key).method, status="unknown")
            if key.method is None and note.failure != "unreadable":  # it has no row to say so
                _log.warning("warning: %s: the truck alone: %s", key.instance, note.cause)
        else:
            note, result = Note(recipe=recipe), Result.model_validate(done.value)
        data = done.value or result.to_data()
        self.folder.save_run(key, data | {"run": note.model_dump(exclude_defaults=True)})
        self.rows[key] = row_of(key, result, note, self._tolerance)

    def description(self) -> dict[str, Any]:
        """What is needed to repeat the batch."""
        return {
            "settings": self.settings.model_dump(mode="json"),
            "versions": versions(),
            "machine": machine(),
            "methods": self._described,
            "instances": self.instances,
            "references": {
                name: self.references[name]._asdict()
                for name in self.instances
                if name in self.references
            },
        }

    def _usable(self, key: Key, retry: bool, replace: bool) -> tuple[Result, Note] | None:
        if not (stored := stored_run(self.folder.run_path(key))):
            return None
        result, note = stored
        changed, earlier = changes(note.recipe, self._recipe(key)), is_earlier(note.recipe)
        if not changed:
            outdated = (earlier and replace) or (key.method is None and lacks_parcels(result))
            if outdated or (note.failure and (retry or earlier)):
                return None
            self.earlier += earlier
            return stored
        if replace or note.failure:
            return None
        raise InputError(
            f"{self.folder.path}: holds a run of {key.method or 'the truck alone'} on "
            f'"{key.instance}" that this command cannot use: {changed}\n'
            "choose another folder, or give --replace to run again what has changed"
        )

    def _variant(self, key: Key) -> Variant:
        return _TRUCK_ALONE if key.method is None else self.variants[key.method]

    def _limits(self, key: Key) -> dict[str, Any]:
        if key.method is None:
            instance = self.instances[key.instance]
            return self.settings.truck_alone_limits(instance["parcels"], instance["is_tour"])
        reference, target = self.references.get(key.instance), None
        if reference and not reference.left_out and (optimum := reference.optimum_s) is not None:
            target = optimum + max(reference.rounding_s, self.settings.tolerance)
        return self.settings.limits(self._variant(key), target)

    def _recipe(self, key: Key) -> dict[str, Any]:
        method = _TRUCK_ALONE.described() if key.method is None else self._described[key.method]
        instance = self.instances[key.instance]["sha256"]
        return {"instance": instance} | method | self._limits(key) | versions()

"""A batch's folder. A run is finished when its file is there, since files appear whole."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import Any, Literal, NamedTuple

from filelock import FileLock, Timeout
from pydantic import ConfigDict, Field

from gotplan.batch.paths import file_name, make_folder, make_output_folder
from instances.common.errors import InputError
from instances.data.fields import Record
from instances.data.validation import validated
from instances.files.reading import read_json
from instances.files.writing import check_destinations, write_json, write_text

FIGURES = ("gaps", "convergence", "time", "profile")
_FIRST_REPORTS = (
    *(f"{table}.csv" for table in ("runs", "summary", "by_instance", "paired")),
    "summary.md",
    "summary.tex",
    *(f"figures/{figure}.{suffix}" for figure in FIGURES for suffix in ("png", "pdf")),
)
REPORTS = (*_FIRST_REPORTS, "side_by_side.csv")
_RUNS = ("plans/*/*/seed-*.json", "truck-alone/*.json")


class Key(NamedTuple):
    """Which run. Without a method, the truck alone."""

    instance: str
    method: str | None
    seed: int


def keys_of(
    instance: str, methods: Iterable[str], seeds: Iterable[int], truck_alone: bool
) -> list[Key]:
    """An instance's runs, in the batch's order."""
    keys = [Key(instance, *run) for run in product(methods, seeds)]
    return [*keys, Key(instance, None, 0)] if truck_alone else keys


class Manifest(Record):
    """`batch.json`, as far as a command that resumes the batch reads it."""

    model_config = ConfigDict(extra="allow")

    format: Literal["gotplan-batch/1"] = "gotplan-batch/1"
    reports: tuple[str, ...] = _FIRST_REPORTS
    """The tables and figures that are the batch's own to replace."""
    instances: dict[str, dict[str, Any]] = Field(default_factory=dict)


class Folder:
    """Where each file lies."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.manifest_path = path / "batch.json"
        self._before = Manifest(reports=())

    @contextmanager
    def claimed(self, inputs: Iterable[Path]) -> Iterator[None]:
        """Hold the folder for one command. The system lets go even if the command is killed."""
        make_output_folder(self.path)
        try:
            lock = FileLock(self.path / ".lock", timeout=0).acquire()
        except Timeout:
            raise InputError(f"{self.path}: another batch is running in this folder") from None
        except OSError as error:
            raise InputError(f"{self.path}: cannot be written: {error.strerror}") from None
        with lock:
            self._check(list(inputs))
            yield

    def _check(self, inputs: list[Path]) -> None:
        manifest = self.manifest_path
        present = [self.path / name for name in REPORTS if (self.path / name).exists()]
        check_destinations([manifest, *present], inputs)
        if manifest.exists():
            data = read_json(manifest)
            self._before = validated(
                Manifest, {"format": None} | data if isinstance(data, dict) else data, manifest
            )
        else:
            present += [path for pattern in _RUNS for path in self.path.glob(pattern)]
        for path in present:
            if path.relative_to(self.path).as_posix() not in self._before.reports:
                raise _not_ours(path)
        if not manifest.exists():
            self.describe({})
        # No other command is writing, so these are what a killed one left half done.
        for pattern in ("inputs/", "plans/*/*/", "truck-alone/"):
            for leftover in self.path.glob(f"{pattern}.*.tmp.json"):
                leftover.unlink()

    def describe(self, settings: dict[str, Any]) -> None:
        """Write `batch.json`."""
        write_json(self.manifest_path, Manifest(reports=REPORTS).model_dump() | settings)

    def clear_reports(self) -> None:
        """Remove tables and figures, so that none of an earlier command is taken for this one's."""
        for name in REPORTS:
            (self.path / name).unlink(missing_ok=True)

    def instance_path(self, name: str) -> Path:
        return self.path / "inputs" / f"{file_name(name)}.json"

    def keep_instance(self, name: str, text: str, inputs: Iterable[Path]) -> None:
        """Runs use this copy, so that an edit of the original meanwhile cannot get among them."""
        path = self.instance_path(name)
        make_folder(path.parent)
        if path.is_file():
            if path.read_bytes() == text.encode():
                return
            check_destinations([path], inputs)
            has_runs = (self.path / "plans" / file_name(name)).is_dir()
            if name not in self._before.instances and not has_runs:
                raise _not_ours(path)
        write_text(path, text)

    def run_path(self, key: Key) -> Path:
        instance = file_name(key.instance)
        if key.method is None:
            return self.path / "truck-alone" / f"{instance}.json"
        return self.path / "plans" / instance / file_name(key.method) / f"seed-{key.seed}.json"

    def save_run(self, key: Key, data: dict[str, Any]) -> None:
        make_folder(self.run_path(key).parent)
        write_json(self.run_path(key), data)


def _not_ours(path: Path) -> InputError:
    return InputError(
        f"{path}: would be overwritten, and is not from a batch; move it, or choose another folder"
    )

"""What `compare` returns."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from gotplan.batch.analysis import aggregates
from gotplan.batch.runs.crosscheck import Tolerance
from gotplan.batch.runs.folder import Folder, Key
from instances.common.errors import InputError
from instances.data.result import Result
from instances.files.results import load_result


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """A batch's tables, as pandas frames. Gaps, shares and savings are fractions."""

    runs: pd.DataFrame
    """A row a run, as in `runs.csv`."""
    faults: tuple[str, ...]
    """A sentence for each contradiction that cross-validation found."""
    _folder: Folder
    """If it is a temporary one, it lasts as long as this object."""
    _tolerance: Tolerance

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.runs)} runs, {len(self.faults)} faults>"

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each method."""
        return aggregates.by_method(self.runs)

    @cached_property
    def by_instance(self) -> pd.DataFrame:
        """A row for each instance and method."""
        return aggregates.by_instance(self.runs)

    @cached_property
    def paired(self) -> pd.DataFrame:
        """A row for each pair of methods, saying whether they differ."""
        from gotplan.batch.analysis.wilcoxon import paired_tests

        return paired_tests(self.runs, self._tolerance)

    def result(self, instance: str, method: str, seed: int = 0) -> Result:
        """One run's whole result, read from the batch's folder."""
        key = Key(instance, method, seed)
        if (status := self._statuses.get(key)) is None:
            raise InputError(f'the batch has no run of {method} on "{instance}" with seed {seed}')
        if status == "unreadable":
            return Result(name=instance, method=method, status="unknown")
        return load_result(self._folder.run_path(key))

    @cached_property
    def _statuses(self) -> dict[Key, str]:
        rows = self.runs[[*Key._fields, "status"]].itertuples(index=False)
        return {Key(*key): status for *key, status in rows}

"""What `compare` returns."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

from gotplan.batch.analysis import aggregates
from gotplan.batch.analysis.groups import group_names, with_groups
from gotplan.batch.output.markup import html
from gotplan.batch.output.tables import fault_table, method_table
from gotplan.batch.runs.crosscheck import Tolerance
from gotplan.batch.runs.folder import Folder, Key
from instances.common.errors import InputError
from instances.data.result import Result
from instances.files.results import load_result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FAULTS_SHOWN = 5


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

    def _repr_html_(self) -> str:
        """In a notebook: the summary, and the first faults."""
        counts = self.runs["instance"].nunique(), len(self.runs), len(self.faults)
        title = "Comparison: {:,} instances, {:,} runs, {:,} faults".format(*counts)
        summary = method_table(self.summary, self.runs)._replace(title=title)
        faults = html(fault_table(self.faults[:_FAULTS_SHOWN])) if self.faults else ""
        return html(summary) + faults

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

    def side_by_side(self, by: str | Iterable[str] = "instance") -> pd.DataFrame:
        """A row for each group, and under each method its mean GOT, gap, time and time to best.

        Args:
            by: `instance`, `parcels` or options of the generator, such as `preset` or `trucks`.
        """
        names = group_names(by)
        return aggregates.side_by_side(with_groups(self.by_instance, names, self._folder), names)

    def plot(self, kind: str = "gaps", *, ax: "Axes | None" = None) -> "Axes":
        """Draw `gaps`, `convergence`, `time`, `time_to_best` or `profile`."""
        from gotplan.batch.output.figures import draw

        return draw(kind, self.runs, self.result, ax)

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

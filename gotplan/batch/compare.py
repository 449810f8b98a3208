"""`compare`: instances × methods × seeds."""

import logging
import shutil
import tempfile
import time
import weakref
from collections.abc import Callable, Iterable
from pathlib import Path

from gotplan.batch.analysis.comparison import Comparison
from gotplan.batch.analysis.gaps import score
from gotplan.batch.analysis.groups import group_names
from gotplan.batch.inputs.references import Named, Reference, with_references
from gotplan.batch.inputs.settings import Settings
from gotplan.batch.inputs.sources import Sources, named_sources
from gotplan.batch.inputs.variants import Methods, variants_of
from gotplan.batch.runs.crosscheck import Tolerance
from gotplan.batch.runs.folder import Folder
from gotplan.batch.runs.runner import Runner
from gotplan.parallel import open_pool
from gotplan.reports.exports.spreadsheets import write_csv
from gotplan.solving.limits import available_cores
from instances.common.errors import InputError
from instances.data.validation import validated
from instances.files.reading import FilePath
from instances.importers.tables.grids import Dialect

_REFRESH_S = 1.0
_REFRESH_SHARE = 0.02  # of the time, the most that goes into keeping runs.csv up to date
_log = logging.getLogger("gotplan")


def compare(
    instances: Sources,
    methods: Methods = ("milp", "ga"),
    *,
    seeds: int | Iterable[int] = 1,
    time_limit: float | None = None,
    iterations: int | None = None,
    partial: bool = False,
    reference: FilePath | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    stop_at_reference: bool = False,
    truck_alone: bool = True,
    tolerance: float = 0.01,
    out: FilePath | None = None,
    group_by: str | Iterable[str] = "instance",
    workers: int | None = None,
    threads: int = 1,
    scheduler: str | None = None,
    kill_after: float | None = None,
    memory_gb: float | None = None,
    retry: bool = False,
    replace: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Comparison:
    """Run every method on every instance with every seed, and cross-validate the results.

    Args:
        instances: files, folders of them, `"paper"` or `Instance` objects.
        methods: names like `ga`, `ga:ortools`, `ga[NAME=VALUE]` or `module:function`; or, by
            label, such names or mappings with `solve`'s `method`, `router`, `bound` and `options`.
        seeds: how many, counting from 0, or the seeds themselves.
        time_limit: seconds a run. Without it, exact methods get 60 and a GA stops by itself.
        iterations: a GA's generations.
        partial: let plans leave parcels out, and compare them by that number first.
        reference: a CSV file of known values, with the columns `name` and `got_s`.
        encoding: its code page, if it is not Unicode.
        decimal: its decimal mark, if its numbers leave that open.
        stop_at_reference: end a GA's run when it reaches a proven reference value.
        truck_alone: also solve each instance without drones, to give the saving.
        tolerance: the seconds by which two values may differ and still agree.
        out: the folder for plans, tables and figures. A batch that it holds is resumed.
        group_by: the rows of the side-by-side table in `out`; see `Comparison.side_by_side`.
        workers: cores to use on this machine; by default, all.
        threads: cores for one run, so that `workers // threads` runs go at once.
        scheduler: the address of a Dask scheduler, to run on its cluster.
        kill_after: seconds after which a method counts as hung.
        memory_gb: the most that one run may use.
        retry: repeat the runs in `out` that failed.
        replace: repeat the runs in `out` whose instance, settings or code have changed since.
        progress: called with the number of runs done and of all runs.
    """
    given = {
        "seeds": list(dict.fromkeys(seeds) if isinstance(seeds, Iterable) else range(seeds)),
        "time_limit": time_limit,
        "iterations": iterations,
        "threads": threads,
        "workers": available_cores() if workers is None else workers,
        "stop_at_reference": stop_at_reference,
        "truck_alone": truck_alone,
        "tolerance": tolerance,
        "kill_after": kill_after,
        "memory_gb": memory_gb,
        "partial": partial,
    }
    settings = validated(Settings, given, "settings")
    if stop_at_reference and reference is None:
        raise InputError("settings: stopping at the reference needs a reference file")
    sources: Named = named_sources(instances)
    variants, groups = variants_of(methods), group_names(group_by)
    inputs = [source for source in sources.values() if isinstance(source, Path)]
    references: dict[str, Reference] = {}
    if reference is not None:
        sources, references = with_references(reference, sources, Dialect(encoding, decimal))
        inputs.append(Path(reference))

    folder = Folder(Path(tempfile.mkdtemp(prefix="gotplan-") if out is None else out))
    if out is None:
        weakref.finalize(folder, shutil.rmtree, folder.path, ignore_errors=True)
    runner = Runner(folder, variants, settings, references)
    with folder.claimed(inputs):
        for name, source in sources.items():
            runner.admit(name, source, inputs, retry, replace)
        if runner.earlier:
            _log.warning(
                "warning: %s: %s of the runs were made by an earlier release of gotplan, and are "
                "kept; --replace runs them again",
                *(folder.path, f"{runner.earlier:,}"),
            )
        folder.describe(runner.description())
        folder.clear_reports()
        try:
            _work(runner, scheduler, progress or (lambda done, total: None))
        finally:  # what is finished is in runs.csv after Ctrl-C too
            comparison = _write_runs(runner)
        if out is not None:
            from gotplan.batch.reports import write_reports

            write_reports(comparison, folder.path, groups)
    if comparison.faults:
        _log.warning("warning: the results contradict each other; see the cross-validation faults")
    return comparison


def _work(runner: Runner, scheduler: str | None, progress: Callable[[int, int], None]) -> None:
    settings, total = runner.settings, len(runner.rows)
    finished = sum(row is not None for row in runner.rows.values())
    progress(finished, total)
    if finished == total:
        return
    files = {
        name: content
        for variant in (runner.variants.values() if scheduler else ())
        for name, content in variant.local_files().items()
    }
    refresh_at = 0.0
    with open_pool(
        settings.workers,
        threads=settings.threads,
        memory_gb=settings.memory_gb,
        scheduler=scheduler,
        files=files,
    ) as pool:
        for count, done in enumerate(pool.run(runner.jobs()), start=finished + 1):
            runner.keep(done)
            if (began := time.monotonic()) > refresh_at:
                _write_runs(runner)
                refresh_at = began + max(_REFRESH_S, (time.monotonic() - began) / _REFRESH_SHARE)
            progress(count, total)


def _write_runs(runner: Runner) -> Comparison:
    tolerance = Tolerance(runner.settings.tolerance)
    rows = filter(None, runner.rows.values())
    runs, faults = score(
        rows, runner.instances, runner.references, tolerance, runner.settings.partial
    )
    write_csv(runs, runner.folder.path / "runs.csv")
    return Comparison(runs, faults, runner.folder, tolerance)

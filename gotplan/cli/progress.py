"""A live line on the terminal while a method runs."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import progress as bars

from gotplan.cli.terminal import progress_display
from instances.data.result import Progress


@contextmanager
def solve_progress(method: str, time_limit: float | None) -> Iterator[Callable[[Progress], None]]:
    """A listener that shows the best GOT and bound."""
    limit = f"of {time_limit:g} s" if time_limit else ""
    with progress_display(
        bars.SpinnerColumn(),
        bars.TextColumn("{task.description}", markup=False),
        bars.TimeElapsedColumn(),
        bars.TextColumn(f"{limit} (Ctrl-C keeps the best plan)"),
        refresh_per_second=4,
    ) as display:
        line = display.add_task(method, total=None)

        def show(now: Progress) -> None:
            figures = {"GOT": now.got_s, "bound": now.bound_s}
            known = [f"{name} {s:,.1f} s" for name, s in figures.items() if s is not None]
            display.update(line, description=f"{method}: {', '.join(known)}")

        yield show

"""The lines of the convergence chart, which the page and matplotlib both draw."""

from typing import NamedTuple

from gotplan.reports.drawing.style import BLUE, VERMILION
from instances.data.result import Result


class Series(NamedTuple):
    """Each value holds until the next moment; the last one is repeated at the run's end."""

    label: str
    colour: str
    dashed: bool
    seconds: list[float]
    values: list[float]


def series_of(result: Result) -> list[Series]:
    """The best GOT and the bound, where the run noted them."""
    end = max([result.seconds, *(step.seconds for step in result.convergence)])
    found = []
    for name, label, colour in (("got_s", "Best plan", BLUE), ("bound_s", "Bound", VERMILION)):
        # A solver's first bound of 0 says nothing, and would flatten the rest of the chart.
        unknown = (None, 0) if name == "bound_s" else (None,)
        steps = [step for step in result.convergence if getattr(step, name) not in unknown]
        if steps:
            seconds, values = [step.seconds for step in steps], [getattr(s, name) for s in steps]
            found.append(
                Series(label, colour, name == "bound_s", [*seconds, end], [*values, values[-1]])
            )
    return found

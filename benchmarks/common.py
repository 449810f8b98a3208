"""What the benchmark scripts share: their arguments, their tables and the line on the machine."""

import argparse
import math
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from gotplan.batch.output.markup import Table, markdown
from gotplan.batch.runs.versions import machine, versions

CASES = Path(__file__).parent.parent / "tests" / "cases"
"""The reference cases, with their `values.csv`."""


def parser(description: str | None) -> argparse.ArgumentParser:
    """A parser with `--tiny`, `--data` and `--out`, to which a script may add its own options."""
    arguments = argparse.ArgumentParser(description=description)
    arguments.add_argument("--tiny", action="store_true", help="take seconds, and no outside data")
    arguments.add_argument("--data", type=Path, metavar="DIR", help="the folder of outside data")
    arguments.add_argument(
        "--out", type=Path, metavar="DIR", help="keep the batches here, and resume them"
    )
    return arguments


def run_sections(description: str | None, *sections: Callable[[argparse.Namespace], None]) -> None:
    """A script's main function: run its sections, or those that `--sections` names."""
    by_name = {section.__name__: section for section in sections}
    options = parser(description)
    options.add_argument("--sections", nargs="+", choices=by_name, default=list(by_name))
    options.add_argument("--baseline", type=Path, metavar="DIR", help="another version's checkout")
    arguments = options.parse_args()
    for name in arguments.sections:
        by_name[name](arguments)
    print_machine()


def batch_folder(arguments: argparse.Namespace, name: str) -> Path | None:
    """`compare`'s `out` for one of a script's batches; None unless `--out` was given."""
    return Path(arguments.out, name) if arguments.out else None


def print_table(
    headers: Sequence[str], rows: Iterable[Sequence[object]], title: str = "", note: str = ""
) -> None:
    """Print a Markdown table. Format numbers first where two decimals do not suit them."""
    cells = [[_cell(value) for value in row] for row in rows]
    print(markdown(Table(headers, cells, title, note)), end="\n\n", flush=True)


def print_machine() -> None:
    """Print the line on hardware and versions that belongs under every measured table."""
    hardware = "{processor}, {cores} cores, {memory_gb:g} GB; {system}; Python {python}"
    packages = ", ".join(f"{name} {version}" for name, version in versions().items())
    print(f"{hardware.format_map(machine())}; {packages}.")


def _cell(value: object) -> str:
    if isinstance(value, float):
        return "-" if math.isnan(value) else f"{value:,.2f}"
    return "-" if value is None else str(value)

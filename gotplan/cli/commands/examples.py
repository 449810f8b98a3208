"""`gotplan examples`."""

from pathlib import Path
from typing import Annotated

import typer

from instances.common.errors import InputError


def command(
    folder: Annotated[Path, typer.Argument(help="Where to put them.")] = Path("examples"),
) -> None:
    """Write the manual's example files and the tutorial notebook. No file is replaced."""
    from instances.files.writing import replacing

    installed, in_clone = (Path(__file__).parents[level] / "examples" for level in (2, 3))
    source = installed if installed.is_dir() else in_clone
    files = [p for p in sorted(source.rglob("*.*")) if p.is_file() and p.suffix != ".pyc"]
    for file in files:
        target = folder / file.relative_to(source)
        if target.exists():
            if not target.is_file() or target.read_bytes() != file.read_bytes():
                typer.echo(f"warning: {target} differs from the example, and is kept", err=True)
            continue
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{target.parent}: cannot be made: {error.strerror}") from None
        with replacing(target) as temporary:
            temporary.write_bytes(file.read_bytes())
    typer.echo(f"The {len(files)} example files are in {folder}.")

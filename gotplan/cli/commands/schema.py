"""`gotplan schema`."""

from typing import Annotated

import typer


def command(
    result: Annotated[bool, typer.Option("--result", help="Of the result file instead.")] = False,
) -> None:
    """Print the JSON Schema of the instance file."""
    from gotplan import Instance, Result
    from gotplan.cli.terminal import print_json

    schema = (Result if result else Instance).model_json_schema()
    print_json({"$schema": "https://json-schema.org/draft/2020-12/schema", **schema})

"""`weldsif example`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .terminal import show_lines


def example(
    name: Annotated[str | None, Argument(help="Which one; see --list.")] = None,
    output: Annotated[
        Path | None,
        Option("--output", "-o", help="A folder, or a .toml file.", show_default="here"),
    ] = None,
    list_them: Annotated[bool, Option("--list", help="List the examples.")] = False,
) -> None:
    """Write a starter case, with any data that it needs.

    With no name and no -o, prints the main example.
    """
    from ..outputs.starters import MAIN_EXAMPLE, copy_example, example_text, example_titles

    if list_them:
        show_lines(example_titles())
    elif name is None and output is None:
        print(example_text(MAIN_EXAMPLE), end="")
    else:
        written = copy_example(name or MAIN_EXAMPLE, output or Path())
        show_lines(
            {"Written": ", ".join(map(str, written)), "Next": f"weldsif run {written[0]} -o out"}
        )

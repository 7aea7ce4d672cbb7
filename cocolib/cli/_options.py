"""What the commands that write files have in common."""

from pathlib import Path

import click

out_folder = click.option(
    "--out", type=click.Path(path_type=Path), metavar="DIR", required=True, help="Folder to write."
)
force = click.option("--force", is_flag=True, help="Replace existing files of the same name.")


def report(what: str, path: Path) -> None:
    """Tell the user, on standard error, what was written."""
    click.echo(f"Wrote {what} to {click.format_filename(path)}.", err=True)

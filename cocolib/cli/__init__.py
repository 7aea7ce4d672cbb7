"""The ``cocolib`` command. Each subcommand imports its heavy dependencies when it runs."""

import sys
from typing import Any

import click

from cocolib import CocolibError, __version__
from cocolib.cli.book import build, course, figures
from cocolib.cli.calibrate import calibrate
from cocolib.cli.check import check
from cocolib.cli.notebooks import list_notebooks, run

_EXTRAS = {
    "build": "book",
    "calibrate": "calibrate",
    "course": "book",
    "figures": "notebooks",
    "run": "notebooks",
}


class _Group(click.Group):
    """Reports the errors that a user can mend as one line, with exit code 1."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:  # click ends quietly, as in `cocolib check | head`
            raise
        except (CocolibError, OSError) as error:
            raise click.ClickException(str(error)) from None
        except ModuleNotFoundError as error:
            extra = _EXTRAS.get(ctx.invoked_subcommand or "")
            if extra is None:
                raise
            raise click.ClickException(
                f"This command needs {error.name}, from cocolib's {extra!r} extra. "
                f'In a checkout of cocolib, run: pip install ".[{extra}]"'
            ) from None


@click.group(
    cls=_Group,
    commands=[build, calibrate, check, course, figures, list_notebooks, run],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="cocolib")
def main() -> None:
    """Check, rerun, build and teach from the cocolib book on CoCos."""
    if hasattr(sys.stdout, "reconfigure"):  # a Windows pipe may have no Greek letters
        sys.stdout.reconfigure(errors="replace")

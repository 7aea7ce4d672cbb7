"""The errors that cocolib raises on purpose."""

import difflib
from collections.abc import Iterable


class CocolibError(ValueError):
    """Base of every error below. Its message is written for the user."""


class ParameterError(CocolibError):
    """An input lies outside the model's domain."""


class NoEquilibriumError(CocolibError):
    """The inputs are valid, but the price or boundary asked for does not exist."""


class DataError(CocolibError):
    """A data file or table cannot be used as it stands."""


def unknown_name(kind: str, name: str, known: Iterable[str]) -> str:
    """Return a message for a misspelt name, with the nearest right one and all the choices."""
    choices = list(known)
    nearest = difflib.get_close_matches(name, choices, n=1, cutoff=0.5)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return f"Unknown {kind} {name!r}.{hint} Choose from: {', '.join(choices)}."

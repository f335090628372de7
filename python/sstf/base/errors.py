"""The errors that sstf raises, and help with wording them."""

import difflib
from collections.abc import Iterable


class SstfError(Exception):
    """Base of every error that sstf raises on purpose."""


class InputError(SstfError, ValueError):
    """A mistake in what the user gave: the value, where it stands, the rule and the fix."""


class PluginError(SstfError):
    """A plugin failed to load, clashes with another or returned something unusable."""


class FitError(SstfError):
    """An estimation did not converge, or gave a process that cannot be used."""


class SstfWarning(UserWarning):
    """The input is legal, but probably not what was meant."""


def unknown_name(what: str, name: object, known: Iterable[str]) -> str:
    """Word the refusal of a name, with the nearest known one or else all of them."""
    choices = sorted(known)
    nearest = difflib.get_close_matches(str(name).lower(), choices, n=1)
    if nearest:
        return f"unknown {what} {name!r}; did you mean {nearest[0]!r}?"
    return f"unknown {what} {name!r}; choose from {', '.join(choices)}"

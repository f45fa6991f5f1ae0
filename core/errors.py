"""The errors that Trunkline raises on purpose. Each message is fit to show to a user."""

import warnings
from typing import Any


class TrunklineError(Exception):
    """Base of every error that describes the input and not a fault in Trunkline."""


class InputError(TrunklineError, ValueError):
    """A file, value or setting is wrong. Each of `messages` names one fault and its place."""

    def __init__(self, *messages: str) -> None:
        super().__init__(*messages)
        self.messages = messages

    def __str__(self) -> str:
        return "\n".join(self.messages)


class NoDesignError(TrunklineError):
    """There is no design to report: none exists if `proved`, otherwise none was found."""

    def __init__(self, reason: str, proved: bool) -> None:
        super().__init__(f"No design {'exists' if proved else 'was found'}: {reason}")
        self.reason = reason
        self.proved = proved

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.reason, self.proved)


class Contradiction(RuntimeWarning):
    """Two of Trunkline's own findings disagree. That is a bug, so the tests make it an error."""


def contradiction(finding: str) -> str:
    """Warn of a contradiction, and return the note that tells the user."""
    note = f"{finding} This is a bug in Trunkline; please report it, with the problem."
    warnings.warn(note, Contradiction, stacklevel=2)
    return note


def missing_extra(what: str, extra: str) -> InputError:
    """The error for a feature whose optional dependency is not installed."""
    return InputError(
        f"{what} needs the '{extra}' extra. "
        f"Install it from your Trunkline folder with: pip install '.[{extra}]'"
    )

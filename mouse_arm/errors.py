"""The errors that reach a user. Each message stands alone: place, cause and fix."""

from collections.abc import Iterable


class MouseArmError(Exception):
    """The base of this package's errors: an operation could not be done."""

    exit_code = 1


class InputError(MouseArmError, ValueError):
    """A file, an argument or a request is wrong, and nothing was done."""

    exit_code = 2


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or all of them when none is near."""
    from difflib import get_close_matches

    choices = {choice.lower(): choice for choice in known}
    if nearest := get_close_matches(word.lower(), choices, n=1):
        return f'Did you mean "{choices[nearest[0]]}"?'
    return f"Choose from: {', '.join(choices.values())}."

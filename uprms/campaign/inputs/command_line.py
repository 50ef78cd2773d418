"""The line that runs the user's own program: its words and its placeholders."""

import re
import shlex
import sys
from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from uprms.model import InputError

SCRIPTS = (".py", ".sh", ".jar", ".jl", ".R", ".js")
_PLACEHOLDERS = ("instance", "schedule", "seed", "time_limit", "iterations", "workers")
_BRACED = re.compile(r"\{([\w-]+)\}")
_SHELL_SYNTAX = re.compile(r"(\|\|?|&&?|[12]?>>?|<|2>&1)(\{\w+\})?")


def command_words(command: str | Sequence[str]) -> tuple[str, ...]:
    try:
        words = tuple(_split(command) if isinstance(command, str) else map(str, command))
    except ValueError as error:
        raise InputError(f"cannot be split into words: {str(error).lower()}", "command") from None
    named = {name for word in words for name in _BRACED.findall(word)}
    # Other braces stay as they are: they may be an awk or Python program's.
    for name in sorted(named - set(_PLACEHOLDERS)):
        if close := get_close_matches(name.lower(), _PLACEHOLDERS, 1, 0.75):
            raise InputError(f"there is no placeholder {{{name}}}; did you mean {{{close[0]}}}?", "command")
    for name, role in (("instance", "the file to read"), ("schedule", "the file to write")):
        if name not in named:
            raise InputError(f"needs {{{name}}}, which stands for {role}", "command")
    for word in words:
        if _SHELL_SYNTAX.fullmatch(word):
            raise InputError(f"runs with no shell, so {word!r} would not work; put it in a script", "command")
    return words


def _split(line: str) -> list[str]:
    words = shlex.shlex(line, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if sys.platform == "win32":  # backslashes and apostrophes are parts of paths there
        words.escape, words.quotes = "", '"'
    return list(words)


def filled(words: Sequence[str], values: Mapping[str, object]) -> list[str]:
    return [_BRACED.sub(lambda found: str(values.get(found[1], found[0])), word) for word in words]

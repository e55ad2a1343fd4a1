"""Words of a command line, quoted so that sh, cmd.exe and PowerShell all pass them on alike."""

from __future__ import annotations

import os
import re
import shlex

_PLAIN = re.compile(r"[\w./:=+-]+")  # PowerShell reads a comma as a list, and an @ as a variable
_EXPANDED = re.compile(r"[\"$`\\!\n]|%.*%")  # within double quotation marks, by some shell


def quoted(word: str) -> str:
    """A word in double quotation marks, if it needs any: cmd.exe knows no other kind.

    The few characters that no one spelling gets through every shell are quoted for this system's.
    """
    if _PLAIN.fullmatch(word):
        return word
    if not _EXPANDED.search(word):
        return f'"{word}"'
    if os.name != "nt":
        return shlex.quote(word)
    return '"' + re.sub(r'(\\*)("|$)', lambda m: 2 * m[1] + 2 * m[2], word) + '"'


def flag_with(flag: str, value: str) -> str:
    """A flag and its value. A value that looks like a flag is joined to it."""
    return quoted(f"{flag}={value}") if value.startswith("-") else f"{flag} {quoted(value)}"

"""The kinds of flag and of value that the command takes."""

from __future__ import annotations

import argparse
import re
from contextlib import suppress
from typing import Any, NoReturn

from .._errors import warn
from .._text import comma_list, printable

_MOST_KS = 1000


class Once(argparse.Action):
    """A flag with one value. Given twice, the last wins, with a note."""

    def value(self, values: Any, flag: str) -> Any:
        return self.const if self.nargs == 0 else values

    def __call__(self, parser: Any, namespace: Any, values: Any, flag: str | None = None) -> None:
        value, given = self.value(values, flag or ""), vars(namespace).setdefault("given", {})
        spelled = " ".join(map(str, [flag] if self.nargs == 0 else [flag, values]))
        if flag and self.dest in given:
            warn(f"{spelled} takes the place of {given[self.dest]}: only the last one counts.")
        given[self.dest] = spelled
        setattr(namespace, self.dest, value)


class Either(Once):
    """--name and --no-name."""

    def __init__(self, option_strings: list[str], **options: Any) -> None:
        super().__init__([*option_strings, f"--no-{option_strings[0][2:]}"], nargs=0, **options)

    def value(self, values: Any, flag: str) -> bool:
        return not flag.startswith("--no-")


class Relations(argparse.Action):
    """Names in a list; or, once one has a weight, names with their weights."""

    def __call__(self, parser: Any, namespace: Any, values: Any, flag: str | None = None) -> None:
        given = getattr(namespace, self.dest, [])
        found = re.fullmatch(r"(.+)=\s*(\d*\.?\d+)", values)
        if found or isinstance(given, dict):
            weights = given if isinstance(given, dict) else dict.fromkeys(given, 1.0)
            given = weights | ({found[1].strip(): float(found[2])} if found else {values: 1.0})
        else:
            given = [*given, values]
        setattr(namespace, self.dest, given)


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(
            allow_abbrev=False,
            argument_default=argparse.SUPPRESS,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            **options,
        )
        self.register("action", None, Once)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {printable(message)}\nSee {self.prog} --help.\n")


def ks_list(text: str) -> list[int | None]:
    ks: list[int | None] = []
    for part in text.split(","):
        if part.strip() == "free":
            ks.append(None)
            continue
        match = re.fullmatch(r"(\d{1,9})(?:(?:-|\.\.)(\d{1,9}))?", part.strip())
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not 0 < len(span) <= _MOST_KS:
            raise argparse.ArgumentTypeError(f"write up to {_MOST_KS:,} values as 2-8 or 2,4,6")
        ks += span
    return ks


def names_list(text: str) -> list[str]:
    return comma_list(text)


def delimiter_value(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def regularization_value(text: str) -> float | str:
    try:
        return text if text == "auto" else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError("give a number or auto") from None


def pair_value(text: str) -> tuple[str, str]:
    column, sign, value = text.partition("=")
    if not (column.strip() and sign and value.strip()):
        raise argparse.ArgumentTypeError("write a column and a value, as gender=F")
    return column.strip(), value.strip()


def correction_value(text: str) -> tuple[str | tuple[int | str, str], str | None]:
    typed, sign, meant = text.partition("=")
    if not (typed.strip() and sign):
        raise argparse.ArgumentTypeError('write the name as typed and as meant, as "Sam=Sam Reed"')
    if by_writer := re.fullmatch(r"by (.+?): (.+)", typed.strip()):
        return (by_writer[1], by_writer[2]), meant.strip() or None
    in_row = re.fullmatch(r"row (\d{1,9}):(.+)", typed.strip())
    return (int(in_row[1]), in_row[2].strip()) if in_row else typed.strip(), meant.strip() or None


def capacities_list(text: str) -> list[tuple[str, int]]:
    found = [re.fullmatch(r"\s*(.*\S)\s*=\s*(\d{1,12})\s*", part) for part in comma_list(text)]
    if not all(found):
        raise argparse.ArgumentTypeError("write each class and its places, as Otter=8,Heron=6")
    return [(match[1], int(match[2])) for match in found if match]


def shares_value(text: str) -> tuple[str, str, tuple[float, float]]:
    if not (found := re.fullmatch(r"([^=]+)=(.+):(\d*\.?\d+)-(\d*\.?\d+)", text.strip())):
        raise argparse.ArgumentTypeError(
            "write a group's least and most share, as gender=F:0.4-0.6"
        )
    return found[1].strip(), found[2].strip(), (float(found[3]), float(found[4]))


def parts_value(text: str) -> int | list[float]:
    try:
        return int(text) if text.strip().isdecimal() else list(map(float, re.split("[,/:]", text)))
    except ValueError:
        raise argparse.ArgumentTypeError("write a number of parts, or sizes as 70,15,15") from None


def bands_value(text: str) -> tuple[str, int | list[float]]:
    name, _, cuts = (part.strip() for part in text.rpartition("="))
    with suppress(ValueError):
        if name:
            return name, int(cuts) if cuts.isdecimal() else list(
                map(float, cuts.removesuffix(",").split(","))
            )
    raise argparse.ArgumentTypeError(
        "write age=4 for four bands, or age=30,50 to cut at those ages"
    )


def _ratio(text: str) -> float | str:
    return "highest" if text.strip() == "highest" else float(text)


def ratio_value(text: str) -> float | str | dict[str, float]:
    try:
        if "=" not in text:
            return _ratio(text)
        pairs = (part.rsplit("=", 1) for part in text.split(","))
        return {name.strip(): float(ratio) for name, ratio in pairs}
    except ValueError:
        raise argparse.ArgumentTypeError("write 0.8, highest, or gender=0.9,age=0.5") from None


def ratios_list(text: str) -> list[float | str | dict[str, float]]:
    try:
        return [ratio_value(text)] if "=" in text else list(map(_ratio, text.split(",")))
    except ValueError:
        raise argparse.ArgumentTypeError("write numbers, as 0.8 or 0,0.5,0.8") from None

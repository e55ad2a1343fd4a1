"""The command line that reads the same files under the page's rules."""

from __future__ import annotations

from collections.abc import Iterator

from .._io.sheets.sheet import RULE_ROLES
from .._shell import flag_with, quoted
from .._text import in_comma_list
from .settings import Settings


def needs_workbook(settings: Settings) -> bool:
    """Whether there are saved rules or answers that only a workbook can hand to the command."""
    if not (saved := settings.saved):
        return bool(settings.kept_answers)
    rules, options = saved.rules, [name for name, _ in saved.options if name != "sheet"]
    about_people = rules.apart or rules.together or rules.pinned or rules.not_in
    return bool(
        about_people or rules.none_or_two or settings.kept_answers or options or saved.columns["id"]
    )


def _classes(settings: Settings) -> tuple[str, str]:
    rules = settings.rules()
    if rules.capacity:
        places = (in_comma_list(f"{name}={most}") for name, most in rules.capacity.items())
        return "--capacity", ",".join(places)
    if isinstance(rules.k, list):
        return "--classes", ",".join(map(in_comma_list, rules.k))
    return ("--size", str(rules.size)) if rules.size else ("-k", str(rules.k))


def _flags(settings: Settings) -> Iterator[tuple[str, str]]:
    if settings.tab:
        yield "--node-sheet" if settings.answers else "--sheet", settings.tab
    yield _classes(settings)
    yield from (("--name", heading) for heading in settings.if_chosen("name") or ())
    if (friends := settings.if_chosen("friend")) is not None:
        yield from (("--choices", heading) for heading in friends or [""])
    yield from (("--group", heading) for heading in settings.headings("even") or [""])
    for role in ("score", *RULE_ROLES, "separate", "start"):
        yield from ((f"--{role.replace('_', '-')}", h) for h in settings.headings(role))
    if settings.tolerance:
        yield "--tolerance", str(settings.tolerance)
    for (where, typed), meant in settings.corrections.items():
        scope = f"row {where}: " if isinstance(where, int) else f"by {where}: "
        yield "--correct", f"{scope if where else ''}{typed}={meant or ''}"


def _file(name: str) -> str:
    """A file's name, in a form that is taken for no flag and no home folder."""
    return quoted(name if name[:1].isalnum() else f"./{name}")


def command(settings: Settings, download: str) -> str:
    """`download` is the name of the workbook that the page gives."""
    names = [upload.name for upload in (settings.answers, settings.people) if upload]
    if needs_workbook(settings):
        words = [_file(download), "--resume"]
    else:
        words = [" --nodes ".join(map(_file, names))]
        if settings.people.is_sample and not settings.answers:
            words = ["--dataset roster-like"]
        words += [flag_with(flag, value) for flag, value in _flags(settings)]
    taken = {name.casefold().rpartition(".")[0] for name in names}
    output = next(stem for stem in ("classes", "new-classes", "next-classes") if stem not in taken)
    return f"nx-fair-cluster place {' '.join(words)} -o {output}.xlsx --report {output}.html"

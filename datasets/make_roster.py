"""Makes the bundled synthetic roster: python datasets/make_roster.py

No row stands for a real person. The names are drawn from two short lists.
"""

from __future__ import annotations

import csv
import random
from pathlib import Path
from typing import Any, NamedTuple

PACKAGE = Path(__file__).parents[1] / "nx_fair_cluster" / "datasets"
FIRST_NAMES = {
    "F": "Amara Bea Chloé Devi Elin Freya Hana Isla Jia Leila Maya Noor Priya Rosa Tara Yara",
    "M": "Arlo Bram Caleb Dev Emre Finn Hugo Idris Jonas Kofi Luca Mateo Noé Omar Rafi Tomás",
}
SURNAMES = "Brook Cliff Dale Field Ford Glen Heath Hill Lake Marsh Moor Reed Shore Stone Vale Wells"
_CIRCLE = (3, 9)  # the sizes of circles of friends
_YEAR = 150  # people among whom the choices outside a circle fall


class Pupil(NamedTuple):
    gender: str
    support: bool
    score: int | None
    choices: list[int]


def cohort(n: int, seed: int) -> list[Pupil]:
    """Circles of friends who are mostly alike. Some pupils are popular, and some choose nobody."""
    rng, circles = random.Random(seed), []
    traits: list[tuple[str, float]] = []
    while len(traits) < n:
        members = range(len(traits), min(n, len(traits) + rng.randint(*_CIRCLE)))
        gender, level = rng.choice("FM"), rng.gauss(100, 8)
        traits += [(gender if rng.random() < 0.9 else rng.choice("FM"), level) for _ in members]
        circles += [members] * len(members)
    appeal = [rng.lognormvariate(0, 0.7) for _ in range(n)]
    pupils = []
    for person, (gender, level) in enumerate(traits):
        near = range(max(0, person - _YEAR // 2), min(n, person + _YEAR // 2))
        pools = [
            circles[person] if rng.random() < 0.7 else near
            for _ in range(rng.choice([0, 2, 3, 4, 4, 4, 5, 5, 5, 5]))
        ]
        drawn = (rng.choices(pool, [appeal[other] for other in pool])[0] for pool in pools)
        choices = [other for other in dict.fromkeys(drawn) if other != person]
        score = round(rng.gauss(level, 11)) if rng.random() > 0.02 else None
        pupils.append(Pupil(gender, rng.random() < 0.11, score, choices[:4]))
    return pupils


def sheet(n: int = 112, seed: int = 0) -> list[list[Any]]:
    """A cohort as a school would keep it, with a few pairs to keep apart and one misspelt name."""
    rng, pupils = random.Random(seed), cohort(n, seed)
    spare = {
        g: [f"{a} {b}" for a in own.split() for b in SURNAMES.split()]
        for g, own in FIRST_NAMES.items()
    }
    names = [spare[p.gender].pop(rng.randrange(len(spare[p.gender]))) for p in pupils]
    rows: list[list[Any]] = []
    for person, (gender, support, score, choices) in enumerate(pupils):
        friends = [names[other] for other in choices] + [""] * (4 - len(choices))
        rivals = [names[o] for o in range(person + 1, min(n, person + 4)) if o not in choices]
        rival = rivals[0] if rivals and rng.random() < 0.08 else ""
        rows.append([names[person], gender, "yes" * support, score, *friends, rival])
    hasty = next(row for row in rows if row[6])
    hasty[6] = hasty[6][:-2] + hasty[6][-1]
    header = [
        "Name",
        "Gender",
        "Support plan",
        "Reading score",
        *(f"Friend {i}" for i in (1, 2, 3, 4)),
        "Not with",
    ]
    return [header, *sorted(rows, key=lambda row: row[0].split()[::-1])]


if __name__ == "__main__":
    with (PACKAGE / "roster_like.csv").open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(sheet())

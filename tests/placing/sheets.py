"""A small invented year group, and ways to save it."""

import csv
import warnings

import openpyxl

import nx_fair_cluster as nfc

NAMES = [
    "Ada Hazel",
    "Ben Oak",
    "Cleo Fir",
    "Dev Pine",
    "Edie Ivy",
    "Finn Yew",
    "Gia Elm",
    "Hugo Ash",
]
HEADER = ["Name", "Gender", "Friend 1", "Friend 2"]
CHOICES = {(name, NAMES[(i + step) % 8]) for i, name in enumerate(NAMES) for step in (1, 3)}


def body(spell=str):
    return [
        [name, "FM"[i % 2], spell(NAMES[(i + 1) % 8]), spell(NAMES[(i + 3) % 8])]
        for i, name in enumerate(NAMES)
    ]


def with_column(heading, cells, rows=None):
    rows = rows or [HEADER, *body()]
    cells = [heading, *cells, *[""] * len(rows)]
    return [
        [*row, *[""] * (len(rows[0]) - len(row)), cell]
        for row, cell in zip(rows, cells, strict=False)
    ]


def book_of(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([cell if cell != "" else None for cell in row])
    return book


def saved(rows, name="sheet.csv"):
    if name.endswith(".xlsx"):
        (rows if isinstance(rows, openpyxl.Workbook) else book_of(Year=rows)).save(name)
    else:
        with open(name, "w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    return name


def placed(path, nodes=None, k=2, read=None, **rules):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", nfc.RosterWarning)
        roster = nfc.read_roster(path, nodes, **(read or {}))
    return nfc.place(roster, k, effort=0.02, seed=0, **rules)


def choices_of(result):
    people = result.to_dict()["people"]
    return {
        (own["name"], people[other]["name"]) for own in people.values() for other in own["choices"]
    }


def doubts_of(result):
    return " ".join(result.to_check)

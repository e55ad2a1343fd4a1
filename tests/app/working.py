"""A small synthetic year group, and a page on which it is worked."""

import csv
from io import BytesIO, StringIO

import openpyxl
from serving import finished, started

FIRST = [
    "Ada",
    "Ben",
    "Cleo",
    "Dev",
    "Edie",
    "Finn",
    "Gia",
    "Hugo",
    "Iris",
    "Jon",
    "Kira",
    "Leo",
    "Mina",
    "Ned",
    "Opal",
    "Pete",
    "Rosa",
    "Sam",
]
NAMES = [
    f"{first} {last}" for first, last in zip(FIRST, ["Ash", "Birch", "Cedar"] * 6, strict=True)
]
HEADER = ["Name", "Gender", "Plan", "Reading", "Friend", "Not with", "Room"]
ROOMS = {"by": "capacity", "text": "Otter 8; Heron 6; Badger 5", "uneven": False}


def rows():
    found = [
        [name, "FM"[p % 2], "yes" * (p % 5 == 0), 50 + p * 7 % 30, NAMES[(p + 3) % 18], "", ""]
        for p, name in enumerate(NAMES)
    ]
    found[0][5], found[4][6] = NAMES[3], "Heron"
    found[1][4] = found[2][4] = "Rossa Birtch"
    return found


class Page:
    def __init__(self):
        self.ask = started()

    def do(self, action, **values):
        self.answer = self.ask(f"do/{action}", json=values)
        assert self.answer.status_code in (200, 422)
        return finished(self.ask)

    def open(self, name, content, slot="people"):
        if isinstance(content, list):
            csv.writer(text := StringIO()).writerows(content)
            content = text.getvalue().encode()
        self.answer = self.ask(f"upload/{slot}", query_string={"name": name}, data=content)
        return finished(self.ask)

    def download(self):
        return self.ask("sheet", "GET").data


def seats(state):
    return {person["name"]: person["class"] for person in state["board"]["people"]}


def roles(state):
    return {column["heading"]: column["role"] for column in state["sheet"]["columns"]}


def edited(content, change):
    change((book := openpyxl.load_workbook(BytesIO(content))).active)
    book.save(stream := BytesIO())
    return stream.getvalue()


def worked_page():
    """A page with roles, a correction, rooms and a lock, and its state."""
    page = Page()
    (asked,) = page.open("list.csv", [HEADER, *rows()])["sheet"]["unmatched"]
    assert asked["times"] == 2
    page.do("correct", where=asked["where"], name=asked["name"], meant="Rosa Birch")
    page.do("classes", **ROOMS)
    for heading, role in {
        "Plan": "even",
        "Reading": "score",
        "Not with": "apart",
        "Room": "pin",
    }.items():
        page.do("role", heading=heading, role=role)
    page.do("make")
    return page, page.do("lock", people=["Ben Birch"], locked=True)

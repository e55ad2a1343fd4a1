"""Reading a school's sheet.

    sources    reads the files; `recognise` tells a list of people from a graph
    layout     finds the headings and the rows, on one sheet or several, and gives a `grid`
    identity   finds the columns that say who a row is, and `rows` the rows that are people
    answers    keeps the last of a form's answers, and joins them to a class list
    roles      tells friends from other names, which `links` finds among the people by `matching`
    evidence   is what `roles` goes by, and `unused` says which other columns may speak of people
    build      puts these together
    register   is all that was read; `use` hands it to place, and `values` tidies it on the way

Each step adds what it was unsure of to a list of doubts, which becomes `to_check`.
"""

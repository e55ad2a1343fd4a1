"""The one reader of sheets with a row for each person. `read_graph` and `read_roster` both use it.

    recognise  tells such a sheet from a table of edges
    tabs       picks the tabs to read, and asks about the others
    blocks     finds the headings and the rows, and what stands around them
    people     finds the columns that say who a row is, and `rows` the rows that are people
    answers    keeps the last of a form's answers, and joins them to a class list
    mentions   finds the people whom the other cells name, by `matching`
    roles      gives each column a role, from its `evidence`
    reader     runs these steps, and gives a `sheet`

Each step gives its result together with its doubts, which become `to_check`.
"""

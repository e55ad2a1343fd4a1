"""Placing people in classes or teams.

roster/    reads a school's sheet
place      checks the arguments, and makes a `setting`: the people, classes and `rules/`
search     hands that to the core
placement  measures and checks the labels, and has the `report` and the `page`
writing/   gives the sheet back
"""

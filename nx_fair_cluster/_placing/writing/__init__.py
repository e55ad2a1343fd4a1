"""Giving the user's own sheet back, with a column of classes.

write      picks the column and the format
text       writes CSV, and `convert` makes a workbook of anything that is not one
workbook   edits an xlsx file in place, through `package`, `columns`, `formulas` and
           `own_sheets`, and checks its `invariants` before anything is replaced
"""

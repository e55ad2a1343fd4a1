"""A school's sheet, on its way from the reader in `_io/sheets` to place.

read      the public function; `sources` reads a sheet of people, or else a graph
resuming  reads a workbook under its saved settings, and records those for the next time
roster    the result
use       hands it to place
"""

"""Bytes to columns, then a file for each shape of table."""

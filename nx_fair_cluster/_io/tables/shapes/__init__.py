"""A file for each shape of table, and one that tells them apart."""

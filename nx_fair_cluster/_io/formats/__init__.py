"""A file for each graph format, with its reader beside its writer."""

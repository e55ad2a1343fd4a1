"""The numerical core. It sees arrays only and never imports networkx or igraph."""

"""networkx and igraph graphs to arrays, and labels back."""

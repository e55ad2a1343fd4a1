"""The search for communities within exact bounds. Nothing outside it imports numba."""

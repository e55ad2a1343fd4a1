"""The spectral methods, on arrays alone."""

"""The public functions that cluster, place and measure."""

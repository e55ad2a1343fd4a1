"""The search for classes of equal size, under a school's rules."""

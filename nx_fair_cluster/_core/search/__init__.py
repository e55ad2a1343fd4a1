"""The search for communities within exact bounds."""

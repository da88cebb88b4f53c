"""The language prior."""

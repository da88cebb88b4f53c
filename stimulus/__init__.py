"""Symbol layouts, stimulus schedules and markers; the matrix and the four-speaker player."""

__all__: list[str] = []

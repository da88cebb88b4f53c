"""Where samples come from, and how they get onto one clock and into the ring buffer."""

__all__: list[str] = []

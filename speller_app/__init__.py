"""The engine, the workflows built on it, the windows and the command line."""

__all__: list[str] = []

"""Everything on disk: recordings, profiles, models and other programs' files."""

__all__: list[str] = []

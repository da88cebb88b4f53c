"""The part of the text that belongs to this run."""

from os.path import commonprefix


class NewText:
    def __init__(self, earlier: str) -> None:
        self._earlier = earlier

    def of(self, text: str) -> str:
        """What follows the earlier text, or follows as much of it as was never deleted."""
        self._earlier = commonprefix([self._earlier, text])
        return text[len(self._earlier) :]

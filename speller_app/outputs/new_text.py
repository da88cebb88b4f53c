"""The part of the text that belongs to this run."""


class NewText:
    def __init__(self, earlier: str) -> None:
        self._earlier = earlier

    def of(self, text: str) -> str:
        """What follows the earlier text, or follows as much of it as was never deleted."""
        while not text.startswith(self._earlier):
            self._earlier = self._earlier[:-1]
        return text[len(self._earlier) :]

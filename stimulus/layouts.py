"""Which symbols are on offer, and where."""

from dataclasses import dataclass

from stimulus.markers import Rows, symbols_of

SUGGESTION_SLOT = "=?"


class LayoutError(ValueError):
    """A layout that cannot be spelled with."""


@dataclass(frozen=True)
class Layout:
    """Symbols row by row. An empty string is an empty cell."""

    rows: Rows

    @property
    def symbols(self) -> tuple[str, ...]:
        return symbols_of(self.rows)

    @property
    def columns(self) -> Rows:
        return tuple(zip(*self.rows, strict=True))


CLASSIC = Layout(
    tuple(tuple(row) for row in ("ABCDEF", "GHIJKL", "MNOPQR", "STUVWX", "YZ1234", "56789_"))
)

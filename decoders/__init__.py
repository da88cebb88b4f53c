"""From EEG to evidence about symbols. Arrays in, arrays out."""

__all__: list[str] = []

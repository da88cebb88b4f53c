"""Publishes EEG as an LSL device."""

import uuid

from acquisition.clocks import Clock
from acquisition.lsl.library import load_lsl, lsl_clock_offset
from acquisition.source import Chunk, SourceInfo


class EegOutlet:
    def __init__(self, info: SourceInfo, clock: Clock, *, network: bool, unit: str) -> None:
        pylsl = load_lsl(network)
        described = pylsl.StreamInfo(
            info.name, "EEG", len(info.channels), info.rate, "float32", uuid.uuid4().hex
        )
        described.set_channel_labels(list(info.channels))
        described.set_channel_types("EEG")
        described.set_channel_units(unit)
        self._outlet = pylsl.StreamOutlet(described)
        self._offset = lsl_clock_offset(pylsl, clock)

    @property
    def has_listener(self) -> bool:
        return bool(self._outlet.have_consumers())

    def push(self, chunk: Chunk) -> None:
        self._outlet.push_chunk(chunk.samples, (chunk.times - self._offset).tolist())

    def close(self) -> None:
        self._outlet = None

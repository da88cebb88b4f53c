"""The thread that moves samples from a source into the ring buffer, and revives a silent one."""

import threading
from collections.abc import Callable

from acquisition.clocks import Clock
from acquisition.ring_buffer import RingBuffer
from acquisition.source import Chunk, Source

Listener = Callable[[Chunk], None]

BUFFER_SECONDS = 60.0
# Samples are gathered for a while to save work, but a burst's arrival is timed closely.
GATHER_SECONDS, POLL_SECONDS = 0.012, 0.003
_RECONNECT_AFTER_SECONDS = 1.5


class Acquisition:
    """Listeners are called on the acquisition thread, so they must not block."""

    def __init__(self, source: Source, clock: Clock, *, on_chunk: Listener | None = None) -> None:
        self.info = source.info
        self.buffer = RingBuffer(len(self.info.channels), round(BUFFER_SECONDS * self.info.rate))
        self.error: Exception | None = None
        self.finished = False  # A recording has run out, and all of it is in the buffer.
        self._source = source
        self._clock = clock
        self._listeners = [on_chunk] if on_chunk else []
        self._listening = threading.RLock()
        self._heard_at = clock.now()
        self._turn = threading.Condition()
        self._reads_asked = self._reads_done = 0
        self._running = False
        self._thread = threading.Thread(target=self._run, name="acquisition", daemon=True)

    @property
    def silent_seconds(self) -> float:
        return self._clock.now() - self._heard_at

    def start(self) -> None:
        self._heard_at = self._clock.now()
        self._running = True
        self._thread.start()

    def stop(self) -> None:
        self._halt()
        if self._thread.is_alive():
            self._thread.join()
        self._source.close()

    def add_listener(self, on_chunk: Listener) -> None:
        with self._listening:
            self._listeners = [*self._listeners, on_chunk]

    def remove_listener(self, on_chunk: Listener) -> None:
        """Once this returns, `on_chunk` is not called again."""
        with self._listening:
            self._listeners = [kept for kept in self._listeners if kept != on_chunk]

    def catch_up(self) -> None:
        """Block until a read that began after this call is in the buffer, or the thread ends."""
        with self._turn:
            self._reads_asked += 1
            asked = self._reads_asked
            self._turn.notify_all()
            self._turn.wait_for(lambda: self._reads_done >= asked or not self._running)

    def _halt(self) -> None:
        with self._turn:
            self._running = False
            self._turn.notify_all()

    def _run(self) -> None:
        try:
            while self._running:
                asked = self._reads_asked
                heard = self._transfer()
                with self._turn:
                    self._reads_done = asked
                    self._turn.notify_all()
                    if self._reads_asked == asked and self._running:
                        self._turn.wait(GATHER_SECONDS if heard else POLL_SECONDS)
        except Exception as error:
            self.error = error
        finally:
            self._halt()

    def _transfer(self) -> bool:
        chunk = self._source.read()
        if chunk is not None:
            self._heard_at = self._clock.now()
        elif self.silent_seconds > _RECONNECT_AFTER_SECONDS and not self._source.finished:
            self._source.reconnect()
        if chunk is not None and len(chunk.times):
            self.buffer.write(chunk)
            with self._listening:
                for listener in self._listeners:
                    listener(chunk)
        self.finished = self._source.finished
        return chunk is not None

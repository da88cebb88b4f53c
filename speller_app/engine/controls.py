"""How a carer, a window or a signal steers a run from another thread."""

import threading


class Controls:
    def __init__(self) -> None:
        self.paused = False
        self.stopped = False
        # Set whenever the engine should look up from its wait.
        self.wake = threading.Event()

    def pause(self) -> None:
        self.paused = True
        self.wake.set()

    def resume(self) -> None:
        self.paused = False
        self.wake.set()

    def stop(self) -> None:
        self.stopped = True
        self.wake.set()

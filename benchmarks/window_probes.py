"""Two witnesses for `window_timing`. Each runs in its own process until its input closes, and
then prints the times that it saw. On Linux every process shares the monotonic clock.
"""

import json
import mmap
import struct
import sys
import threading
import time


def photodiode(frame_buffer, x, y):
    """When one pixel of Xvfb's frame buffer, an XWD file, turned white."""
    with open(frame_buffer, "rb") as file:  # noqa: PTH123
        memory = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    header = struct.unpack(">25I", memory[:100])
    pixel = header[0] + 12 * header[19] + int(y) * header[12] + 4 * int(x) + 1
    ended, onsets, was_lit = end_of_input(), [], True
    while not ended.is_set():
        lit = memory[pixel] == 255
        if lit and not was_lit:
            onsets.append(time.perf_counter())
        was_lit = lit
        time.sleep(0.0001)
    return onsets


def bare_timer(seconds):
    """When a precise Qt timer fired, in a process that does nothing else."""
    from PyQt5.QtCore import QCoreApplication, Qt, QTimer

    application, ended, ticks = QCoreApplication([]), end_of_input(), []
    timer = QTimer(timerType=Qt.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.timeout.connect(lambda: ended.is_set() and application.quit())
    timer.start(round(float(seconds) * 1000))
    application.exec()
    return ticks


def end_of_input():
    ended = threading.Event()
    threading.Thread(target=lambda: (sys.stdin.read(), ended.set()), daemon=True).start()
    return ended


if __name__ == "__main__":
    probe = {"photodiode": photodiode, "bare-timer": bare_timer}[sys.argv[1]]
    print(json.dumps(probe(*sys.argv[2:])))

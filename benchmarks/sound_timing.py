"""Markers against the onsets in an outside recording of a real PulseAudio server."""

import threading
import time
from contextlib import closing

import numpy as np

from acquisition.clocks import RealClock
from stimulus.auditory.player import SpeakerPresenter
from stimulus.auditory.settings import SoundSettings
from tests.support.listening import play_words, whole_words
from tests.support.sound_server import local_sound_server

N_WORDS = 100
ARRANGEMENTS = {"quad": "quad", "stereo": "headphones"}


def watch(tape, starts, done):
    """Each look at the growing file says by when its first sample must have been recorded."""
    while not done.wait(0.001):
        seconds = tape.seconds
        starts.append((seconds, time.perf_counter() - seconds))


def measure(server, sink):
    starts, done = [], threading.Event()
    with (
        server.recording(sink) as tape,
        closing(
            SpeakerPresenter(RealClock(), SoundSettings(sink, ARRANGEMENTS[sink]))
        ) as presenter,
    ):
        watcher = threading.Thread(target=watch, args=(tape, starts, done))
        watcher.start()
        played, spoiled = play_words(presenter, N_WORDS)
        done.set()
        watcher.join()
    words = whole_words(tape.samples, played, spoiled)
    marked, heard = np.array([(stimulus.time, start) for stimulus, start, _ in words]).T
    errors = 1000 * np.abs(np.diff(heard) - np.diff(marked))
    # Transport only ever delays, so the earliest look near each word places it on our clock.
    at, start = np.array(starts).T
    offsets = 1000 * (heard + [start[np.abs(at - each) < 2].min() for each in heard] - marked)
    print(
        f"| {sink} | {len(played)} | {len(spoiled)} | {np.percentile(errors, 95):.2f} "
        f"| {errors.max():.2f} | {np.median(offsets):+.1f} | {offsets.std():.2f} |",
        flush=True,
    )


def main():
    print(
        "| Output | Words | Spoiled | Interval error, p95 (ms) | Largest (ms) "
        "| Recorded onset minus marker (ms) | Its standard deviation (ms) |\n" + "|---" * 7 + "|"
    )
    with local_sound_server() as server:
        for sink in ARRANGEMENTS:
            measure(server, sink)


if __name__ == "__main__":
    main()

"""Runs a programme's trials: presents the stimuli, waits for the verdicts and sends the markers."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from threadpoolctl import threadpool_limits

from acquisition.clocks import Clock
from acquisition.source import Chunk
from acquisition.thread import Acquisition
from decoders.evidence import Score
from speller_app.engine.choice import Choice, Tally
from speller_app.engine.controls import Controls
from speller_app.engine.decoder_thread import DecoderThread, StreamScorer
from speller_app.engine.programme import Outcome, Plan, Programme
from speller_app.engine.watch import Held, Stopped, Watch
from stimulus.markers import Cue, Marker, Notice, Stimulus, TrialEnd
from stimulus.presenter import Presenter
from stimulus.steps import Step

# Longer than any epoch, burst and transport delay together.
_LONGEST_WAIT_FOR_EEG = 5.0
# Going back and forth in a tree for this long is not choosing.
_MOST_STEPS = 12
_STRIDE_SECONDS = 5.0
_DAMAGED = "Too much of the EEG was lost or disturbed, so that symbol will be tried again."


@dataclass(frozen=True)
class Audience:
    """Who follows a run."""

    markers: Sequence[Callable[[Marker], None]] = ()
    chunks: Sequence[Callable[[Chunk], None]] = ()  # Called on the acquisition thread.
    troubles: Callable[[], Sequence[str]] = tuple  # Standing warnings, such as a full disk.


class Conductor:
    def __init__(
        self,
        clock: Clock,
        acquisition: Acquisition,
        scorer: StreamScorer,
        presenter: Presenter,
        controls: Controls,
        audience: Audience,
    ) -> None:
        self._clock = clock
        self._acquisition = acquisition
        self._presenter = presenter
        self._wake = controls.wake
        self._audience = audience
        self._decoder = DecoderThread(acquisition.buffer, scorer, self._wake.set)
        self._watch = Watch(
            clock, acquisition, self._decoder, presenter, controls, audience.markers
        )
        self._warning = ""
        self._presented = 0

    def run(self, programme: Programme, not_before: float) -> None:
        """Return when the programme ends or the run is stopped. Any thread's error is raised."""
        self._decoder.start()
        self._acquisition.add_listener(self._on_chunk)
        self._clock.keep_in_step(self._catch_up)
        try:
            # The matrices are small, and idle BLAS threads spin on the cores that flashes need.
            with suppress(Stopped), threadpool_limits(1):
                while self._run_next_trial(programme, not_before):
                    pass
                # Let the last selection be announced.
                with suppress(Held):
                    self._watch.wait_for_quiet()
        finally:
            self._clock.keep_in_step(self._acquisition.catch_up)
            self._acquisition.remove_listener(self._on_chunk)
            self._decoder.stop()

    def _on_chunk(self, chunk: Chunk) -> None:
        self._decoder.samples_arrived(len(chunk.times))
        for listener in self._audience.chunks:
            listener(chunk)

    def _catch_up(self) -> None:
        self._acquisition.catch_up()
        self._decoder.catch_up()

    def _run_next_trial(self, programme: Programme, not_before: float) -> bool:
        try:
            self._watch.wait(not_before)
            plan = programme.next_trial(self._clock.now())
            if plan is None:
                return False
            self._watch.wait(plan.start.time)
            self._run_trial(programme, plan)
            self._play_out(plan)
        except Held:
            self._watch.sit_out()
        return True

    def _run_trial(self, programme: Programme, plan: Plan) -> None:
        watch = self._watch
        tally, outcome = Tally(plan.start), None
        try:
            watch.send(replace(plan.start, time=watch.marker_time()))
            if plan.cue is not None:
                watch.send(Cue(watch.marker_time(), plan.cue))
            ready = self._clock.now() + plan.pause
            if (model := programme.use_pause()) is not None:
                self._decoder.use(model)
            outcome = self._climb(plan, tally, ready)
        finally:
            if outcome is None:
                watch.send(TrialEnd(watch.marker_time(), "abandoned"))
        if outcome is None:
            watch.send(Notice(watch.marker_time(), "info", _DAMAGED))
        else:
            watch.send(programme.conclude(outcome, watch.marker_time()))
            programme.act(outcome)
        self._warn(tally.scores)

    def _climb(self, plan: Plan, tally: Tally, ready: float) -> Outcome | None:
        """Take a trial's steps one after another. None if the EEG was too damaged to go on."""
        self._presented = 0
        step, symbol = plan.first_step, None
        for _ in range(_MOST_STEPS):
            if (opening := step.opening(self._watch.marker_time())) is not None:
                self._watch.send(opening)
                if opening.back is not None:
                    tally.allow_for_a_slip(opening.options[opening.back])
            choice = Choice(tally, step.options, plan.rule, self._wake.set)
            self._decoder.choice = choice
            self._take_step(plan, step, choice, ready)
            if choice.verdict is None or choice.too_damaged:
                return None
            option = choice.verdict.option
            reached = None if option is None else step.after(option)
            if reached is None or isinstance(reached, str):
                symbol = reached
                break
            step = reached
        probability = 0.0 if symbol is None else min(1.0, tally.probabilities[symbol])
        return Outcome(symbol, probability, self._presented, np.array(tally.covers), tally.scores)

    def _take_step(self, plan: Plan, step: Step, choice: Choice, ready: float) -> None:
        watch, lead = self._watch, self._presenter.lead
        watch.wait_for_quiet()
        due = max(ready, self._clock.now() + lead)
        for _ in range(plan.rule.repetitions * step.repetition_length):
            if watch.wait(due - lead, choice.decided):
                return
            planned = step.next_stimulus(due, choice.belief)
            if planned is None:
                break
            presented = self._present(planned, choice.decided)
            if presented is None:
                return
            stimulus = planned if plan.recorded else presented
            choice.add(stimulus)
            self._decoder.add(stimulus.time)
            self._presented += 1
            watch.send(stimulus)
            if stimulus.time in plan.spoiled:
                watch.spoil(stimulus.time)
            # Hold the beat through small delays, but never crowd stimuli to make up a long one.
            late = stimulus.time - planned.time > plan.soa / 4
            due = (stimulus.time if late else planned.time) + plan.soa
        choice.close()
        if not watch.wait(self._clock.now() + _LONGEST_WAIT_FOR_EEG, choice.decided, 0.05):
            choice.give_up_waiting()

    def _present(self, stimulus: Stimulus, needless: Callable[[], bool]) -> Stimulus | None:
        """The stimulus as it came out, or None if it became needless before it did."""
        if self._watch.wait(stimulus.time - self._presenter.lead, needless):
            return None
        presented = self._presenter.present(stimulus)
        if not presented.done():
            presented.add_done_callback(lambda _: self._wake.set())
        try:
            self._watch.wait_for_presenter(
                lambda: presented.done() or (needless() and presented.cancel())
            )
        finally:
            presented.cancel()
        return None if presented.cancelled() else presented.result()

    def _play_out(self, plan: Plan) -> None:
        if plan.recorded and not self._clock.real_seconds(1.0):
            # Flashes that take no time are seen by nobody, so pass them in long strides.
            self._watch.wait(plan.recorded[-1].time, look_every=_STRIDE_SECONDS)
        for stimulus in plan.recorded:
            if stimulus.time > self._clock.now() + self._presenter.lead:
                self._present(stimulus, lambda: False)

    def _warn(self, scores: Sequence[Score]) -> None:
        recent = scores[-6:]
        counts = Counter(name for score in recent for name in score.bad_channels)
        bad = [name for name, count in counts.items() if count > len(recent) / 2]
        warnings = list(self._audience.troubles())
        if bad:
            warnings.append(
                f"Poor signal from {', '.join(bad)}. Spelling goes on without "
                f"{'it' if len(bad) == 1 else 'them'}; check the electrode's contact."
            )
        warning = " ".join(warnings)
        if warning != self._warning:
            self._warning = warning
            self._watch.send(Notice(self._watch.marker_time(), "warning", warning))

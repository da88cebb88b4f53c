"""The part of the guide that opens a recording and uses it."""

from collections.abc import Sequence
from dataclasses import replace

from PyQt5.QtWidgets import QFileDialog

from acquisition.clocks import RealClock
from acquisition.replay import ReplaySource
from calibration_sessions.errors import RateNeeded
from calibration_sessions.recording import Recording
from speller_app.devices import acquiring
from speller_app.windows.guide import recording_pages
from speller_app.windows.guide.text_page import replayed_page
from speller_app.windows.guide.visit import Visit
from speller_app.windows.page import Action
from speller_app.windows.report_page import report_page
from speller_app.windows.signal_page import SignalPage
from speller_app.workflows.replay import replay, replay_settings
from speller_app.workflows.sources import Sources, recorded_mode
from speller_app.workflows.training import calibrate_from


class RecordingFlow:
    def __init__(self, visit: Visit, back: Action) -> None:
        self._visit = visit
        self._window = visit.window
        self._back = back

    def ask_for_file(self) -> None:
        profile = self._visit.user.profile
        folder = next((str(path.parent) for path in profile.recordings()), "")
        path, _ = QFileDialog.getOpenFileName(self._window, "Open a recording", folder)
        if path:
            self.read(Sources(files=(path,)), self._back)

    def read(self, sources: Sources, back: Action) -> None:
        def choose(runs: Sequence[Recording]) -> None:
            def offer(run: Recording) -> None:
                self._offer(run, replace(sources, files=(run.name,)))

            if len(runs) == 1:
                offer(runs[0])
            else:
                self._window.show_screen(recording_pages.runs_page(runs, offer, self._back))

        def ask_for_rate() -> None:
            def answered(rate: float) -> None:
                self.read(replace(sources, rate=rate), ask_for_rate)

            self._window.show_screen(recording_pages.rate_page(answered, self._back))

        def failed(error: Exception) -> None:
            if isinstance(error, RateNeeded):
                ask_for_rate()
            else:
                self._window.return_with(back, error)

        profile = self._visit.user.profile
        self._window.wait_for(
            "Reading the recording…", lambda: sources.read(profile), choose, failed
        )

    def _offer(self, recording: Recording, sources: Sources) -> None:
        def here() -> None:
            self._offer(recording, sources)

        def explain_markers() -> None:
            self._window.show_screen(
                recording_pages.meanings_page(
                    recording,
                    sources.meanings or {},
                    lambda meanings: self.read(replace(sources, meanings=meanings), here),
                    here,
                )
            )

        self._window.show_screen(
            recording_pages.recording_page(
                recording,
                replay=lambda speed: self._replay(recording, speed, here),
                calibrate=lambda: self._calibrate(recording, sources, here),
                look=lambda: self._look(recording, here),
                explain_markers=explain_markers,
                back=self._back,
            )
        )

    def _replay(self, recording: Recording, speed: float, back: Action) -> None:
        profile = self._visit.user.profile
        self._visit.run_flashing(
            replay_settings(profile, recording, {}),
            lambda stage: replay(profile, [recording], {}, stage, speed),
            lambda typed: self._window.show_screen(replayed_page(typed.text, back)),
            back,
        )

    def _calibrate(self, recording: Recording, sources: Sources, back: Action) -> None:
        user = self._visit.user
        settings = replace(user.settings, mode=recorded_mode(recording) or user.settings.mode)
        self._visit.train(
            lambda stage: calibrate_from(user.profile, sources, settings, stage, [recording]),
            lambda calibration: self._window.show_screen(report_page(calibration, back)),
            back,
        )

    def _look(self, recording: Recording, back: Action) -> None:
        clock = RealClock()
        named = replace(recording, name=recording_pages.short_name(recording))
        source = ReplaySource(named, clock, shift=clock.now() - float(recording.times[0]))
        acquisition = self._visit.connections.enter_context(acquiring(source, clock))

        def leave() -> None:
            self._visit.connections.close()
            back()

        self._window.show_screen(SignalPage(acquisition, leave))

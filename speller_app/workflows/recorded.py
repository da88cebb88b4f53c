"""The programme of a replay: the recording's own trials, layouts and stimuli."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace

from calibration_sessions.trials import RecordedStep, Trial
from decoders.model import Model
from speller_app.attention import Attention
from speller_app.engine.programme import Outcome, Plan
from speller_app.settings import Settings
from speller_app.text import Draft
from speller_app.workflows.free import counts_as_selection
from speller_app.workflows.typed import Learning, Selected
from stimulus.markers import Selection, StepStart, Stimulus, TrialEnd, TrialStart, symbols_of
from stimulus.steps import Belief, Step

# Gives a trial its prior, from the text before it.
PriorSource = Callable[[TrialStart, str], tuple[float, ...] | None]


class ReplayedStep:
    """The first of `steps`. The path is the recorded one, and the last step picks the symbol."""

    def __init__(self, steps: Sequence[RecordedStep], symbols: Sequence[str]) -> None:
        self._steps, self._symbols = steps, symbols
        self._stimuli = deque(steps[0].stimuli)
        self.repetition_length = len({stimulus.code for stimulus in self._stimuli})
        opening = steps[0].opening
        leads_on = opening is not None and len(steps) > 1
        self.options = opening.options if opening and leads_on else tuple((s,) for s in symbols)

    def opening(self, time: float) -> StepStart | None:
        return self._steps[0].opening and replace(self._steps[0].opening, time=time)

    def next_stimulus(self, due: float, belief: Callable[[], Belief]) -> Stimulus | None:
        return self._stimuli.popleft() if self._stimuli else None

    def after(self, option: int) -> Step | str:
        if len(self._steps) > 1:
            return ReplayedStep(self._steps[1:], self._symbols)
        return self._symbols[option]


class RecordedTrials:
    def __init__(
        self,
        trials: Sequence[Trial],
        settings: Settings,
        learning: Learning,
        prior: PriorSource,
        draft: Draft,
        most_selections: int | None = None,
    ) -> None:
        self.draft = draft
        self.selections: list[Selected] = []
        self._trials = deque(trials)
        self._settings = settings
        self._learning = learning
        self._prior = prior
        self._most_selections = most_selections
        self._start = TrialStart(0.0, ())
        self._attention = Attention(can_wake=False)

    def next_trial(self, now: float) -> Plan | None:
        if not self._trials or len(self.selections) == self._most_selections:
            return None
        trial = self._trials[0]
        self._start = replace(trial.start, prior=self._prior(trial.start, self.draft.text))
        steps = [step for step in trial.steps if step.stimuli]
        # A prior would type plausible words out of nothing, so with one the user may be resting.
        usual_odds = None if self._settings.language == "none" else self._attention.odds
        return Plan(
            self._start,
            ReplayedStep(steps, symbols_of(trial.start.rows)),
            self._settings.stopping_rule(trial.start.attention_odds or usual_odds),
            cue=trial.cue,
            recorded=trial.stimuli,
            spoiled=trial.spoiled,
        )

    def use_pause(self) -> Model | None:
        # The trial has opened. Its EEG passes only once, so it cannot be asked for again.
        self._trials.popleft()
        return self._learning.update()

    def conclude(self, outcome: Outcome, now: float) -> Selection | TrialEnd:
        if outcome.symbol is None or not counts_as_selection(self._start, outcome.symbol):
            return TrialEnd(now, "rest")
        self.draft = self.draft.after(outcome.symbol)
        self.selections.append(Selected(outcome.symbol, outcome.probability, outcome.stimuli))
        return Selection(now, outcome.symbol, self.draft.text)

    def act(self, outcome: Outcome) -> None:
        self._learning.note(self._start, outcome)
        rested = outcome.symbol is None
        self._attention = self._attention.after_rest() if rested else Attention(can_wake=False)

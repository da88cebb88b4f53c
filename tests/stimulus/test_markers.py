import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stimulus.markers import Cue, Selection, Stimulus, TrialStart, from_json, to_json


@pytest.mark.parametrize(
    ("marker", "published"),
    [
        (Cue(1.0, "A"), {"event": "cue", "symbol": "A"}),
        (Stimulus(1.0, 7, ("A", "_")), {"event": "stimulus", "code": 7, "symbols": ["A", "_"]}),
        (Selection(1.0, "A", "HI A"), {"event": "selection", "symbol": "A", "text": "HI A"}),
    ],
)
def test_published_markers_have_exactly_the_promised_keys(marker, published):
    assert json.loads(to_json(marker)) == published


@given(st.lists(st.lists(st.text(max_size=4), max_size=3).map(tuple), max_size=3).map(tuple))
def test_any_symbols_survive_the_round_trip(rows):
    marker = TrialStart(2.5, rows, (0.25, 0.75), "dozing", 30.0)

    assert from_json(to_json(marker), 2.5) == marker


@pytest.mark.parametrize(
    "text",
    ["", "ping", "[1]", "7", '{"event": []}', '{"event": "cue"}', '{"event": "cue", "symbol": 1}'],
)
def test_foreign_text_is_not_a_marker(text):
    assert from_json(text, 0.0) is None

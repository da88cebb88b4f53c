import json
import signal
import subprocess
import sys
import time

import pytest
from click.testing import CliRunner

from calibration_sessions.reading import read_recording
from speller_app.cli.main import speller as command

SIMULATED = ("--device", "simulated", "--channels", "8", "--seed", "1", "--strength", "2.5")


def invoke(speller, *arguments):
    """In this process, which saves importing the libraries again for every case."""
    words = ["--data-dir", speller.data_dir, "--headless", *arguments]
    return CliRunner().invoke(command, list(map(str, words)), catch_exceptions=False)


def test_demo_without_a_display_says_so_and_types_in_the_terminal(speller):
    done = speller.run("demo", "--text", "HELLO")

    assert (done.returncode, done.stdout) == (0, "HELLO\n")
    assert "Running in the terminal" in done.stderr


def test_help_loads_no_heavy_library():
    script = (
        "import sys; from speller_app.cli.main import speller;"
        "speller(['--help'], standalone_mode=False);"
        "print({'numpy', 'PyQt5', 'pylsl', 'sounddevice'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)

    assert "calibrate" in done.stdout
    assert done.stdout.endswith("set()\n")


def test_text_is_back_after_a_restart_until_a_new_one_is_asked_for(speller, ada):
    def type_out(*more):
        spelled = invoke(speller, "spell", "--user", "ada", "--json", *SIMULATED, *more)
        return json.loads(spelled.stdout)["text"]

    assert type_out("--text", "XQ") == "XQ"
    assert type_out("--text", "7") == "XQ7"
    assert type_out("--text", "Z", "--new-text") == "Z"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["spell", "--user", "Bob", *SIMULATED], 'no user called "Bob"'),
        (["spell", "--user", "Ada", "--device", "simulated", "--mode", "auditory"], "auditory"),
        (["spell", "--user", "Ada", "--device", "simulated", "--channels", "4"], "channel"),
        (["spell", "--user", "Ada", "--device", "bluetooth"], "not a device"),
        (["spell", "--user", "Ada"], "No device"),
        (["spell", "--user", "Ada", *SIMULATED, "--method", "magic"], "magic"),
        (["spell", "--user", "Ada", *SIMULATED, "--language", "xx"], "language"),
        (["spell", "--user", "Ada", *SIMULATED, "--repetitions", "0"], "repetitions"),
        (["spell", "--user", "Ada", *SIMULATED, "--soa", "nan"], "soa"),
        (["calibrate", "--user", "Ada", *SIMULATED, "--text", "A#"], "#"),
        (["calibrate", "--user", "Ada", "--from", "absent.mat"], "does not exist"),
        (["replay", "absent.mat", "--user", "Ada", "--speed", "0"], "above 0"),
    ],
)
def test_wrong_call_names_its_cause(speller, ada, arguments, cause):
    refused = invoke(speller, *arguments)

    assert refused.exit_code == 2
    assert cause in refused.stderr


def test_unusable_files_name_their_cause_and_leave_no_profile(speller, data, tmp_path):
    labelled = (data / "speller/competition2/AAS010R01.mat").read_bytes()
    for name, content in {"empty": b"", "cut": labelled[:5000], "foreign": b"%PDF-1.7\n"}.items():
        (tmp_path / f"{name}.mat").write_bytes(content)
    causes = {
        tmp_path / "empty.mat": "is empty",
        tmp_path / "cut.mat": "cut off",
        tmp_path / "foreign.mat": "not a table of EEG",
        data / "speller/bci2000/eeg1_1.dat": "no flashes",
        data / "speller/competition2/AAS012R03.mat": "no labels",
    }

    for path, cause in causes.items():
        refused = invoke(speller, "calibrate", "--user", "new", "--from", path)
        assert refused.exit_code == 2
        assert cause in refused.stderr
    assert not speller.data_dir.exists()


def test_model_from_another_montage_is_refused_without_a_traceback(speller, ada, data):
    generated = data / "speller/bci2000/P3SpellerS001R01.dat"

    assert "channel" in speller.refusal("replay", generated, "--user", "Ada", "--speed", "max")


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_signal_stops_cleanly_and_keeps_the_recording(speller, ada, stop):
    process = speller.start(
        "spell", "--user", "Ada", *SIMULATED, "--selections", "9999", "--headless", "--json"
    )
    deadline = time.monotonic() + 120
    while not ada.read_json("text").get("text") and time.monotonic() < deadline:
        time.sleep(0.1)

    process.send_signal(stop)
    output, errors = process.communicate(timeout=60)

    assert process.returncode == 0, errors
    typed = json.loads(output)
    recording = read_recording(typed["recording"])
    assert typed["text"] == ada.read_json("text")["text"]
    assert len(recording.samples) and not recording.warnings


def test_spelling_goes_on_when_nobody_reads_its_progress(speller, ada):
    with speller.start(
        "spell", "--user", "Ada", *SIMULATED, "--text", "XQ", "--headless"
    ) as process:
        process.stderr.close()
        try:
            process.wait(timeout=120)
        finally:
            process.kill()

        assert process.stdout.read() == "XQ\n"

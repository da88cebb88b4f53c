import json
import os

import pytest

from acquisition.errors import DeviceError
from acquisition.lsl.library import load_lsl, lsl_settings


@pytest.mark.parametrize("content", [None, "\x00\x01 not settings", "[ports]\nIPv6 = perhaps"])
def test_a_wrong_settings_file_leaves_lsl_on_this_machine(content, tmp_path, monkeypatch, caplog):
    path = tmp_path / "lsl.cfg"
    if content is not None:
        path.write_text(content)
    monkeypatch.setenv("LSLAPICFG", str(path))
    assert "ResolveScope = machine" in lsl_settings(network=False)
    assert "lsl.cfg" in caplog.text


def test_own_settings_are_kept_and_cannot_change_once_in_force(tmp_path, monkeypatch):
    load_lsl(False)
    path = tmp_path / "lsl.cfg"
    path.write_text("; Ours\n[multicast]\n  ResolveScope = machine\n[lab]\nSessionID = ward-3\n")
    monkeypatch.setenv("LSLAPICFG", str(path))
    assert "SessionID = ward-3" in lsl_settings(network=False)
    with pytest.raises(DeviceError, match="start it again"):
        load_lsl(False)


def test_a_liblsl_that_does_not_load_is_explained(speller, tmp_path):
    library = tmp_path / "liblsl.so"
    library.write_text("Built for another processor.")
    broken = {**os.environ, "PYLSL_LIB": str(library)}
    message = speller.refusal("stream", "simulated", status=1, env=broken)
    assert "Install liblsl" in message
    listed = json.loads(speller.run("devices", "--json", env=broken).stdout)
    assert message.strip() in listed["problems"]
    assert listed["boards"]

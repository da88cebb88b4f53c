import pytest

from acquisition.errors import DeviceError
from acquisition.lsl.library import load_lsl
from acquisition.lsl.streams import read_electrodes


def electrodes(count, *described):
    info = load_lsl(False).StreamInfo("Cap", "EEG", count, 250, "float32", "id")
    listed = info.desc().append_child("channels")
    for fields in described:
        channel = listed.append_child("channel")
        for key, value in zip(("label", "type", "unit"), fields, strict=False):
            channel.append_child_value(key, value)
    return read_electrodes(info)


def test_other_sensors_are_left_out_by_label_type_or_unit():
    found = electrodes(
        6,
        ("Counter",),
        ("Cz", "eeg", "mV"),
        ("X", "Position", ""),
        ("Y", "", "deg/s"),
        ("Right AUX", "EEG", "uV"),
        ("Pz", "", ""),
    )
    assert (found.names, found.columns) == (("Cz", "Pz"), [1, 5])
    assert found.microvolts.tolist() == [1000, 1000]


@pytest.mark.parametrize(
    ("described", "names"),
    [
        ([], ("Ch1", "Ch2")),
        ([("Cz",)], ("Cz", "Ch2")),
        ([("Cz",), ("Pz",), ("Oz",)], ("Cz", "Pz")),
        ([("Cz",), ("Cz",)], ("Cz-0", "Cz-1")),
    ],
)
def test_every_channel_gets_a_name_of_its_own(described, names):
    assert electrodes(2, *described).names == names


def test_a_stream_with_no_eeg_is_refused():
    with pytest.raises(DeviceError, match="no EEG channels"):
        electrodes(1, ("Accel X",))

"""Which of a file's channels are EEG, what they are called and what unit they are in."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

_NOT_EEG = re.compile(
    r"e[ockm]g|aux|accel|gyro|trig|marker|stim|status|event|counter|battery|time|photo"
    r"|validation|impedance|package|packet|sample|index|digital|analog|not used|annotation"
    r"|interpolate|magnet|quaternion|rssi|(?<![a-z])[ce]q_"
    r"|(?<![a-z])(acc[xyz]?|sti|trg|dig|gsr|eda|erg|ppg|plet|resp|temp|spo2|gnd|other|misc)(?![a-z])",
    re.IGNORECASE,
)
_TRIGGER = re.compile(r"trig|marker|stim|event|(?<![a-z])(sti|trg)(?![a-z])", re.IGNORECASE)
_PREFIXES = {"": 1e6, "m": 1e3, "milli": 1e3, "n": 1e-3, "nano": 1e-3}
_MICRO = ("u", "mu", "micro", "\N{GREEK SMALL LETTER MU}")


def is_eeg_label(label: str) -> bool:
    """False for eye, heart and muscle leads, motion sensors, triggers, counters and clocks."""
    return not _NOT_EEG.search(label)


def is_trigger_label(label: str) -> bool:
    """True for a channel whose values are event codes."""
    return bool(_TRIGGER.search(label))


def microvolts_per(unit: str) -> float | None:
    """The size of a unit of voltage, or None if `unit` is not one."""
    found = re.fullmatch(r"(.*?)[ -]?(v|volts?)", unit.strip().casefold())
    if found is None:
        return None
    return 1.0 if found[1] in _MICRO else _PREFIXES.get(found[1])


def numbered_channels(count: int) -> tuple[str, ...]:
    return distinct_names([""] * count)


def distinct_names(labels: Sequence[str]) -> tuple[str, ...]:
    """Name blank labels by their position, and number repeated ones as MNE does."""
    names = [
        " ".join("".join(c if c.isprintable() else " " for c in label).split()) or f"Ch{position}"
        for position, label in enumerate(labels, start=1)
    ]
    while repeated := {name for name, count in Counter(names).items() if count > 1}:
        seen: Counter[str] = Counter()
        for position, name in enumerate(names):
            if name in repeated:
                names[position] = f"{name}-{seen[name]}"
                seen[name] += 1
    return tuple(names)


def ascii_names(channels: Sequence[str], length: int) -> tuple[str, ...]:
    """Distinct names for a format that holds only so many ASCII characters."""
    plain = [unicodedata.normalize("NFKD", name).encode("ascii", "ignore") for name in channels]
    names = distinct_names([name[:length].decode() for name in plain])
    if max(map(len, names)) <= length:
        return names
    return distinct_names([name[: length - len("-1023")].decode() for name in plain])

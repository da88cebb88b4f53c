"""The largest recording that is read. Readers check a header's claims before they allocate."""

from calibration_sessions.errors import Unreadable, damaged

MAX_CHANNELS = 1024
MIN_RATE = 0.5
MAX_RATE = 100_000.0
MAX_HOURS = 48
MAX_VALUES = 1_000_000_000  # Channels times samples: over eight hours of 64 channels at 512 Hz.
MAX_MARKERS = 1_000_000
MAX_SYMBOLS = 1024
MAX_HEADER_BYTES = 8_000_000
MAX_FILE_BYTES = 8 * MAX_VALUES
MAX_TEXT_BYTES = 2_000_000_000

# EEG compresses about threefold. Only a file made to exhaust memory comes near this.
_MAX_EXPANSION = 100
_ANY_EXPANSION_BYTES = 64_000_000


def check_size(n_channels: int, n_samples: float = 0, rate: float | None = None) -> None:
    if n_channels < 1 or n_samples < 0:
        raise damaged(f"it claims {n_channels} channels and {n_samples:.0f} samples")
    check_count(n_channels, MAX_CHANNELS, "channels")
    if rate is not None:
        if not MIN_RATE <= rate <= MAX_RATE:
            raise Unreadable(
                f"has a sampling rate of {rate:g} Hz, outside the limit of {MIN_RATE:g} to "
                f"{MAX_RATE:,.0f} Hz. Check that it is an undamaged EEG recording."
            )
        check_count(n_samples / rate / 3600, MAX_HOURS, "hours")
    check_count(n_channels * n_samples, MAX_VALUES, "values")


def check_header(n_bytes: int) -> None:
    check_count(n_bytes, MAX_HEADER_BYTES, "bytes of header")


def check_expansion(packed_bytes: int, unpacked_bytes: int) -> None:
    allowed = min(max(_ANY_EXPANSION_BYTES, _MAX_EXPANSION * packed_bytes), MAX_FILE_BYTES)
    check_count(unpacked_bytes, allowed, "bytes once unpacked")


def check_count(count: float, limit: int, what: str) -> None:
    if not count <= limit:
        raise Unreadable(
            f"claims {count:,.0f} {what}, over the limit of {limit:,}. "
            "If it is not damaged, save a smaller part of it."
        )

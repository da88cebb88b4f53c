"""Where the public recordings are, and what to do when a test's tools are missing."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("SPELLER_TEST_DATA", ROOT.parent / "shared" / "data"))


def unavailable(reason):
    """Skip, except in CI, where every test must run."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def require_programs(*names):
    missing = [name for name in names if shutil.which(name) is None]
    if missing:
        unavailable(f"needs {', '.join(missing)}")

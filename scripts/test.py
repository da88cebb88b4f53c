"""Runs the tests from a checkout, installing what they need first. Arguments go to pytest."""

import os
import sys

from environment import ROOT, hand_over, prepare

if __name__ == "__main__":
    prepare("test")
    os.chdir(ROOT)
    # Many tests wait on real time, so more workers than cores still pays.
    hand_over("-m", "pytest", "-n", "4", "--dist", "loadgroup", *sys.argv[1:])

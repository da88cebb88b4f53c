"""Runs the `speller` command from a checkout, installing what it needs first."""

import sys

from environment import hand_over, prepare

if __name__ == "__main__":
    prepare()
    hand_over("-m", "speller_app", *sys.argv[1:])

"""Where typed text goes: speech, a file, the clipboard, or another program."""

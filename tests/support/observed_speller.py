"""The real `speller` command, which also keeps a file up to date with what its window shows.

Usage: python -m tests.support.observed_speller FILE [ARGUMENTS...]
"""

import json
import sys
from pathlib import Path

from PyQt5.QtCore import QTimer
from PyQt5.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QLabel,
    QLineEdit,
    QListWidget,
    QPlainTextEdit,
    QWidget,
)

from speller_app.cli.main import main
from speller_app.windows.application import start_qt
from speller_app.windows.text_line import TextLine


def words_on(widget):
    match widget:
        case QLabel() | QAbstractButton() | QLineEdit():
            return widget.text()
        case QComboBox():
            return widget.currentText()
        case QPlainTextEdit():
            return widget.toPlainText()
        case QListWidget():
            return widget.currentItem().text() if widget.currentItem() else ""
        case TextLine():
            return f"[{widget.text}] {widget.badge}"
    return ""


def describe(application, file):
    window = application.activeWindow()
    if window is not None:
        shown = [words_on(part) for part in window.findChildren(QWidget) if part.isVisible()]
        state = {
            "words": "\n".join(filter(None, [window.windowTitle(), *shown])),
            "focus": words_on(application.focusWidget()),
            "size": [window.width(), window.height()],
        }
        scratch = file.with_suffix(".new")
        scratch.write_text(json.dumps(state))
        scratch.replace(file)


if __name__ == "__main__":
    file = Path(sys.argv.pop(1))
    application = start_qt()
    timer = QTimer()
    timer.timeout.connect(lambda: describe(application, file))
    timer.start(80)
    main()

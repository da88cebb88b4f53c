"""Presses keys through the X server's XTEST extension."""

import time

from Xlib import XK, X
from Xlib.display import Display
from Xlib.error import ConnectionClosedError, DisplayError

from speller_app.errors import OutputError

_UNICODE_KEYSYMS = 0x01000000
_SHORTCUT_MODIFIERS = X.ControlMask | X.Mod1Mask | X.Mod4Mask
_OTHER_LEVELS = X.ShiftMask | X.LockMask | X.Mod5Mask | 0x6000  # The last: another layout.
# A program looks a key up some time after it is pressed, so a borrowed key must keep its meaning.
_LOOKUP_SECONDS = 0.1


class X11Keyboard:
    def __init__(self) -> None:
        try:
            self._display = Display()
        except (DisplayError, ConnectionClosedError, OSError) as error:
            raise OutputError(
                "There is no desktop here to type into. Send the text to a file."
            ) from error
        self._borrowed: dict[int, int] = {}  # Keysym to unused key, the oldest first.
        if not self._display.has_extension("XTEST"):
            self._display.close()
            raise OutputError(
                "This desktop forbids typing into other programs (it has no XTEST). "
                "Use the clipboard or a file."
            )

    def type(self, characters: str) -> None:
        try:
            held = self._display.screen().root.query_pointer().mask
            if held & _SHORTCUT_MODIFIERS:
                raise OutputError(
                    "Ctrl, Alt or the system key is held down, so typing would give commands. "
                    "Release it, and the text will follow."
                )
            for character in characters:
                self._press(self._keys_for(character, plain=not held & _OTHER_LEVELS))
        except ConnectionClosedError as error:
            raise OutputError("The desktop has closed. Start the speller again.") from error

    def close(self) -> None:
        time.sleep(_LOOKUP_SECONDS)
        for key in self._borrowed.values():
            self._display.change_keyboard_mapping(key, [(X.NoSymbol,) * 2])
        self._display.sync()
        self._display.close()

    def _press(self, keys: list[int]) -> None:
        for key in keys:
            self._display.xtest_fake_input(X.KeyPress, key)
        for key in reversed(keys):
            self._display.xtest_fake_input(X.KeyRelease, key)
        self._display.sync()

    def _keys_for(self, character: str, *, plain: bool) -> list[int]:
        code = ord(character)
        keysym = code if code < 0x100 else _UNICODE_KEYSYMS + code
        mapping = self._mapping()
        if plain:
            shift = [key for key, keysyms in mapping.items() if keysyms[0] == XK.XK_Shift_L][:1]
            for key, keysyms in mapping.items():
                if keysym in keysyms[:2]:
                    return [key] if keysyms[0] == keysym else [*shift, key]
        return [self._borrow(keysym, mapping)]

    def _mapping(self) -> dict[int, list[int]]:
        """Read afresh, since the layout can be switched at any time."""
        first, last = self._display.display.info.min_keycode, self._display.display.info.max_keycode
        rows = self._display.get_keyboard_mapping(first, last - first + 1)
        return {key: list(keysyms) for key, keysyms in enumerate(rows, start=first)}

    def _borrow(self, keysym: int, mapping: dict[int, list[int]]) -> int:
        """An unused key, made to give this character whatever Shift and Caps Lock say."""
        key = self._borrowed.get(keysym)
        if key is not None and mapping[key][0] == keysym:
            return key
        key = next((key for key, keysyms in mapping.items() if not any(keysyms)), None)
        if key is None:
            if not self._borrowed:
                raise OutputError("This keyboard layout has no key to spare. Use the clipboard.")
            time.sleep(_LOOKUP_SECONDS)
            key = self._borrowed.pop(next(iter(self._borrowed)))
        self._display.change_keyboard_mapping(key, [(keysym, keysym)])
        self._borrowed[keysym] = key
        return key

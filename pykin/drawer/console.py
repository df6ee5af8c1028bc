"""Where a visitor's code prints. A flood is cut to its start and its end, so that the page never stalls."""

import io
import json
from collections import deque
from collections.abc import Callable

# So much is sent as it is printed. Of the rest, only the last lines are sent, when the code ends.
_FIRST_LINES, _FIRST_CHARACTERS, _LAST_LINES = 1000, 100_000, 20
_LONGEST_LINE = 10_000


class Console(io.TextIOBase):
    """The code's standard output, and the way for all else that it says to the page."""

    def __init__(self, send: Callable[[str], object]) -> None:
        self._send = send
        self._unfinished = ""
        self._lines = self._characters = self._held_back = 0
        self._last: deque[str] = deque(maxlen=_LAST_LINES)
        # It stands before the next thing that is printed, if anything is.
        self.heading = ""

    def writable(self) -> bool:
        return True

    def write(self, text: str) -> int:
        *whole, rest = (self._unfinished + text).split("\n")
        for line in whole:
            self._put(line, "\n")
        self._unfinished = rest
        if len(rest) > _LONGEST_LINE:
            self.flush()
        return len(text)

    def flush(self) -> None:
        if self._unfinished:
            self._put(self._unfinished, "")
            self._unfinished = ""

    def say(self, **message: object) -> None:
        """Sends a message, as `Said` in `web/app/drawer/types.d.ts` has it, after all that was printed."""
        self.flush()
        self._send(json.dumps(message, default=vars, allow_nan=False))

    def finish(self) -> None:
        """Sends the end of a flood."""
        self.flush()
        if self._last:
            left_out = self._held_back - len(self._last)
            gap = f"… {left_out:,} lines are left out …\n" if left_out else ""
            self.say(text=gap + "".join(self._last))
            self._last.clear()
            self._held_back = 0

    def _put(self, line: str, ending: str) -> None:
        if self.heading:
            heading, self.heading = self.heading, ""
            self._put(heading, "\n")
        text = line + ending if len(line) <= _LONGEST_LINE else f"{line[:_LONGEST_LINE]} …\n"
        if self._is_full:
            self._held_back += 1
            self._last.append(text)
            return
        self._lines += 1
        self._characters += len(text)
        notice = (
            "… That is a lot of output. Its last lines follow when the code ends.\n" if self._is_full else ""
        )
        self._send(json.dumps({"text": text + notice}))

    @property
    def _is_full(self) -> bool:
        return self._lines >= _FIRST_LINES or self._characters >= _FIRST_CHARACTERS

"""The progress of long work: a bar in a notebook, and lines on standard error if asked for."""

import html
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import Any

from ndfa._notebook import display, in_notebook

# In seconds. Quick work shows nothing, and each frame is a message to the browser.
_FIRST_DELAY, _FRAME_SECONDS = 1.0, 0.2
# Lines are further apart by this share of the time so far, so that they do not flood a log.
_LINE_BACKOFF = 0.25

# Whether progress is wanted, and when the work began, which may have been several calls ago.
_setting: ContextVar[tuple[bool | None, float] | None] = ContextVar("progress", default=None)


@contextmanager
def progress_set_to(wanted: bool | None) -> Iterator[None]:
    if wanted not in (None, True, False):
        raise ValueError(f"progress must be True, False or None, not {wanted!r}")
    token = _setting.set((wanted, monotonic()))
    try:
        yield
    finally:
        _setting.reset(token)


class Bar:
    """The progress of one call. The extension makes one, and an exception here cancels the call."""

    def __init__(self) -> None:
        wanted, self._began = _setting.get() or (None, monotonic())
        self._draws = in_notebook()
        self._is_wanted = self._draws if wanted is None else wanted
        self._next_time = _FIRST_DELAY
        self._output: Any = None

    def advance(self, stage: bytes, fraction: float) -> None:
        """`fraction` is negative if the end of the stage cannot be foreseen."""
        elapsed = monotonic() - self._began
        if not self._is_wanted or elapsed < self._next_time:
            return
        line = f"ndfa: {elapsed:.0f} s: {stage.decode(errors='replace')}"
        line += f", {fraction:.0%}" if fraction >= 0 else ""
        if self._draws:
            self._draw(line, fraction)
            self._next_time = elapsed + _FRAME_SECONDS
        else:
            print(line, file=sys.stderr)
            self._next_time = elapsed + _FIRST_DELAY + _LINE_BACKOFF * elapsed

    def _draw(self, line: str, fraction: float) -> None:
        value = f' value="{fraction:.3f}"' if fraction >= 0 else ""
        bar = f"<progress{value}></progress> {html.escape(line)}"
        bundle = {"text/plain": line, "text/html": bar}
        if self._output is None:
            self._output = display(bundle)
        else:
            self._output.update(bundle, raw=True)

    def close(self) -> None:
        if self._output is not None:
            self._output.update({"text/plain": "", "text/html": ""}, raw=True)

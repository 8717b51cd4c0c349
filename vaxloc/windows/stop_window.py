"""A small window with a run's progress and a Stop button, since Excel takes no click while it waits for Python."""

from __future__ import annotations

import threading
import traceback
from typing import Any

from vaxloc.text import say

STOP_BUTTON, PROGRESS = 100, 101
_BUTTON, _LABEL = 0x80, 0x82  # the classes of controls, by their numbers in a dialog's template


class StopWindow:
    """It runs on a thread of its own, which is the only one to touch it."""

    def __init__(self, workbook: str, stop: threading.Event) -> None:
        # Said here, since the window's thread does not have the speaker.
        self.text, self._title = say("Solving…"), say("vaxloc is solving {workbook}", workbook=workbook)
        self._caption = say("Stop, and keep the best plan so far")
        self._stopping = say("Stopping. The best plan so far will be written.")
        self._stop, self._over = stop, threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._over.set()
        self._thread.join(5)

    def _run(self) -> None:
        if self._over.wait(1):  # a short run needs none
            return
        try:
            self._show()
        except Exception:  # the run goes on to its time limit
            traceback.print_exc()

    def _show(self) -> None:
        import win32con
        import win32gui

        handlers = {win32con.WM_COMMAND: self._on_command, win32con.WM_CLOSE: self._on_close}
        window = win32gui.CreateDialogIndirect(0, self._template(), 0, handlers)
        # xlwings starts Python hidden, which Windows applies to the first showing. Without the focus, no key that is
        # meant for another program can stop the run.
        for _ in range(2):
            win32gui.ShowWindow(window, win32con.SW_SHOWNOACTIVATE)
        shown = ""
        while not self._over.wait(0.03):
            if shown != (text := self._stopping if self._stop.is_set() else self.text):
                win32gui.SetDlgItemText(window, PROGRESS, shown := text)
                win32gui.EnableWindow(win32gui.GetDlgItem(window, STOP_BUTTON), not self._stop.is_set())
            win32gui.PumpWaitingMessages()
        win32gui.DestroyWindow(window)

    def _template(self) -> list[list[Any]]:
        import win32con as win

        frame = win.WS_POPUP | win.WS_CAPTION | win.WS_SYSMENU | win.WS_MINIMIZEBOX | win.DS_CENTER | win.DS_SETFONT
        inside = win.WS_CHILD | win.WS_VISIBLE
        return [
            [self._title, (0, 0, 260, 66), frame, win.WS_EX_TOPMOST | win.WS_EX_APPWINDOW, (9, "Segoe UI")],
            [_LABEL, "", PROGRESS, (10, 10, 240, 26), inside | win.SS_NOPREFIX],
            [_BUTTON, self._caption, STOP_BUTTON, (110, 42, 140, 16), inside | win.WS_TABSTOP],
        ]

    def _on_command(self, window: int, message: int, control: int, handle: int) -> None:
        if control & 0xFFFF == STOP_BUTTON:
            self._stop.set()

    def _on_close(self, window: int, *_: int) -> None:
        """Whoever only wants it out of the way must not lose an hour's search, nor the way to stop it."""
        import win32con
        import win32gui

        win32gui.ShowWindow(window, win32con.SW_MINIMIZE)

"""The parts of the buttons that use Windows itself: pywin32, a window, the registry and the C++ runtime."""

import ctypes
import os
import subprocess
import sys
import threading
import time
import winreg
from pathlib import Path
from types import SimpleNamespace

import pytest
import win32con

from vaxloc.doctor import computer
from vaxloc.excel import caller
from vaxloc.windows import onedrive, registry
from vaxloc.windows.stop_window import PROGRESS, STOP_BUTTON, StopWindow

# Not through pywin32, which keeps the interpreter while it waits for the window's thread.
USER = ctypes.windll.user32


def text_of(window):
    USER.GetDlgItemTextW(window, PROGRESS, text := ctypes.create_unicode_buffer(200), 200)
    return text.value


def eventually(answer):
    deadline = time.monotonic() + 60
    while not (found := answer()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def python(code):
    return subprocess.run([sys.executable, "-c", code], stdin=subprocess.DEVNULL, capture_output=True, text=True)


def test_the_window_shows_progress_and_only_its_button_stops_the_run():
    stop = threading.Event()
    shown = StopWindow("A & B.xlsm", stop)
    shown.text = "Base: stations, best so far 12"
    window = eventually(lambda: USER.FindWindowW(None, "vaxloc is solving A & B.xlsm"))
    eventually(lambda: text_of(window) == shown.text and USER.IsWindowVisible(window))
    for key in (win32con.IDOK, win32con.IDCANCEL):
        USER.SendMessageW(window, win32con.WM_COMMAND, key, 0)
    USER.SendMessageW(window, win32con.WM_CLOSE, 0, 0)
    assert not stop.is_set() and USER.IsIconic(window)
    USER.SendMessageW(USER.GetDlgItem(window, STOP_BUTTON), win32con.BM_CLICK, 0, 0)
    assert stop.wait(60)
    eventually(lambda: "Stopping" in text_of(window))
    shown.close()
    eventually(lambda: not USER.IsWindow(window))


def test_no_other_excel_is_killed_when_python_ends():
    watch = "sys.modules['xlwings._xlwindows'].Apps.cleanup = lambda: print('killing')"
    assert "killing" in python(f"import sys, xlwings; {watch}").stdout
    done = python(f"import sys, vaxloc.excel.caller as caller; caller.load_xlwings(); {watch}")
    assert (done.returncode, done.stdout) == (0, "")


def test_a_name_with_an_equals_sign_is_not_cut_off(monkeypatch):
    xlwings, book = caller.load_xlwings(), SimpleNamespace(Name="radius=30.xlsm")
    excel = SimpleNamespace(Workbooks={book.Name: book}.__getitem__)
    monkeypatch.setattr(xlwings._xlwindows, "get_xl_app_from_hwnd", {77: excel}.get)
    monkeypatch.setattr(sys, "argv", ["-c", "--wb=radius=30.xlsm", "--from_xl=1", "--hwnd=77"])
    assert caller.calling_book().api is book


def test_a_moved_vaxloc_is_not_found_until_it_says_where_it_is(vaxloc, tmp_path, monkeypatch):
    (old := tmp_path / "Büro Łódź.exe").touch()
    with monkeypatch.context() as earlier:
        earlier.setattr(sys, "executable", str(old))
        assert vaxloc("new", "plan.xlsm").code == 0
    assert registry.registered_python() == str(old)
    old.unlink()
    assert registry.registered_python() == ""
    assert vaxloc("buttons").code == 0 and registry.registered_python() == sys.executable


def test_the_solvers_find_the_runtime_that_was_installed_with_vaxloc():
    done = python(
        "import vaxloc, ortools.graph.python.min_cost_flow, pywintypes, win32api as w;"
        "print(w.GetModuleFileName(w.GetModuleHandle('msvcp140.dll')))"
    )
    assert Path(done.stdout.strip()).parent == Path(sys.prefix), done.stderr


@pytest.mark.skipif("msvcp140" not in os.environ.get("WINEDLLOVERRIDES", ""), reason="needs a PC without the runtime")
def test_without_the_runtime_the_advice_is_to_get_it():
    check = computer._trial("import ortools.graph.python.min_cost_flow", "", "The solvers do not work")
    assert not check.ok and "msvc-runtime" in check.fix


def test_a_synced_workbook_is_found_through_the_real_registry(tmp_path, monkeypatch):
    monkeypatch.setattr(onedrive, "_SYNCED", synced := r"Software\vaxloc test")
    (tmp_path / "plan.xlsm").touch()
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, rf"{synced}\team") as key:
        winreg.SetValueEx(key, "URLNamespace", 0, winreg.REG_SZ, "https://example.org/teams/a/Docs/")
        winreg.SetValueEx(key, "MountPoint", 0, winreg.REG_SZ, str(tmp_path))
    try:
        assert onedrive.synced_file("https://example.org/teams/a/Docs/plan.xlsm") == tmp_path / "plan.xlsm"
        assert onedrive.synced_file("https://example.org/teams/b/Docs/plan.xlsm") is None
    finally:
        winreg.DeleteKey(winreg.HKEY_CURRENT_USER, rf"{synced}\team")
        winreg.DeleteKey(winreg.HKEY_CURRENT_USER, synced)

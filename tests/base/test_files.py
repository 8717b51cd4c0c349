"""A file that is written anew keeps its access, and a signal does not cut a step in two."""

import errno
import os
import signal
import stat
import struct
import sys

import pytest

from vaxloc.base import files
from vaxloc.base.files import write_whole
from vaxloc.base.signals import ending_as_ctrl_c, uninterrupted

only_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's owners, lists and signals")
only_root = pytest.mark.skipif(sys.platform != "linux" or os.geteuid() != 0, reason="needs to give files away")
LIST, FOLDERS_LIST = "system.posix_acl_access", "system.posix_acl_default"
OWNER, COLLEAGUE, TEAM = 4001, 4002, 4100


@pytest.fixture
def old(tmp_path):
    (tmp_path / "plan.xlsx").write_bytes(b"the old content")
    return tmp_path / "plan.xlsx"


def let_in(path, user, name=LIST):
    """The owner and this user may read and write, and the file's group may not."""
    rules = [(1, 6, -1), (2, 6, user), (4, 0, -1), (16, 6, -1), (32, 0, -1)]
    try:
        os.setxattr(path, name, struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *rule) for rule in rules))
    except OSError:
        pytest.skip("this file system has no access control lists")


def access(path):
    found = path.stat()
    return found.st_uid, found.st_gid, found.st_mode, {name: os.getxattr(path, name) for name in os.listxattr(path)}


@only_root
def test_owner_group_mode_list_and_tags_stay(old):
    os.chown(old, OWNER, TEAM)
    let_in(old, COLLEAGUE)
    os.setxattr(old, "user.xdg.tags", b"urgent")
    before, number = access(old), old.stat().st_ino
    write_whole(old, b"new")
    assert (access(old), old.read_bytes()) == (before, b"new")
    assert old.stat().st_ino != number  # so it was one step


@only_linux
def test_a_file_gains_no_access_from_its_folder(old):
    let_in(old.parent, COLLEAGUE, FOLDERS_LIST)
    before = access(old)
    write_whole(old, b"new")
    assert access(old) == before


@only_root
def test_a_colleague_who_saves_leaves_it_the_owners(old, monkeypatch):
    os.chown(old, OWNER, TEAM)
    let_in(old, COLLEAGUE)
    before = access(old)

    def refuse(*_):
        raise PermissionError(errno.EPERM, "Operation not permitted")

    monkeypatch.setattr(os, "chown", refuse)
    write_whole(old, b"new")
    assert (access(old), old.read_bytes(), list(old.parent.iterdir())) == (before, b"new", [old])


@pytest.mark.parametrize("content", [b"short", b"much longer than the old content"])
def test_a_hard_link_shows_the_new_content(old, content):
    (link := old.with_name("link.xlsx")).hardlink_to(old)
    write_whole(old, content)
    assert link.read_bytes() == content and link.samefile(old) and len(list(old.parent.iterdir())) == 2


@pytest.mark.parametrize(("failures", "left"), [(1, []), (2, [b"new"])])
def test_a_disk_that_fails_while_a_linked_file_is_written_loses_nothing(old, monkeypatch, failures, left):
    old.with_name("link.xlsx").hardlink_to(old)
    faults = [OSError(errno.ENOSPC, "No space left on device")] * failures

    def failing(file, content, write=files._write_over):
        write(file, content[:2] if faults else content)
        if faults:
            raise faults.pop()

    monkeypatch.setattr(files, "_write_over", failing)
    with pytest.raises(OSError, match="No space.*recovered" if left else "No space"):
        write_whole(old, b"new")
    assert [path.read_bytes() for path in old.parent.glob("*recovered*")] == left
    assert left or old.read_bytes() == b"the old content"


@only_linux
def test_the_copy_of_a_private_file_is_private_and_can_be_changed(old):
    old.chmod(0o440)
    write_whole(copy := old.with_name("copy.xlsx"), b"new", like=old)
    assert stat.S_IMODE(copy.stat().st_mode) == 0o640


@only_linux
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_waits_for_the_end_of_a_step_and_is_then_a_ctrl_c(name, usual_signals):
    steps = []
    with pytest.raises(KeyboardInterrupt), ending_as_ctrl_c(), uninterrupted():
        signal.raise_signal(getattr(signal, name))
        steps.append("finished")
    assert steps == ["finished"] and signal.getsignal(signal.SIGTERM) is signal.SIG_DFL


@only_linux
def test_what_nohup_and_a_background_job_ignore_stays_ignored(usual_signals):
    for number in (signal.SIGHUP, signal.SIGINT):
        signal.signal(number, signal.SIG_IGN)
    with ending_as_ctrl_c():
        signal.raise_signal(signal.SIGHUP)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGTERM)

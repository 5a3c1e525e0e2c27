"""Saving changes a file's text and nothing else, and no failure loses it."""

import errno
import os
import struct
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from pentaglot_analyzers.text.files import read_with_encoding
from pentaglot_server.cli import saving
from pentaglot_server.cli.messages import UsageError

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's owners, ACLs and limits")
needs_root = pytest.mark.skipif(sys.platform != "linux" or os.geteuid(), reason="changes owners")

OLD, LONGER, SHORTER = ":>1,a\n:!a\n", ":>1,long\n:!long\n" * 600, ":~\n"
# user::rw- user:1234:r-- group::r-- mask::r-- other::---
ACL = struct.pack("<I", 2) + b"".join(
    struct.pack("<HHi", *entry) for entry in [(1, 6, -1), (2, 4, 1234), (4, 4, -1), (16, 4, -1), (32, 0, -1)]
)


@pytest.fixture
def folder():
    """Unlike `tmp_path`, other users can reach it."""
    with tempfile.TemporaryDirectory() as name:
        os.chmod(name, 0o777)
        yield Path(name)


@pytest.fixture(params=["alone", "hard link"])
def file(request, folder):
    path = folder / "a.granite"
    path.write_bytes(OLD.encode())
    if request.param == "hard link":
        os.link(path, folder / "b.granite")
    return path


def save(path, text):
    saving.save(*read_with_encoding(str(path)), text)


def all_but_text(path):
    status = path.stat()
    names = os.listxattr(path) if sys.platform == "linux" else []
    attributes = {name: os.getxattr(path, name) for name in names}
    return status.st_uid, status.st_gid, status.st_mode, status.st_nlink, attributes, os.listdir(path.parent)


def assert_saves(path, text=SHORTER):
    before = all_but_text(path)
    save(path, text)
    after = all_but_text(path)
    assert (after[:-1], sorted(after[-1])) == (before[:-1], sorted(before[-1]))
    assert {other.read_text() for other in path.parent.iterdir()} == {text}


def set_attribute(path, name, value):
    try:
        os.setxattr(path, name, value)
    except OSError:
        pytest.skip(f"this file system has no {name}")


@contextmanager
def as_user(user, group):
    os.setegid(group)
    os.seteuid(user)
    try:
        yield
    finally:
        os.seteuid(0)
        os.setegid(0)


@pytest.mark.parametrize("text", [LONGER, SHORTER], ids=["longer", "shorter"])
def test_mode_and_links_stay(file, text):
    file.chmod(0o2751)
    assert_saves(file, text)


@linux_only
@pytest.mark.parametrize(("name", "value"), [("user.origin", b"class"), ("system.posix_acl_access", ACL)])
def test_attributes_and_acls_stay(file, name, value):
    set_attribute(file, name, value)
    assert_saves(file)


@linux_only
def test_the_folders_default_acl_is_not_picked_up(file):
    set_attribute(file.parent, "system.posix_acl_default", ACL)
    assert_saves(file)


@needs_root
@pytest.mark.parametrize("user", [0, 1001])
def test_a_colleagues_file_stays_theirs(file, user):
    os.chown(file, 1000, 2000)
    file.chmod(0o664)
    with as_user(user, 2000):
        assert_saves(file)


@needs_root
def test_a_file_in_a_read_only_folder_is_saved_and_a_read_only_file_is_not(file):
    os.chown(file, 1000, 1000)
    file.parent.chmod(0o755)
    with as_user(1000, 1000):
        assert_saves(file)
        file.chmod(0o444)
        with pytest.raises(UsageError, match="Permission denied"):
            save(file, OLD)


def test_a_file_that_changed_meanwhile_is_left_alone(file):
    source, encoding = read_with_encoding(str(file))
    file.write_text("newer")
    with pytest.raises(UsageError, match="changed in the meantime"):
        saving.save(source, encoding, SHORTER)
    assert {other.read_text() for other in file.parent.iterdir()} == {"newer"}


@linux_only
def test_a_full_disk_loses_nothing(file):
    script = (
        "import resource, sys; from pentaglot_server.cli.saving import *;"
        "from pentaglot_analyzers.text.files import read_with_encoding;"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100));"
        "save(*read_with_encoding(sys.argv[1]), sys.argv[2])"
    )
    done = subprocess.run([sys.executable, "-c", script, file, LONGER], capture_output=True, text=True)
    assert f"cannot write {file}: {os.strerror(errno.EFBIG)}" in done.stderr
    assert {other.read_text() for other in file.parent.iterdir()} == {OLD}


@pytest.mark.parametrize("text", [LONGER, SHORTER], ids=["longer", "shorter"])
def test_a_kill_after_any_write_would_leave_a_whole_text_and_a_copy_of_the_old(file, text, monkeypatch):
    write, moments = saving._write_at, []

    def watched(*arguments):
        write(*arguments)
        moments.append((file.read_text().rstrip(), {other.read_text() for other in file.parent.iterdir()}))

    monkeypatch.setattr(saving, "_write_at", watched)
    save(file, text)
    assert moments
    assert all(held in (OLD.rstrip(), text.rstrip()) and OLD in copies for held, copies in moments)

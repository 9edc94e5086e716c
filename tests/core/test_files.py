"""Files are written whole, and keep their permissions."""

import ctypes
import hashlib
import os
from types import SimpleNamespace

import pytest

from keycomp.core import files
from keycomp.core.files import atomic, atomic_folder, noting_writes, write_file


def mode(path):
    return path.stat().st_mode & 0o777


@pytest.mark.parametrize("wanted", [0o600, 0o664, 0o444])
def test_a_rewritten_file_keeps_its_permissions_and_gets_a_new_date(tmp_path, wanted):
    write_file(path := tmp_path / "settings.yaml", "old")
    path.chmod(wanted)
    os.utime(path, (10**9, 10**9))
    with atomic(path) as partial:
        partial.write_text("new")
        assert mode(partial) == 0o600
    assert (path.read_text(), mode(path)) == ("new", wanted)
    assert path.stat().st_mtime > 10**9


def test_a_link_stays_a_link(tmp_path):
    write_file(target := tmp_path / "safe/settings.yaml", "old")
    (link := tmp_path / "link.yaml").symlink_to("safe/settings.yaml")
    write_file(link, "new")
    assert link.is_symlink()
    assert target.read_text() == "new"


def test_windows_is_asked_to_keep_the_access_list(tmp_path, monkeypatch):
    kept = []

    def replace_file(replaced, replacement, *options):
        if not os.path.lexists(replaced):
            return 0
        kept.append(replaced)
        os.renames(replacement, replaced)
        return 1

    windll = SimpleNamespace(kernel32=SimpleNamespace(ReplaceFileW=replace_file))
    monkeypatch.setattr(ctypes, "windll", windll, raising=False)
    monkeypatch.setattr(files, "sys", SimpleNamespace(platform="win32"))
    for text in ("old", "new"):
        write_file(tmp_path / "file", text)
        assert (tmp_path / "file").read_text() == text
    assert kept == [str(tmp_path / "file")]


def test_a_new_folder_and_its_files_are_ordinary_from_the_start(tmp_path):
    (ordinary := tmp_path / "ordinary").mkdir()
    (ordinary / "file").touch()
    with atomic_folder(tmp_path / "new") as draft:
        write_file(draft / "file", "")
        # On Windows a file takes its permissions from the folder in which it is made.
        assert (draft.parent, mode(draft)) == (tmp_path, mode(ordinary))
    assert mode(tmp_path / "new/file") == mode(ordinary / "file")


def test_a_folder_that_fails_leaves_nothing(tmp_path):
    with pytest.raises(KeyError), atomic_folder(tmp_path / "new") as draft:
        write_file(draft / "file", "")
        raise KeyError
    assert not list(tmp_path.iterdir())


def test_the_checksum_is_that_of_the_bytes_written(tmp_path):
    with noting_writes() as written:
        write_file(tmp_path / "file", "ours")
        (tmp_path / "file").write_text("theirs")
    write_file(tmp_path / "later", "")
    assert written == {tmp_path / "file": hashlib.sha256(b"ours").hexdigest()}

"""Replacing a report folder: the user's edits, two runs at once, and what Windows does differently."""

import os
import threading
from pathlib import Path

import pytest
from helpers import manifest, snapshot

from fdrkit import InputError
from fdrkit.errors import RunError
from fdrkit.render import folder
from fdrkit.report import manifest as manifests


def publish(out, text, wait=lambda: None):
    """Put a report there whose every file holds this text. Returns the edited files that were kept."""
    kept = []
    with folder.staged(out, kept) as new:
        for name in ("report.html", "report.pdf", f"only-{text}.txt"):
            (new / name).write_text(text)
        manifests.write(new, {"versions": {"fdrkit": "0"}, "inputs": [], "parameters": {}})
        wait()
    return kept


def test_files_that_the_user_edited_are_kept(tmp_path):
    publish(out := tmp_path / "out", "first")
    for text in ("second", "third"):
        (out / "report.html").write_text(f"my notes before the {text}")
        kept = publish(out, text)
    assert kept == ["edited-2/report.html"]
    assert {name: content for name, content in snapshot(out).items() if name.endswith(".html")} == {
        "report.html": b"third",
        "edited/report.html": b"my notes before the second",
        "edited-2/report.html": b"my notes before the third",
    }


@pytest.mark.parametrize("from_inside", [False, True])
def test_runs_into_one_folder_do_not_mix(tmp_path, monkeypatch, from_inside):
    publish(out := tmp_path / "out", "first")
    monkeypatch.chdir(out if from_inside else tmp_path)
    together = threading.Barrier(6)
    threads = [threading.Thread(target=publish, args=(out, str(n), together.wait)) for n in range(6)]
    for step in ("start", "join"):
        for thread in threads:
            getattr(thread, step)()
    files = snapshot(out)
    assert files.keys() == {"manifest.json", *manifest(out)["outputs"]}
    assert len({files[name] for name in manifest(out)["outputs"]}) == 1
    assert list(tmp_path.iterdir()) == [out]


@pytest.mark.parametrize("from_inside", [False, True])
def test_a_folder_with_an_open_file_stays_as_it_was(tmp_path, monkeypatch, from_inside):
    publish(out := tmp_path / "out", "first")
    monkeypatch.chdir(out if from_inside else tmp_path)
    before, rename = snapshot(tmp_path), Path.rename

    def as_on_windows(path, target):
        if path in (out, out / "report.pdf"):
            raise PermissionError(13, "The process cannot access the file")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", as_on_windows)
    with pytest.raises(RunError, match="close it"):
        publish(out, "second")
    assert snapshot(tmp_path) == before


def test_a_report_has_the_permissions_of_any_new_folder(tmp_path):
    (tmp_path / "usual").mkdir()
    with folder.staged(tmp_path / "out", []) as new:
        assert new.parent.stat().st_mode == new.stat().st_mode == (tmp_path / "usual").stat().st_mode


@pytest.mark.skipif(os.name != "posix", reason="needs links")
def test_a_loop_of_links_is_no_destination(tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    with pytest.raises(InputError, match="loop"):
        folder.check_destination(tmp_path / "loop/out")

"""No file of a report is stale or half-written, and none of the user's is removed."""

import errno
import os
from pathlib import Path

import pytest
from report.reading import status, write
from report.synthetic import study

from arrayswarm import compare
from arrayswarm.report.folder import RECORD

ROW = {"a": [1], "b": [2]}


def files(folder):
    paths = [path for path in folder.rglob("*") if path.is_file()]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


@pytest.mark.slow
def test_extending_a_study_makes_its_pdfs_and_its_export_again(tmp_path):
    compare("aperture10", ["pso", "random"], budget=100, runs=1, out=tmp_path)
    assert status(tmp_path, "--figures", "pdf", "--ioh", "--focus", "pso") == 0
    before = files(tmp_path)
    compare("aperture10", ["pso", "random"], budget=100, runs=2, out=tmp_path)
    after = files(tmp_path)
    for name in ("figures/aperture10.final.pdf", "ioh/algorithm-pso/IOHprofiler_f1.json"):
        assert len(after[name]) > len(before[name])
    assert "tables/focus.tex" in before and "tables/focus.tex" not in after


@pytest.mark.parametrize("recorded", [True, False], ids=["now", "first release"])
@pytest.mark.slow
def test_stale_files_go_and_the_users_own_stay(recorded, tmp_path):
    folder, fresh = tmp_path / "study", tmp_path / "fresh"
    for form in ("svg", "pdf", "png"):
        write(study({"p": ROW, "q": ROW}), folder, figures=form, ioh=True)
    if not recorded:
        for later in (folder / RECORD, *folder.glob("tables/ranks-pairwise.*")):
            later.unlink()
    own = ["figures/mine.pdf", "figures/q.final.png", "tables/notes.tex", "ioh/algorithm-b/x.txt"]
    for name in own:
        (folder / name).write_text("mine")
    smaller = study({"p": {"a": [1]}})
    write(smaller, folder)
    for form in ("svg", "pdf", "png"):
        write(smaller, fresh, figures=form, ioh=True)
    assert files(folder).keys() == {*files(fresh), *own}
    assert {files(folder)[name] for name in own} == {b"mine"}


@pytest.mark.parametrize("name", ["report.html", "summary.tex", "p.final.svg"])
@pytest.mark.slow
def test_a_full_disk_leaves_the_old_report_and_names_the_file(name, tmp_path, monkeypatch):
    def fill_the_disk(path, content, write_bytes=Path.write_bytes):
        if name not in path.name:
            return write_bytes(path, content)
        write_bytes(path, content[:100])
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    write(study({"p": ROW, "q": ROW}), tmp_path)
    before = files(tmp_path)
    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    with pytest.raises(OSError, match="the old file is kept") as failure:
        write(study({"p": ROW | {"c": [0]}}), tmp_path)
    assert Path(failure.value.filename).name == name
    assert files(tmp_path) == before

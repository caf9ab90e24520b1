import errno
import os
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import mrlib
from mrlib import files
from mrlib.paper import figure_files


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def fill_disk_at(suffix, monkeypatch):
    real_open = Path.open

    def failing(path, mode="r", *more, **options):
        if path.suffix == suffix and "w" in mode:
            real_open(path, mode, *more, **options).close()
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return real_open(path, mode, *more, **options)

    monkeypatch.setattr(Path, "open", failing)


def test_a_full_disk_leaves_a_table_beside_its_own_origin(tmp_path, monkeypatch):
    mrlib.solve(mrlib.complete(5)).to_csv(tmp_path / "t.csv")
    before = contents(tmp_path)
    fill_disk_at(".json", monkeypatch)
    with pytest.raises(OSError, match=r"t\.csv\.json: No space") as refusal:
        mrlib.solve(mrlib.complete(7)).to_csv(tmp_path / "t.csv")
    assert refusal.value.errno == errno.ENOSPC and contents(tmp_path) == before


def test_a_full_disk_leaves_a_figure_with_its_own_numbers(tmp_path, monkeypatch):
    figure, ax = plt.subplots()
    figure_files.save(figure, tmp_path / "f")
    before = contents(tmp_path)
    ax.plot([1, 2])
    fill_disk_at(".csv", monkeypatch)
    with pytest.raises(OSError, match=r"f\.pdf.*No space"):
        figure_files.save(figure, tmp_path / "f")
    plt.close(figure)
    assert contents(tmp_path) == before


@pytest.mark.skipif(os.name == "nt", reason="needs links and modes")
def test_a_link_and_a_mode_are_kept(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(0o640)
    link.symlink_to(real)
    files.write(link, "new")
    assert link.is_symlink() and real.read_text() == "new" and real.stat().st_mode & 0o777 == 0o640


def test_the_name_still_chooses_the_packing(tmp_path):
    mrlib.solve(mrlib.complete(5)).to_csv(tmp_path / "t.csv.gz")
    assert (tmp_path / "t.csv.gz").read_bytes().startswith(b"\x1f\x8b")


def test_a_draft_lies_in_a_folder_that_is_as_open_as_any_new_one(tmp_path):
    (tmp_path / "usual").mkdir()
    with files.replacing(tmp_path / "file") as (draft,):
        draft.touch()
        assert draft.parent.stat().st_mode == (tmp_path / "usual").stat().st_mode

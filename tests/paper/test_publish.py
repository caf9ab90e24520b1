import shutil

import pytest
from PIL import Image

from mrlib.paper import publish


def test_publishing_never_empties_a_shelf(tmp_path, monkeypatch):
    new, old = tmp_path / "out" / "figures", tmp_path / "figures"
    for path in (new / "claims.csv", new / "samples/paper/a.npz", old / "samples/scaling/b.npz"):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    monkeypatch.setattr(publish, "FIGURES", old)
    with pytest.raises(SystemExit, match="no samples on the shelf 'scaling'"):
        publish.main(new.parent, "scaling")
    assert [path.name for path in old.rglob("*.*")] == ["b.npz"]


def test_publishing_ignores_the_last_digits_and_nothing_more(tmp_path):
    new, old = tmp_path / "new", tmp_path / "old"
    new.mkdir()
    Image.new("RGB", (4, 4), "white").save(new / "a.png")
    (new / "a.pdf").write_bytes(b"first")
    (new / "a.csv").write_bytes(b"x,y\n1,64.8123457\n")
    shutil.copytree(new, old)
    for table, shade, replaced in (
        (b"64.8123459", 254, False),
        (b"64.815", 255, True),
        (b"64.9", 99, True),
    ):
        (new / "a.csv").write_bytes(b"x,y\n1," + table + b"\n")
        (new / "a.pdf").write_bytes(stamp := table + bytes([shade]))
        Image.new("RGB", (4, 4), (shade,) * 3).save(new / "a.png")
        publish.publish(new, old, ["a.csv", "a.pdf", "a.png"])
        assert ((old / "a.pdf").read_bytes() == stamp) == replaced


def test_publishing_neither_takes_nor_removes_a_readers_files(tmp_path, monkeypatch):
    new, old = tmp_path / "out" / "figures", tmp_path / "figures"
    made = ["claims.csv", "mine.csv", "samples/paper/new.npz"]
    there = ["samples/paper/old.npz", "samples/paper/mine.npz"]
    for path in [*(new / name for name in made), *(old / name for name in there)]:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    listing = tmp_path / "contents.txt"
    listing.write_text("figures/claims.csv\nfigures/samples/paper/old.npz\n")
    monkeypatch.setattr(publish, "FIGURES", old)
    monkeypatch.setattr(publish, "CONTENTS", listing)
    monkeypatch.setattr(publish.article, "is_stale", lambda *_: False)
    publish.main(new.parent, "paper")
    assert {path.name for path in old.rglob("*.*")} == {"claims.csv", "new.npz", "mine.npz"}
    assert listing.read_text().split() == ["figures/claims.csv", "figures/samples/paper/new.npz"]

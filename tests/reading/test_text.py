import bz2
import gzip
import lzma
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mrlib
from mrlib.reading import text

EDGES = [["ann", "bo", "2"], ["bo", "cy", "1"], ["cy", "ann", "5"], ["di", "ann", "3"]]
EXPECTED = mrlib.from_groups([row[:2] for row in EDGES], weights=[2, 1, 5, 3])


def read(path, content, **options):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return mrlib.read_groups(path, **options)


@given(
    mark=st.sampled_from([",", ";", "\t", "|", " ", ", "]),
    end=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    header=st.sampled_from(["source target weight", "From TO Weight"]),
    title=st.sampled_from(["", "\ufeff", "Calls, 2020; all", "# a comment"]),
)
def test_an_edge_list_needs_no_options(mark, end, header, title, tmp_path_factory):
    rows = [title, *map(mark.join, [header.split(), *EDGES]), mark.strip() * 2]
    system = read(tmp_path_factory.getbasetemp() / "edges.csv", end.join(rows))
    assert system.labels == EXPECTED.labels
    assert list(map(sorted, system.groups)) == list(map(sorted, EXPECTED.groups))
    assert system.group_table().chances == pytest.approx(EXPECTED.group_table().chances)


def test_an_archive_goes_by_its_ending(tmp_path):
    content = b"a b\nb c\nc a\n"
    plain = read(tmp_path / "g.txt", content)
    for ending, pack in {"gz": gzip, "bz2": bz2, "xz": lzma}.items():
        assert read(tmp_path / f"g.txt.{ending}", pack.compress(content)) == plain
    with zipfile.ZipFile(tmp_path / "g.zip", "w") as archive:
        archive.writestr("g.json", '[["a", "b"], ["b", "c"], ["c", "a"]]')
    assert mrlib.read_groups(tmp_path / "g.zip") == plain
    with pytest.raises(ValueError, match="encoding= or ending"):
        read(tmp_path / "packed.txt", gzip.compress(content))
    with pytest.raises(ValueError, match="cannot be read"):
        read(tmp_path / "plain.gz", content)
    with pytest.raises(FileNotFoundError):
        mrlib.read_groups(tmp_path / "none.csv")


def test_text_is_utf_8_unless_encoding_says_otherwise(tmp_path):
    content = "Kočí,Bo\nBo,Ed\nEd,Kočí\n"
    for encoding in ("utf-16", "utf-16-le", "cp1250"):
        with pytest.raises(ValueError, match="encoding="):
            read(tmp_path / "g.csv", content.encode(encoding))
        assert "Kočí" in mrlib.read_groups(tmp_path / "g.csv", encoding=encoding).labels


def test_a_file_that_unpacks_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MOST_BYTES", 1000)
    with pytest.raises(ValueError, match="over the limit"):
        read(tmp_path / "g.gz", gzip.compress(b"a b\n" * 1000))

"""Lists that hold, and the files that `fdrkit filter` writes."""

import gzip

import numpy as np
import openpyxl
import pandas as pd
import pyarrow.parquet as pq
import pytest
from helpers import as_list, only, search_for, snapshot

import fdrkit
from fdrkit import simulate
from fdrkit.cli.filtered_file import write_filtered
from fdrkit.readers.registry import TOOLS


def passing(search):
    return search[~search["is_decoy"] & (search["q"] <= 0.01)]


def filtered(inputs, out, level=None, **parameters):
    return write_filtered({"inputs": inputs, **parameters}, level, out)


@pytest.mark.parametrize("has_decoys", [True, False])
@pytest.mark.parametrize("level", ["peptide", "protein"])
def test_the_list_holds_and_keeps_most_true_ones(level, has_decoys):
    false, kept_share = [], []
    for seed in range(6):
        search = simulate.search(15_000, "repeats", seed=seed)
        rows = fdrkit.accepted(as_list(search if has_decoys else passing(search)), level)
        assert rows.attrs["basis"] == ("decoys" if has_decoys else "estimate")
        assert not rows["is_decoy"].any()
        kept, present = set(rows["proteins" if level == "protein" else level]), set(search[level][search["is_correct"]])
        false.append(len(kept - present) / len(kept))
        kept_share.append(len(kept & present) / len(set(passing(search)[level]) & present))
    assert np.mean(false) <= 0.015
    assert np.mean(kept_share) >= 0.85


@pytest.mark.parametrize("keep", ["q <= 1", "not is_decoy"])
@pytest.mark.parametrize("level", ["precursor", "peptide", "protein"])
def test_row_order_does_not_matter_and_a_looser_alpha_only_adds(level, keep):
    search = simulate.search(6000, simulate.Scenario(repeats=2.2, score_step=0.1)).query(keep)
    table = search[["is_decoy", "q", "score", "peptide", "charge", "protein"]].assign(id=search["scan"])
    one, other, looser = (
        set(fdrkit.accepted(fdrkit.read(rows), level, alpha)["id"])
        for rows, alpha in ((table, 0.02), (table.sample(frac=1, random_state=0), 0.02), (table, 0.05))
    )
    assert one == other
    assert set() < one < looser


def test_q_values_that_the_decoys_refute_are_counted_again():
    search = simulate.search(20_000, "optimistic_q")
    assert len(fdrkit.accepted(as_list(search))) == ((search["q"] <= 0.005) & ~search["is_decoy"]).sum()


@pytest.mark.parametrize(
    ("tool", "level", "column"),
    [
        ("sage", "peptide", "global_q"),
        ("sage", "protein", "protein_q"),
        ("diann", "precursor", "global_q"),
        ("diann", "protein", "protein_q"),
    ],
)
def test_the_tools_own_q_values_decide_where_it_has_them(tool, level, column, tmp_path):
    search = simulate.dia_search(2000) if tool == "diann" else simulate.search(5000)
    rows = fdrkit.accepted(fdrkit.read(simulate.write(search, tool, tmp_path)), level)
    wanted = (passing(search)[["global_q", column]] <= 0.01).all(axis=1)
    assert (len(rows), rows.attrs["basis"]) == (wanted.sum(), "tool")


@pytest.mark.parametrize("absent", [[], ["Global.Q.Value"], ["Global.Q.Value", "PEP"]])
def test_dia_without_decoys_or_a_q_value_of_that_level_gets_a_bound(absent):
    false = []
    for seed in range(6):
        search = passing(simulate.dia_search(3000, seed=seed))
        rows = fdrkit.accepted(fdrkit.read(simulate.writers.diann_report(search).drop(columns=absent)), "peptide")
        assert rows.attrs["basis"] == "bound"
        false.append(1 - rows["peptide"].drop_duplicates().isin(search["peptide"][search["is_correct"]]).mean())
    assert np.mean(false) <= 0.015


@pytest.mark.parametrize("tool", [name for name, tool in TOOLS.items() if not tool.notebook])
def test_the_written_file_holds_the_accepted_rows_as_they_were(tool, tmp_path):
    files = simulate.write(search_for(tool, 3000), tool, tmp_path)
    out = tmp_path / f"kept.psms{'.tsv' if TOOLS[tool].is_xml else files[0].suffix}"
    wanted = fdrkit.accepted(fdrkit.read(files), "peptide")
    filtered(files, out, "peptide")
    again = only(fdrkit.read(out))
    assert again.sorted_q.at_most(0.01)[0] == len(wanted)
    assert (again.tool, again.n_decoy) == ("table" if TOOLS[tool].is_xml else tool, 0)
    assert sorted(again["peptide"]) == sorted(wanted["peptide"])
    if out.suffix == ".parquet":
        assert pq.read_schema(out) == pq.read_schema(files[0])
    elif not TOOLS[tool].is_xml:
        assert set(out.read_bytes().splitlines()) < set(files[0].read_bytes().splitlines())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("blank", ["", "\r\n"])
def test_text_is_copied_byte_for_byte(tmp_path, encoding, blank):
    head, rejected = "My export\r\nid;q;is_decoy;note\r\n", "b;0,5;no;x\r\n"
    kept = ['a;0,001;no;"=1+1; été"\r\n', 'c;0,002;no;"two\r\nlines"\r\n' if blank else "c;0,002;no;y\r\n"]
    (path := tmp_path / "in.csv").write_bytes(
        "".join([head, kept[0], blank, rejected, "d;0,6;yes;z\r\n", kept[1]]).encode(encoding)
    )
    filtered(path, tmp_path / "out.csv.gz")
    assert gzip.decompress((tmp_path / "out.csv.gz").read_bytes()) == "".join([head, *kept]).encode(encoding)


def test_every_fragment_of_an_accepted_precursor_is_kept(write, tmp_path):
    path = write(
        "R.FileName | EG.PrecursorId | EG.Qvalue | F\na | X.2 | 0.001 | y1\na | Y.2 | 0.5 | y1\na | X.2 | 0.001 | y2"
    )
    filtered(path, tmp_path / "out.tsv")
    assert list(pd.read_csv(tmp_path / "out.tsv", sep="\t")["F"]) == ["y1", "y2"]


def test_a_workbook_keeps_its_text_as_text(tmp_path):
    book = openpyxl.Workbook()
    for row in (["id", "q"], ["=A1", 0.001], ["b", 0.5]):
        book.active.append(row)
    book.active["A2"].data_type = "s"
    book.save(tmp_path / "in.xlsx")
    filtered(tmp_path / "in.xlsx", tmp_path / "out.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert (list(sheet.values), sheet["A2"].data_type) == ([("id", "q"), ("=A1", 0.001)], "s")


def test_a_union_of_peptide_lists_is_cut_down_until_it_holds(data, tmp_path):
    files = sorted((data.parent / "cases/merged_peptide_lists").iterdir())
    assert "counting the decoys" in filtered(files, tmp_path / "out.txt", "peptide")[0]
    assert 100 <= pd.read_csv(tmp_path / "out.txt", sep="\t")["peptide"].nunique() < 635


def test_the_input_is_never_overwritten_and_a_failure_leaves_nothing(small_table, tmp_path, monkeypatch):
    (link := tmp_path / "link.tsv").symlink_to(small_table)
    for out, words in (
        (small_table, "is an input"),
        (link, "is an input"),
        (tmp_path / "x.parquet", "keep its format"),
    ):
        with pytest.raises(fdrkit.InputError, match=words):
            filtered(small_table, out)

    def fail(chosen, file, name):
        file.write(b"half")
        raise OSError("No space left on device")

    (earlier := tmp_path / "earlier.tsv").write_text("mine")
    before = snapshot(tmp_path)
    monkeypatch.setattr("fdrkit.cli.filtered_file.copy_rows", fail)
    with pytest.raises(OSError, match="No space"):
        filtered(small_table, earlier)
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize(
    ("level", "words"),
    [("psm", "cannot be filtered by psm"), ("protein", "name no proteins"), ("protien", "Did you mean")],
)
def test_a_level_that_the_rows_cannot_give_is_refused(level, words):
    with pytest.raises(fdrkit.InputError, match=words):
        fdrkit.accepted(fdrkit.read(pd.DataFrame({"peptide": ["AAK"], "q_value": [0.001]})), level)

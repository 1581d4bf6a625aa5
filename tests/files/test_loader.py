"""A table as people save it reads as the clean one does, or is refused with its cause."""

import gzip
import io
import re

import pandas as pd
import pytest
from helpers import counts, only, says, search_for

import fdrkit
from fdrkit import InputError, simulate
from fdrkit.files.source import MAX_LINE
from fdrkit.readers.registry import TOOLS
from fdrkit.simulate.writers import diann_report, write_table


def resave(text, **options):
    return pd.read_csv(io.StringIO(text), sep="\t", dtype=str, keep_default_na=False).to_csv(index=False, **options)


def with_header(text, change):
    header, _, rest = text.partition("\n")
    return "\t".join(map(change, header.split("\t"))) + "\n" + rest


def decimal_commas(text):
    return re.sub(r"(?<=[\t\n])(-?\d+)\.(\d+(?:e[-+]?\d+)?)(?=[\t\n])", r"\1,\2", text)


def as_r_writes(text):
    """Quoted, with spaces between the columns, and row numbers that have no heading."""
    table = pd.read_csv(io.StringIO(text), sep="\t", dtype=str).fillna("NA")
    return table.set_axis(range(1, len(table) + 1)).to_csv(sep=" ", quoting=1, index_label=False)


def as_xlsx(text):
    buffer = io.BytesIO()
    pd.read_csv(io.StringIO(text), sep="\t").to_excel(buffer, index=False, startrow=2)
    return buffer.getvalue()


SAVED = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16 without a mark": lambda text: text.encode("utf-16-be"),
    "cp1252": lambda text: text.replace("simulated_", "échantillon_").encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "commas, all quoted": lambda text: resave(text, quoting=1).encode(),
    "semicolons and decimal commas": lambda text: resave(decimal_commas(text), sep=";").encode(),
    "upper-case header with spaces": lambda text: with_header(text, lambda name: f" {name.upper()} ").encode(),
    "blank rows": lambda text: (text.replace("\n", "\n\n  \n", 3) + "\t\t\n\n").encode(),
    "title": lambda text: f"Results, exported today\n\n{text}".encode(),
    "sep line": lambda text: ("sep=;\n" + resave(text, sep=";")).encode(),
    "spaces": lambda text: resave(text, sep=" ").encode(),
    "R's write.table": lambda text: as_r_writes(text).encode(),
    "wrapped headings": lambda text: with_header(text, lambda name: f'"{name}\r\n"').encode(),
    "xlsx": as_xlsx,
}


def discoverer_peptides(search):
    best = search.drop_duplicates("peptide")
    columns = {"Annotated Sequence": "[K]." + best["peptide"].astype(str) + ".[A]", "# PSMs": 1}
    return pd.DataFrame({**columns, "Master Protein Accessions": best["protein"], "Qvality q-value": best["q"]})


def discoverer_proteins(search):
    best = search.drop_duplicates("protein")
    return pd.DataFrame(
        {"Accession": best["protein"], "Exp. q-value: Combined": best["q"], "Sum PEP Score": best["score"]}
    )


OTHER_TABLES = {
    "diann": diann_report,
    "discoverer peptides": discoverer_peptides,
    "discoverer proteins": discoverer_proteins,
}
TABULAR = [name for name, tool in TOOLS.items() if not (tool.is_xml or name in ("mztab", "library_results"))]


@pytest.fixture(scope="module", params=list(dict.fromkeys([*TABULAR, *OTHER_TABLES])))
def sample(request, tmp_path_factory):
    folder, name = tmp_path_factory.mktemp("sample"), request.param
    search = search_for(name if name in TOOLS else "table", 300)
    if name in OTHER_TABLES:
        return [write_table(OTHER_TABLES[name](search), folder / "report.tsv")]
    written = simulate.write(search, name, folder)
    assert only(fdrkit.read(written)).tool == name
    return written


def summary(paths):
    return {
        name: (*counts(ids, 0.05), len(ids.runs), pytest.approx(ids["score"].sum()))
        for name, ids in fdrkit.read(paths).items()
    }


@pytest.mark.parametrize("way", SAVED)
def test_saved_again(sample, tmp_path, way):
    for path in sample:
        (tmp_path / path.name).write_bytes(SAVED[way](path.read_text()))
    assert summary([tmp_path / path.name for path in sample]) == summary(sample)


def test_shuffled_rows_and_files_change_no_table(sample, tmp_path):
    for path in sample:
        header, *rows = path.read_text().splitlines(keepends=True)
        (tmp_path / path.name).write_text(header + "".join(pd.Series(rows).sample(frac=1, random_state=1)))
    before = fdrkit.audit(fdrkit.read(sample)).tables
    after = fdrkit.audit(fdrkit.read([tmp_path / path.name for path in reversed(sample)])).tables
    for name, table in before.items():
        pd.testing.assert_frame_equal(after[name], table, rtol=1e-10, obj=name)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"id\tis_decoy\tq\n", "no rows"),
        (b"id\tq\tis_decoy\na\t0.1\t0\nb\t0.", "truncated"),
        (gzip.compress(b"id\tq\n" + b"a\t0.1\n" * 99_999)[:-20], "truncated"),
        (b"PAR1" + bytes(100), "Parquet"),
        (bytes(range(8)) * 99, "binary"),
        (b"colour,size\nred,3\n", "not a result file"),
        (b"id\tq\na\t0.1\nb\tabout 0.2\n", "'about 0.2' in the column 'q'"),
        (b"id\tq\na\t12\n", "between 0 and 1"),
        (b"id\tq\tq\na\t0.1\t0.2\n", "2 columns named"),
        (b"id,q,is_decoy\na,0,01,0\n", "4 fields on line 2"),
        (b"id\tis_decoy\tq\na\tmaybe\t0.1\n", "'is_decoy' has 'maybe'.*decoy_col"),
        (b"id\tis_decoy\tscore\na\t0\t1,234\nb\t1\t2,345\n", "decimals or thousands"),
        (b'id\tq\n"a\t0.1\nb\t0.2\n', "quotation mark"),
        (b"id\tscore\na\t1\n", "mixture_pep"),
        (b"id\tq\n" + b"a" * (3 * MAX_LINE) + b"\t0.1\n", "limit of 8 MiB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refused_with_the_cause(tmp_path, content, cause):
    (tmp_path / "export.txt").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        fdrkit.read(tmp_path / "export.txt")


def test_decimal_settles_an_ambiguous_comma(write):
    path = write("id | is_decoy | score\na | 0 | 2,345\nb | 1 | 1,234")
    assert list(only(fdrkit.read(path, decimal=","))["score"]) == [2.345, 1.234]
    assert list(only(fdrkit.read(path, decimal="."))["score"]) == [2345, 1234]


def test_columns_may_differ_in_their_decimal_mark(write):
    ids = only(fdrkit.read(write("id | q | score\na | 1.5e-05 | 3,25\nb | 0.5 | \N{MINUS SIGN}1,5")))
    assert (list(ids["q"]), list(ids["score"])) == ([1.5e-5, 0.5], [3.25, -1.5])


def test_one_stray_byte_leaves_the_other_names_alone(tmp_path):
    (path := tmp_path / "a.tsv").write_bytes("id\tq\trun\na\t0.1\tné\n".encode() + "b\t0.1\tné\n".encode("cp1252"))
    ids = only(fdrkit.read(path))
    assert ids.runs == ["né"]
    assert says(ids.notes[0], "notes.encoding")


def test_another_code_page_is_named_by_a_parameter(write):
    assert only(fdrkit.read(write("id | q | run\na | 0.1 | проба", encoding="cp1251"), encoding="cp1251")).runs == [
        "проба"
    ]


def test_dropped_rows_are_counted_by_reason(write):
    ids = only(fdrkit.read(write("id | q\na | 0.1\nid | q\nb | NaN\nc |\nd | 0.2")))
    assert ids.dropped == {"repeated header": 1, "no q-value": 2}


def test_paths_in_run_names_are_shortened_and_kept_apart(write):
    ids = only(
        fdrkit.read(write("id | q | run\na | 0.1 | /home/me/a/x.raw\nb | 0.1 | C:\\Users\\me\\x.raw\nc | 0.1 | 1/2"))
    )
    assert ids.runs == ["1/2", "x.raw", "x.raw (2)"]


def test_the_same_file_twice_is_refused(small_table):
    with pytest.raises(InputError, match="count twice"):
        fdrkit.read([small_table, small_table])


def test_a_row_of_totals_is_no_match(write):
    ids = only(fdrkit.read(write("id | q\na | 0.6\nb | 0.7\nTotal | 1.3")))
    assert (list(ids["id"]), ids.dropped) == (["a", "b"], {"row of totals": 1})


def test_a_large_file_is_read_as_a_small_one_is(tmp_path, monkeypatch):
    (path,) = fdrkit.simulate.write(fdrkit.simulate.search(2000), "sage", tmp_path)
    plainly = fdrkit.read(path)
    monkeypatch.setattr("fdrkit.files.text._MOST_BYTES_READ_PLAINLY", 0)
    for name, ids in fdrkit.read(path).items():
        pd.testing.assert_frame_equal(ids.table, plainly[name].table)

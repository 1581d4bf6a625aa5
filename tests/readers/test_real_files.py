"""Every real file gives its counts under its own tool's name, or a refusal that says what it is."""

import csv

import pytest
from conftest import SHARED

import fdrkit
from fdrkit.report import Report, sections

MORE = SHARED / "more-data"
EXPECTED = list(csv.DictReader((MORE / "expected.csv").read_text().splitlines())) if MORE.is_dir() else []
FILES = sorted(path for folder in ("data", "more-data") for path in (SHARED / folder).glob("*/*") if path.is_file())
REFUSALS = (
    "quantit|pivot|no q-values|decoys only|\\.pin|FASTA|pair file|spectral library|no score|version 1|1\\.0|direction"
)


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["file"])
def test_counts(row):
    # MetaMorpheus's counts are those of QValue alone. The tool asks QValue Notch to pass too, as fdrkit does unasked.
    options = {"q_col": "QValue"} if row["file"].startswith("metamorpheus") else {}
    ids = fdrkit.read([MORE / name for name in row["file"].split()], **options)[row["list"]]
    assert ids.tool == row["file"].split("/")[0].replace("pd", "proteome_discoverer")
    for count, kind in zip(ids.sorted_q.at_most(float(row["alpha"])), "TD", strict=True):
        assert int(row[f"{kind}_lo"] or 0) <= count <= int(row[f"{kind}_hi"] or len(ids))


@pytest.mark.parametrize("path", [path for path in FILES if path.parent.name != "searches"], ids=lambda path: path.name)
def test_a_first_page_or_a_named_refusal(path, monkeypatch):
    monkeypatch.setattr("fdrkit.report.document.display", lambda *_, **__: None)
    try:
        lists = fdrkit.read(path)
    except fdrkit.InputError as refusal:
        with pytest.raises(fdrkit.InputError, match=REFUSALS):
            raise refusal
        return
    report = Report("table", {"inputs": path, "figures": False})
    sections.verdict(report, fdrkit.audit(lists))
    assert "nan" not in " ".join(report.facts["summary"]).split()

"""The table of what each tool's files support, against the readers."""

import re
from pathlib import Path

import pytest

import fdrkit
from fdrkit import simulate
from fdrkit.readers.quantities import TABLES
from fdrkit.readers.registry import TOOLS
from fdrkit.readers.rows.tabular import Layouts, Tabular
from fdrkit.readers.settings.formats import SETTINGS_FILES

PAGE = (Path(__file__).parents[2] / "docs" / "exporting.md").read_text(encoding="utf-8")
HEADINGS, _, *CELLS = (
    [cell.strip() for cell in line.strip("|").split("|")]
    for line in re.search(r"^\| Tool \|.*?\n\n", PAGE, re.MULTILINE | re.DOTALL)[0].strip().splitlines()
)
ROWS = {cells[0]: dict(zip(HEADINGS, cells, strict=True)) for cells in CELLS}
# Library-paired results are described with entrapment.
LISTED = {name: tool for name, tool in TOOLS.items() if name != "library_results"}
DECLARED = [name for name, tool in LISTED.items() if isinstance(tool.read, Tabular | Layouts)]
# Their simulated files have no PEPs, so each gets a text replaced that gives them some.
WITH_PEPS = {
    "mzidentml": ("MS:1002054", "MS:1001493"),
    "mztab": ("MS:1002354, PSM-level q-value", "MS:1001493, percolator:PEP"),
    "openms": ("</PeptideHit>", '<UserParam type="float" name="MS:1001493" value="0.1"/></PeptideHit>'),
}


def units(cell):
    return {word.lower().removesuffix("s") for word in cell.split(", ")} - {"none"}


def yes_if(condition):
    return "Yes" if condition else "No"


def test_every_tool_has_a_row():
    assert set(ROWS) == {tool.title for tool in LISTED.values()}


@pytest.mark.parametrize("name", DECLARED)
def test_a_row_says_what_its_reader_declares(name):
    tool = TOOLS[name]
    row, reader = ROWS[tool.title], tool.read
    layouts = [*reader.kinds.values(), reader.otherwise] if isinstance(reader, Layouts) else [reader]
    fields = {field for layout in layouts for field, column in layout.columns.items() if column.headings}
    further = {level.unit for layout in layouts for level in layout.levels.values()}
    further |= {one.level for layout in layouts for one in layout.level_qs if one.scope == "global"}
    # MetaMorpheus's peptides have the columns of its PSMs.
    assert units(row["Rows"]) == {layout.unit for layout in layouts} | (
        {"peptide"} if name == "metamorpheus" else set()
    )
    assert units(row["Further q-values"]) == further
    assert row["PEPs"] == yes_if(fields & {"pep", "probability"})
    assert (row["Decoys by"] == "No decoys") == (not tool.exports_decoys)
    assert (row["Decoys by"] == "Column") == ("label" in fields and tool.exports_decoys)


@pytest.mark.parametrize("name", LISTED)
def test_a_row_says_what_is_read_from_a_simulated_file(name, tmp_path):
    row, files = ROWS[TOOLS[name].title], simulate.write(simulate.search(200), name, tmp_path)
    if name in WITH_PEPS:
        files[0].write_text(files[0].read_text(encoding="utf-8").replace(*WITH_PEPS[name]), encoding="utf-8")
    ids = next(iter(fdrkit.read(files, name).values()))
    assert ids.unit in {*units(row["Rows"]), "identification"}
    assert row["PEPs"] == yes_if(ids.sorted_pep.size)
    assert row["Runs"] == ("Yes" if ids.runs else "By file")
    if name not in DECLARED:
        source = ids.decoy_source.split()[0]
        assert row["Decoys by"] == {"accession": "Accession", "file": "File name"}.get(source, "Column")


def test_the_tools_with_quantities():
    known = {table.title for table in TABLES} - {"TMT-Integrator"}
    assert {title for title, row in ROWS.items() if row["Quantities"] == "Yes"} == known


def test_the_tools_with_settings():
    with_file = {read.__name__.lstrip("_").split("_")[0] for read in SETTINGS_FILES}
    for name, tool in LISTED.items():
        expected = "File" if name in with_file else "Header" if tool.is_xml or name == "mztab" else "No"
        assert ROWS[tool.title]["Settings"] == expected, name

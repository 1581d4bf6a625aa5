"""mokapot's result files, in the column names before and after version 0.10."""

import re
from collections.abc import Sequence

from fdrkit.core.codes import renamed
from fdrkit.core.facts import COMPETED
from fdrkit.core.lists import IdList
from fdrkit.files.loader import Rows, extra, number, text
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows.rescored import read_rescored
from fdrkit.readers.tool import ENGINES, Tool

COLUMNS = {
    "id": text("spectrum_id", "SpecId", "PSMId", "ScanNr"),
    "group": text("mokapot protein group"),
    "run": text("run", "filename"),
    "label": text("is_target", "Label", "is_decoy"),
    "score": number("mokapot score"),
    "q": number("mokapot q-value"),
    "pep": number("mokapot PEP", "mokapot_posterior_error_prob"),
    "peptide": text("peptide"),
    "charge": text("charge"),
    "proteins": text("protein_list", "Proteins", "proteinIds", spills=True),
    "observed_mass": extra("expmass"),
    "calculated_mass": extra("calcmass"),
    "rt": extra("retention_time", "ret_time", "rt"),
}
_QUOTED_ITEM = re.compile(r"""'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)\"""")


def read(sources: Sequence[Source], options: ReadOptions) -> dict[str, IdList]:
    return read_rescored(sources, COLUMNS, options, _prepare)


def _prepare(rows: Rows) -> None:
    rows.facts["competition"] = COMPETED
    if "group" in rows.table:
        rows.table["proteins"] = renamed(rows.table["group"], lambda group: re.sub(r",\s*", ";", group))
    elif "proteins" in rows.table:
        rows.table["proteins"] = renamed(rows.table["proteins"], _accessions)


def _accessions(cell: str) -> str:
    """A Python list's text, or accessions between tabs, as accessions between semicolons."""
    if cell.startswith("[") and cell.endswith("]"):
        return ";".join(single or double for single, double in _QUOTED_ITEM.findall(cell))
    return cell.replace("\t", ";")


TOOL = Tool(
    "mokapot",
    "mokapot",
    read,
    signatures=("mokapotqvalue", "mokapotscore"),
    made_from=(*ENGINES, "psm_utils"),
)

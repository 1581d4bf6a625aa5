"""proteins.html, where a biologist looks up proteins or genes: in the table `protein_list`, or among the calls."""

from collections.abc import Sequence

import pandas as pd

from fdrkit.analyses.audit import Audit
from fdrkit.differential import Differential
from fdrkit.report.templates import html_page

NAME = "proteins.html"
_COLUMNS = [
    "protein_group", "name", "members", "partial_members", "other_genes", "list", "accepted", "reason", "q",
    "n_peptides", "n_unique_peptides", "n_runs", "is_contaminant", "is_entrapment", "change", "second_q", "called",
]  # fmt: skip


def protein_page(
    audit: Audit | None, test: Differential | None, inputs: Sequence[str], is_simulated: bool, report: str
) -> bytes:
    """The page of an audit, of a test, or of both. It needs no network. `report` is the file that it links back to."""
    table = audit.tables["protein_list"] if audit else _features(test) if test else pd.DataFrame()
    if audit:
        table = table.assign(list=table["list"].map({name: ids.input_name for name, ids in audit.mains.items()}))
    shown = table.filter(_COLUMNS).dropna(axis=1, how="all")
    # The script only ever sets this as text. Without a raw <, no accession can end the element that holds it.
    data = shown.to_json(orient="split", index=False, double_precision=15).replace("<", "\\u003c")
    values = {"audit": audit, "test": test, "inputs": inputs, "simulated": is_simulated, "report": report}
    return html_page("report/protein_page.html", data=data, **values)


def _features(test: Differential) -> pd.DataFrame:
    table, untested = test.tables["differential"], test.tables["differential_not_estimable"]
    on_off = test.tables["differential_on_off"].drop_duplicates("id").set_index("id")["present_in"]
    reasons = "Not tested: " + table["id"].map(untested.set_index("id")["reason"]).astype(object) + "."
    reasons = reasons + (" It is in every sample of " + table["id"].map(on_off).astype(object) + ".").fillna("")
    names = table.reindex(columns=["gene", "name"]).astype(object)
    return table.drop(columns="list").assign(
        protein_group=table["id"],
        name=names["gene"].where(names["gene"].notna(), names["name"]),
        change=table["corrected.logfc"].round(3),
        q=table["qvalue"],
        second_q=test.second_opinion,
        reason=reasons,
    )

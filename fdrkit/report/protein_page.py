"""proteins.html, where a biologist looks up proteins or genes: in the table `protein_list`, or among the calls."""

from collections.abc import Sequence

import pandas as pd

from fdrkit.analyses.audit import Audit
from fdrkit.core.accessions import group_key, members
from fdrkit.core.pages import own_page
from fdrkit.differential import Differential
from fdrkit.report.contents.differential import with_names
from fdrkit.report.first_page.of_test import is_called_anywhere

NAME = "proteins.html"
_OF_COMPARISON = ("change ", "q ", "status ")
"""These are followed by the number of their comparison."""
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
    if audit and test:
        table = table.join(_changes_by_group(table["protein_group"], _by_comparison(test)))
    compared = [name for name in table if name.startswith(_OF_COMPARISON)]
    shown = table.filter([*_COLUMNS, *compared]).dropna(axis=1, how="all")
    # The script only ever sets this as text. Without a raw <, no accession can end the element that holds it.
    data = shown.to_json(orient="split", index=False, double_precision=15).replace("<", "\\u003c")
    values = {"audit": audit, "test": test, "inputs": inputs, "simulated": is_simulated, "report": report}
    names = [one.question.name for one in test.comparisons] if test and compared else []
    return own_page("report/protein_page.html", data=data, comparisons=names, **values)


def _changes_by_group(groups: pd.Series, features: pd.DataFrame) -> pd.DataFrame:
    """A table of quantities may spell a group in another order, with further members, or by one member alone."""
    place, known = {key: at for at, key in enumerate(features["id"].map(group_key))}, set(groups)
    by_member = {one: at for key, at in place.items() if key not in known for one in members(key)}
    places = [place.get(group, max(by_member.get(one, -1) for one in members(group))) for group in groups]
    return features.drop(columns="id").reindex(places).set_axis(groups.index)


def _by_comparison(test: Differential) -> pd.DataFrame:
    columns = {"id": test.data.ids}
    for number, one in enumerate(test.comparisons):
        columns |= {f"change {number}": one.change.round(3), f"q {number}": one.q, f"status {number}": one.status}
    return pd.DataFrame(columns)


def _features(test: Differential) -> pd.DataFrame:
    if test.is_by_comparison:
        about = {"name": test.data.labels, "n_peptides": test.data.n_peptides, "called": is_called_anywhere(test)}
        return _by_comparison(test).assign(protein_group=test.data.ids, **about)
    table, untested = test.tables["differential"], test.tables["differential_not_estimable"]
    on_off = test.tables["differential_on_off"].drop_duplicates("id").set_index("id")["present_in"]
    reasons = "Not tested: " + table["id"].map(untested.set_index("id")["reason"]).astype(object) + "."
    reasons = reasons + (" It is in every sample of " + table["id"].map(on_off).astype(object) + ".").fillna("")
    return with_names(table.drop(columns="list")).assign(
        protein_group=table["id"],
        # The q-value of a test over several groups says nothing of any one pair's change.
        change=table["corrected.logfc"].round(3) if test.design.n_group_columns == 1 else None,
        q=table["qvalue"],
        second_q=test.second_opinion,
        reason=reasons,
    )

"""proteins.html, where a biologist looks up proteins or genes: in the table `protein_list`, or among the calls."""

import re
from collections.abc import Sequence
from itertools import chain
from pathlib import Path

import pandas as pd

from fdrkit.analyses.audit import Audit
from fdrkit.core.accessions import group_key, members, plain_accession
from fdrkit.core.pages import own_page
from fdrkit.differential import Differential
from fdrkit.report import protein_mentions
from fdrkit.report.first_page.of_test import is_called_anywhere
from fdrkit.report.protein_links import Links, link
from fdrkit.report.protein_names import with_names
from fdrkit.rollup import QOrigin

NAME = "proteins.html"
_OF_COMPARISON = ("change ", "q ", "status ")
"""These are followed by the number of their comparison."""
_COLUMNS = [
    "protein_group", "name", "members", "partial_members", "other_genes", "list", "accepted", "reason", "q",
    "n_peptides", "n_unique_peptides", "n_runs", "is_contaminant", "is_entrapment", "change", "second_q", "called",
    "aliases", "sharing", "is_bound",
]  # fmt: skip
# A name that is missing says little unless so many rows have its kind. Often only the contaminants have genes.
_SHARE_OF_MOST = 0.5
# What a feature's id has after its accessions or its peptide: a site or a charge, and the number of a repeated id.
_DETAIL = re.compile(r"/.*| \(\d+\)$")


def protein_page(
    audit: Audit | None,
    test: Differential | None,
    inputs: Sequence[str],
    is_simulated: bool,
    report: str,
    files: Sequence[Path] = (),
) -> bytes:
    """The page of an audit, of a test, or of both. It needs no network. `report` is the file that it links back to.

    `files` are those of a test without an audit. They have the rows that were dropped before the test.
    """
    if audit:
        parts = {ids.input_name: _groups(audit, name) for name, ids in audit.mains.items()}
    else:
        assert test
        parts = {"": (rows := _features(test), _links_of_features(rows, test, files))}
    linked = (rows.assign(aliases=links.aliases, sharing=links.sharing) for rows, links in parts.values() if len(rows))
    table = pd.concat(linked, ignore_index=True)
    if audit and test:
        table = table.join(_changes_by_group(table["protein_group"], _by_comparison(test)))
    compared = [name for name in table if name.startswith(_OF_COMPARISON)]
    shown = table.filter([*_COLUMNS, *compared]).dropna(axis=1, how="all")
    # The script only ever sets this as text. Without a raw <, no accession can end the element that holds it.
    data = shown.to_json(orient="split", index=False, double_precision=15).replace("<", "\\u003c")
    return own_page(
        "report/protein_page.html",
        audit=audit,
        test=test,
        inputs=inputs,
        simulated=is_simulated,
        report=report,
        data=data,
        comparisons=[one.question.name for one in test.comparisons] if test and compared else [],
        unlisted=sorted({name for _, links in parts.values() for name in links.unlisted}),
        gene_gaps={name: gap for name, (rows, links) in parts.items() if (gap := _gene_gap(rows, links))},
        share_of_most=_SHARE_OF_MOST,
    )


def _gene_gap(rows: pd.DataFrame, links: Links) -> dict[str, str] | None:
    """Whether the input has `no` or `few` gene names, with an id to search by instead. None if it has enough."""
    if links.n_with_gene >= _SHARE_OF_MOST * len(rows):
        return None
    return {"amount": "few" if links.n_with_gene else "no", "example": str(rows["protein_group"].iloc[0]).split(";")[0]}


def _groups(audit: Audit, name: str) -> tuple[pd.DataFrame, Links]:
    """The rows of one input, whose main list is `name`."""
    main, table = audit.lists[name], audit.rows("protein_list", name)
    if len(table):
        origin = audit.rollups[name].level("protein").q_origin
        table = table.assign(list=main.input_name, is_bound=origin in (QOrigin.ESTIMATE, QOrigin.BOUND) or None)
    lists = (ids for ids in audit.lists.values() if ids.input_name == main.input_name and not ids.is_collapsed)
    mentions = chain(
        *map(protein_mentions.in_list, lists), *(protein_mentions.in_file(path, main) for path in main.files)
    )
    return table, link([*map(members, table["members"])], mentions)


def _links_of_features(table: pd.DataFrame, test: Differential, files: Sequence[Path]) -> Links:
    by_peptide = test.data.unit == "peptide"
    in_files = (protein_mentions.in_file(path, by_peptide=by_peptide) for path in files)
    known_as = [[feature, *members(_DETAIL.sub("", feature))] for feature in map(str, table["protein_group"])]
    return link(known_as, chain(protein_mentions.in_features(test.data), *in_files))


def _changes_by_group(groups: pd.Series, features: pd.DataFrame) -> pd.DataFrame:
    """A table of quantities may spell a group in another order, with further members, or by one member alone."""
    place, known = {key: at for at, key in enumerate(features["id"].map(group_key))}, set(groups)
    by_member = {one: at for key, at in place.items() if key not in known for one in members(key)}
    spellings = ([*members(group), *map(plain_accession, members(group))] for group in groups)
    places = [
        place.get(group, max(by_member.get(one, -1) for one in names))
        for group, names in zip(groups, spellings, strict=True)
    ]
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
    return with_names(table.drop(columns="list"), test).assign(
        protein_group=table["id"],
        # The q-value of a test over several groups says nothing of any one pair's change.
        change=table["corrected.logfc"].round(3) if test.design.n_group_columns == 1 else None,
        q=table["qvalue"],
        second_q=test.second_opinion,
        reason=reasons,
    )

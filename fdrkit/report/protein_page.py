"""proteins.html, where a biologist looks up a protein or a gene and sees whether it survives the filter."""

import json
import math
from collections.abc import Iterator
from html import escape
from pathlib import Path
from string import Template
from typing import Any

from fdrkit.analyses.audit import Audit
from fdrkit.core.accessions import members
from fdrkit.core.units import protein_column
from fdrkit.core.words import SIMULATED, amount, stated
from fdrkit.diagnostics.error_by_level import group_table
from fdrkit.report.level_words import grounds
from fdrkit.rollup import Basis, RollUp
from fdrkit.rollup.protein_groups import ProteinGroups

NAME = "proteins.html"
_TEMPLATE = Path(__file__).with_name("protein_page.html")


def protein_page(audit: Audit, is_simulated: bool) -> bytes:
    """The page, which needs no network."""
    alpha, rows, paragraphs = stated(audit.settings.alpha), [], [SIMULATED] if is_simulated else []
    for name, rollup in audit.rollups.items():
        if not (own := list(_rows(audit, name, rollup))):
            continue
        rows += own
        kept = rollup.level("protein").error_if_filtered.n_accepted
        counts = (
            f"{amount(kept)} of these {amount(len(own))} protein groups survive a filter at {alpha} among proteins."
        )
        paragraphs.append(f"{rollup.ids.input_name}: {counts} {grounds(rollup.level('protein'))}".removeprefix(": "))
    if audit.verdict == "ALERT":
        paragraphs.append("The audit raised an alert, so read the report before you rely on these q-values.")
    # The script only ever sets this as text. Without a raw <, no accession can end the element that holds it.
    data = json.dumps(rows, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    summary = "".join(f"<p>{escape(text)}</p>" for text in paragraphs)
    return (
        Template(_TEMPLATE.read_text(encoding="utf-8")).substitute(summary=summary, data=data).encode(errors="replace")
    )


def _rows(audit: Audit, name: str, rollup: RollUp) -> Iterator[dict[str, Any]]:
    """The target groups of the accepted rows, and then those that only the file's other rows name."""
    if "protein" not in rollup.units:
        return
    alpha, level = stated(rollup.alpha), rollup.level("protein")
    groups = audit.rows("protein_groups", name).query("is_decoy == False")
    lost, entrapments = (
        set(level.table["label"][level.is_target & one]) for one in (level.table["lost"], level.is_entrapment)
    )
    for group in groups.itertuples():
        why = "" if group.accepted else f"Its q-value is above {alpha}."
        if group.protein_group in lost and not group.accepted:
            why = "Its decoy scores better."
        elif group.protein_group in entrapments:
            why = "It is an entrapment, which cannot be in the sample."
        yield _row(rollup, group, group.accepted, group.q if level.basis is not Basis.FILTERED else math.nan, why)
    if (exported := rollup.as_exported.level("protein")) is level:
        return
    listed = {accession for cell in groups["members"] for accession in members(cell)}
    labels = set(groups["protein_group"])
    # Further rows can change the leaders of a group that was inferred, which is then no further group.
    is_inferred = isinstance(level.units, ProteinGroups) and protein_column(level.ids) != "protein_group"
    for group in group_table(rollup.as_exported).query("is_decoy == False").itertuples():
        if group.protein_group in labels or (is_inferred and not listed.isdisjoint(members(group.protein_group))):
            continue
        q = group.q if exported.basis is Basis.TOOL else math.nan
        why = f"Its {exported.q_source} is above {alpha}." if q > rollup.alpha else f"No row of its own passes {alpha}."
        yield _row(rollup, group, False, q, why)


def _row(rollup: RollUp, group: Any, survives: bool, q: float, why: str) -> dict[str, Any]:
    """What is unknown is left out."""
    others = sorted(set(members(group.members)) - set(members(group.protein_group)))
    texts = {
        "group": group.protein_group,
        "gene": group.name if isinstance(group.name, str) else "",
        "others": ";".join(others),
        "search": rollup.ids.input_name,
        "why": why,
    }
    counts = {
        "peptides": group.n_peptides,
        "unique": group.n_unique_peptides,
        "matches": group.n_matches,
        "runs": group.n_runs,
    }
    return {
        "survives": bool(survives),
        **{key: text for key, text in texts.items() if text},
        **{key: int(count) for key, count in counts.items() if not math.isnan(count)},
        **({} if math.isnan(q) else {"q": float(f"{q:.3g}")}),
    }

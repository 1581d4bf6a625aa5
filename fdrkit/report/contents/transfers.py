"""The sections on transfers between runs, and on proteins that are known to be absent."""

import numpy as np
import pandas as pd

from fdrkit.analyses.audit import Audit
from fdrkit.analyses.study import Study
from fdrkit.core.words import numbered
from fdrkit.diagnostics.transfers import by_level
from fdrkit.differential import Differential
from fdrkit.report.contents.differential import design_outcomes
from fdrkit.report.contents.section import Figure, Section, panel, section, shown_mains
from fdrkit.report.notebook_parameters import NotebookParameters
from fdrkit.report.protein_names import listed_names
from fdrkit.report.results import parts_of

_MOST_NAMED, _MOST_SAMPLES_LISTED = 6, 16


@section
def transfers(given: NotebookParameters, result: Audit | Differential | Study) -> Section | None:
    audit, test = parts_of(result)
    table, inputs, figures = result.tables["transfers"], [], dict[str, Figure]()
    mains = shown_mains(audit) if audit else {}
    for name, rows in table.groupby("list", sort=False):
        if name in mains or name == "differential":
            figures[figure := numbered("transfers", len(figures) + 1)] = Figure([panel("transfers", rows)], 1)
            about = {"name": mains[name].input_name, **mains[name].search_settings} if name in mains else {}
            inputs.append(
                {"name": about.get("name"), "tool_fdr": about.get("transfer_fdr"), "tool": about.get("tool")}
                | {"levels": by_level(rows), "figure": figure}
            )
    is_in_test = bool(test and test.data.n_transferred)
    is_dropped = bool(test and is_in_test and test.settings.transfers == "drop")
    calls = _calls(test) if test and is_in_test and not is_dropped else []
    values = {"searches": inputs, "calls": calls, "is_dropped": is_dropped, "is_unmarked": test and not is_in_test}
    return Section(values, figures) if inputs else None


def _calls(test: Differential) -> list[dict[str, object]]:
    names, rows = test.data.short_names, []
    for one in (one for one in test.comparisons if one.is_called.any()):
        is_own = one.needs_transfers if one.has_transfers is None else one.needs_transfers & one.has_transfers
        places = np.flatnonzero(is_own)
        top = listed_names(names[places[np.argsort(one.p[places], kind="stable")]], _MOST_NAMED)
        counts = {"n_called": one.is_called.sum(), "n_needing": one.needs_transfers.sum(), "n_own": len(places)}
        rows.append({"name": one.question.name, "top": top, **counts})
    return rows


@section
def known_absent(given: NotebookParameters, result: Differential) -> Section | None:
    if not (checks := design_outcomes(given, result, "known_absent")):
        return None
    table: pd.DataFrame = result.tables["known_absent"]
    rows = table.nlargest(_MOST_SAMPLES_LISTED, "share").sort_index()
    if not result.data.n_transferred:
        rows = rows.assign(n_absent_transferred=None)
    chart = [panel("known_absent", table, stated_fdr=result.data.stated_fdr)] if table["n_absent_found"].any() else []
    values = {"checks": checks, "rows": rows, "n_samples": len(table), "nouns": result.data.nouns}
    return Section(values, {"known_absent": Figure(chart, 1)}, checks[0]["status"])

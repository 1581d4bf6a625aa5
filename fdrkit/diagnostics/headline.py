"""One row a list, with diagFDR's rule-of-thumb flags for comparison. The flags never set the verdict."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from fdrkit.core.lists import IdList
from fdrkit.core.words import verdict_of

_FROM_OTHER_TABLES = {
    "D_alpha_win": "local_tail",
    "IPE": "pep_IPE",
    "IPE_tdc": "pep_IPE",
    "effect_abs": "equal_chance_pooled",
}
_LEADS = {"PROBLEM": "ask for a review of:", "CAUTION": "advise caution on:"}
_FLAGS = {
    "flag_Dalpha": "few decoys",
    "flag_CV": "high relative uncertainty",
    "flag_Dwin": "few decoys just past the threshold",
    "flag_IPE": "PEP calibration error",
    "flag_FDR": "estimated FDR above the stated one",
    "flag_equalchance": "decoy share among doubtful PSMs",
}


def headline(lists: Mapping[str, IdList], tables: Mapping[str, pd.DataFrame], alpha: float) -> pd.DataFrame:
    """Gather each list's figures at `alpha` from the other tables."""

    # Each table's rows at α, by list.
    found: defaultdict[tuple[str, str], list[dict[str, Any]]] = defaultdict(list)
    for table in {"stability", "checks", *_FROM_OTHER_TABLES.values()}:
        for record in tables[table].to_dict("records"):
            if record.get("alpha", alpha) == alpha:
                found[table, record["list"]].append(record)
    rows = []
    for name, ids in lists.items():
        row: dict[str, Any] = {"list": name, "role": ids.role, "unit": ids.unit, "scope": ids.scope}
        row = {**row, "n_target": ids.n_target, "n_decoy": ids.n_decoy, **found["stability", name][0]}
        for column, table in _FROM_OTHER_TABLES.items():
            row[column] = next((one[column] for one in found[table, name]), np.nan)
        checks = found["checks", name]
        verdict, caution = verdict_of(one["outcome"] for one in checks), any(one["caution"] for one in checks)
        rows.append({**row, **flags(row, alpha), "verdict": verdict, "caution": caution})
        rows[-1]["interpretation"] = _interpretation(rows[-1])
    return pd.DataFrame(rows)


def flags(row: Mapping[str, Any], alpha: float) -> dict[str, str]:
    """The six flags of a headline row and their `status`. A missing input gives `NA`, and so do six of them."""
    decoys = row["D_alpha"] if row["n_decoy"] else np.nan
    variation = np.inf if decoys == 0 else row["CV_hat"]
    result = {
        "flag_Dalpha": _flag(-decoys, -10, -50, "PROBLEM_granular"),
        "flag_CV": _flag(variation, 0.30, 0.15, "PROBLEM_granular"),
        "flag_Dwin": _flag(-row["D_alpha_win"], -5, -20, "PROBLEM_very_sparse", "CAUTION_sparse"),
        "flag_IPE": _flag(row["IPE"], 0.10, 0.05, "PROBLEM_serious"),
        "flag_FDR": _flag(row["FDR_hat"], 1.5 * alpha, 1.2 * alpha, "PROBLEM_inflated", "CAUTION_slightly_high"),
        "flag_equalchance": _flag(row["effect_abs"], 0.15, 0.10, "PROBLEM_imbalance"),
    }
    levels = {flag.partition("_")[0] for flag in result.values()}
    statuses = {"PROBLEM": "REVIEW_NEEDED", "CAUTION": "CAUTION", "OK": "VALID", "NA": "NA"}
    return {**result, "status": next(status for level, status in statuses.items() if level in levels)}


def raised(row: Mapping[str, Any], level: str) -> str:
    """The flags of a headline row that are at this level, `PROBLEM` or `CAUTION`, in words."""
    return ", ".join(words for flag, words in _FLAGS.items() if row[flag].startswith(level))


def _interpretation(row: Mapping[str, Any]) -> str:
    if row["status"] == "NA":
        return "None of the rules of thumb can be applied to this list."
    found = [f"{lead} {words}" for level, lead in _LEADS.items() if (words := raised(row, level))]
    return f"The rules of thumb {'; and '.join(found) or 'raise no flag'}."


def _flag(value: float, problem_above: float, caution_above: float, problem: str, caution: str = "CAUTION") -> str:
    if np.isnan(value):
        return "NA"
    return problem if value > problem_above else caution if value > caution_above else "OK"

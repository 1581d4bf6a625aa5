"""Proteins counted by accession set, as diagFDR and Savitski do, for comparison. `rollup` has the protein groups."""

from typing import get_args

import numpy as np
import pandas as pd

from fdrkit.core.accessions import PROTEIN_SEPARATOR, members, unmarked_group
from fdrkit.core.codes import codes, names, renamed
from fdrkit.core.collapse import alphabetical_ranks, apply_label_rule, collapse
from fdrkit.core.counting import decoy_fdr
from fdrkit.core.lists import IdList
from fdrkit.core.qvalues import compete, tdc_qvalues
from fdrkit.parameters import DEFAULTS
from fdrkit.parameters.groups import LabelRule


def protein_rows(ids: IdList) -> pd.DataFrame:
    """Each protein's best target row and best decoy row. Matches shared by several proteins form a group of them."""
    if ids.by_label is not None:
        return ids.by_label
    name = _one_spelling(ids["proteins"]) if "proteins" in ids.table else ids["id"]
    table = collapse(pd.DataFrame({"id": name, **{c: ids[c] for c in ("is_decoy", "q", "score")}}, copy=False), ["id"])
    return table[table["id"].notna()].reset_index(drop=True)


def _one_spelling(proteins: pd.Series) -> pd.Series:
    """Cells with the same accessions in another order become the first of them by the alphabet."""
    first: dict[frozenset[str], str] = {}
    shared = sorted(cell for cell in names(proteins) if PROTEIN_SEPARATOR in cell)
    spelling = {cell: first.setdefault(frozenset(members(cell)), cell) for cell in shared}
    return pd.Series(renamed(proteins, lambda cell: spelling.get(cell, cell)))


def label_rules(ids: IdList, alpha: float = DEFAULTS.alpha) -> pd.DataFrame:
    """T, D and D/T of the proteins under each way of labelling a name that has both target and decoy rows."""
    by_label = protein_rows(ids)
    rows = []
    for rule in get_args(LabelRule):
        table = apply_label_rule(by_label, rule)
        accepted = table["is_decoy"][table["q"] <= alpha]
        targets, decoys = int((~accepted).sum()), int(accepted.sum())
        rows.append((rule, alpha, targets, decoys, float(decoy_fdr(ids, decoys, targets))))
    return pd.DataFrame(rows, columns=["label_rule", "alpha", "T_alpha", "D_alpha", "FDR_hat"])


def picked_protein(ids: IdList) -> pd.DataFrame:
    """Keep the better of each target protein and its decoy, then recompute q (Savitski et al. 2015).

    A protein has its best row's score, or minus its best q-value where scores are absent, belong to single runs, or are
    not what the tool ranked by. `ids` is a list of proteins, or one whose rows name theirs. Returns the winners, best
    first: `id`, `is_decoy`, `score` and `q`.
    """
    table = protein_rows(ids)
    by_q = (
        "score" not in table or table["score"].isna().any() or ids.scope == "run" or not ids.facts.ranked_by_score.value
    )
    score = -table["q"] if by_q else table["score"]
    pair = renamed(table["id"], unmarked_group)
    winners = compete(codes(pd.Series(pair)) + np.int64(1), score, table["is_decoy"], alphabetical_ranks(table["id"]))
    picked = pd.DataFrame({"id": table["id"].astype(object), "is_decoy": table["is_decoy"], "score": score}).iloc[
        winners
    ]
    q = tdc_qvalues(picked["score"], picked["is_decoy"], ids.add_decoy, ids.decoys_per_target)
    picked = picked.assign(q=q if ids.n_decoy else np.nan)
    return picked.sort_values(["score", "id"], ascending=[False, True], ignore_index=True)

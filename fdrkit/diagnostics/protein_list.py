"""The table `protein_list`: every target group of the user's list, and whether it passes the filter."""

import numpy as np
import pandas as pd

from fdrkit.core.accessions import members
from fdrkit.core.words import stated
from fdrkit.diagnostics.level_tables import GROUP_COLUMNS, groups_of_level, has_groups
from fdrkit.rollup import Level, QOrigin, RollUp
from fdrkit.rollup.protein_groups import ProteinGroups, other_genes, partial_members

_COLUMNS = [*GROUP_COLUMNS, "is_contaminant", "is_entrapment", "reason", "partial_members", "other_genes"]
_LEFT_OUT = "Contaminants are left out."


def protein_list(rollup: RollUp) -> pd.DataFrame:
    """The groups of the accepted rows as `protein_groups` has them, and then those that only the other rows name."""
    if not has_groups(rollup):
        return pd.DataFrame(columns=_COLUMNS)
    alpha, level, exported = stated(rollup.alpha), rollup.level("protein"), rollup.as_exported.level("protein")
    table = _targets(rollup, level)
    if level.q_origin is QOrigin.FILTERED:
        # The threshold of the tool's filter is a bound for the whole list, and no group's own q-value.
        table["q"] = np.nan
    causes = {
        _LEFT_OUT: table["is_contaminant"] & level.ids.drops_contaminants,
        f"It has fewer than {rollup.ids.min_peptides} unique peptides.": table["too_small"],
        "It lost the picked competition with its decoy.": table["lost"],
        f"None of its peptides passes {alpha}.": table["no_peptide"],
    }
    reasons = np.select([*causes.values()], [*causes], f"Its q-value is above {alpha}.")
    table["reason"] = np.where(table["accepted"], "", reasons)
    if exported is not level:
        rest = _targets(rollup.as_exported, exported)
        rest = rest[~rest["protein_group"].isin(table["protein_group"])]
        if isinstance(level.units, ProteinGroups) and level.units.is_inferred:
            # Further rows can change the leaders of a group that was inferred, which is then no further group.
            listed = {accession for cell in table["members"] for accession in members(cell)}
            rest = rest.loc[[listed.isdisjoint(members(group)) for group in rest["protein_group"]]]
        # For a group whose rows were not accepted, only the tool's q-value holds, or that of its protein table.
        is_own_q = exported.q_origin is QOrigin.TOOL or exported.ids.unit == "protein"
        q = rest["q"].where((rest["q"] > rollup.alpha) & is_own_q)
        reasons = np.where(q.notna(), f"Its q-value is above {alpha}.", f"None of its rows passes {alpha}.")
        reasons = np.where(rest["is_contaminant"] & level.ids.drops_contaminants, _LEFT_OUT, reasons)
        table = pd.concat([table, rest.assign(accepted=False, q=q, reason=reasons)], ignore_index=True)
    return table[_COLUMNS]


def _targets(rollup: RollUp, level: Level) -> pd.DataFrame:
    marks = {"is_contaminant": level.is_contaminant, "is_entrapment": level.is_entrapment}
    names = {"partial_members": partial_members(level.units), "other_genes": other_genes(level.units)}
    return groups_of_level(rollup, **marks, **names).query("not is_decoy").copy()

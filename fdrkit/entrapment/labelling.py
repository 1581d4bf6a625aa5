"""Marks the entrapment hits of any tool's lists, and pairs them with their originals where that can be done."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from fdrkit.core.accessions import members
from fdrkit.core.codes import Ints, Mask, codes, group_codes, lookup, renamed
from fdrkit.core.collapse import collapse
from fdrkit.core.lists import IdList
from fdrkit.core.messages import joined, say
from fdrkit.core.ranking import recount
from fdrkit.core.scored_rows import Entrapment
from fdrkit.entrapment.database import KNOWN_SUFFIXES, Database
from fdrkit.entrapment.pair_file import Pairs
from fdrkit.errors import InputError
from fdrkit.parameters import EntrapmentOptions, ReadOptions

MAX_UNPAIRED_ENTRAPMENTS = 0.01
MAX_UNLISTED_HITS = 0.05
_NO_PAIRS = say("notes.entrapment.no_pairs")
_NO_R = say("notes.entrapment.no_ratio")


def label_entrapment(lists: Mapping[str, IdList], options: EntrapmentOptions) -> dict[str, IdList]:
    """The lists of one input, with `is_entrapment` and `pair` added to those in which they can be told."""
    database = Database(options, lists)
    asked = any(value is not None for _, value in options)
    if not (asked or database.mark):
        return dict(lists)
    labelled = {name: _label(ids, database) for name, ids in lists.items()}
    if not any(ids.entrapment for ids in labelled.values()):
        raise InputError(
            "Entrapment hits cannot be told from the others here. That needs protein accessions with "
            "entrapment_suffix, entrapment_prefix, entrapment_regex or entrapment_fasta, or peptides with pairs."
        )
    main = labelled.get("run_precursor")
    if main and main.tool == "library_results" and main.entrapment and "proteins" in main.table:
        labelled["run_protein"] = _proteins_of_each_run(main, main.entrapment, database)
    return labelled


def _label(ids: IdList, database: Database) -> IdList:
    by_protein = database.knows_proteins and "proteins" in ids.table
    pairs = database.pairs if "peptide" in ids.table and ids.unit != "protein" else None
    if not (by_protein or pairs):
        return ids
    is_target = ~ids.is_decoy
    is_entrapment = np.zeros(len(ids), dtype=bool)
    if by_protein:
        is_entrapment = lookup(ids["proteins"], database.only_entrapments, False) & is_target
    r, r_source = database.ratio(ids.unit)
    facts = Entrapment(
        database.source, r, r_source, _NO_PAIRS, () if r else (_NO_R,), partial(_label, database=database)
    )
    columns: dict[str, np.ndarray] = {}
    if pairs:
        facts, is_entrapment, columns = _pair_peptides(ids, pairs, facts, is_entrapment, by_protein)
    elif ids.unit == "protein":
        facts, columns["pair"] = _pair_proteins(ids, database, facts, is_entrapment)
        if facts.fold > 1:
            columns["member"] = codes(pd.Series(renamed(ids["proteins"], lambda cell: next(iter(members(cell)), None))))
    if not facts.unpaired and facts.r != facts.fold:
        known = "unknown" if facts.r is None else f"{facts.r:.3g}"
        facts = replace(facts, unpaired=say("notes.entrapment.uneven_ratio", r=known))
    if is_entrapment[is_target].all():
        raise InputError(
            f"Every target matches {facts.source}, so it cannot mark entrapment alone. With FDRBench databases the "
            "suffix is _p_target, not _target."
        )
    return replace(ids, table=ids.table.assign(is_entrapment=is_entrapment, **columns), entrapment=facts)


def _pair_peptides(
    ids: IdList, pairs: Pairs, facts: Entrapment, by_accession: Mask, has_accessions: bool
) -> tuple[Entrapment, Mask, dict[str, np.ndarray]]:
    is_target = ~ids.is_decoy
    entry = np.where(is_target, pairs.find(ids.table, _has_charges(ids)), -1)
    listed = entry >= 0
    if not listed.any() and not has_accessions:
        raise InputError(
            f"None of the identified peptides is in {pairs.name}. Give the pair file of the database that was searched."
        )
    entries = pairs.entries[["is_entrapment", "is_sound", "pair", "pair_id"]].iloc[entry]
    is_entrapment = np.where(listed, entries["is_entrapment"], by_accession)
    is_sound = listed & entries["is_sound"].to_numpy()
    notes, reasons = list(facts.notes), []
    if unlisted := int((is_target & ~listed).sum()):
        fate = say("notes.entrapment.by_accession") if has_accessions else say("notes.entrapment.as_originals")
        finding = say("notes.entrapment.unlisted", n=unlisted, total=ids.n_target)
        notes.append(say("notes.entrapment.unlisted_fate", finding=finding, fate=fate))
        if unlisted > MAX_UNLISTED_HITS * ids.n_target:
            reasons.append(joined([finding, "."], ""))
            if not has_accessions:
                facts = replace(facts, r=None, r_source="")
                notes.append(say("notes.entrapment.hidden"))
    if broken := int((is_entrapment & ~is_sound).sum()):
        finding = say("notes.entrapment.broken_pairs", n=broken, total=is_entrapment.sum())
        notes.append(say("notes.entrapment.broken_file", finding=finding))
        if broken > MAX_UNPAIRED_ENTRAPMENTS * is_entrapment.sum():
            reasons.append(finding)
    if pairs.by_charge and not _has_charges(ids):
        reasons.append(say("notes.entrapment.no_charges"))
    # Precursors pair on sequence and charge. A library's pairs are precursors already.
    keys = pd.DataFrame({"pair": entries["pair"].to_numpy()})
    if not pairs.by_charge and _has_charges(ids):
        keys["charge"] = ids["charge"].array
    columns: dict[str, np.ndarray] = {
        "pair": np.where(is_sound, group_codes(keys, list(keys))[0], -1),
        "pair_id": entries["pair_id"].where(listed).array,
    }
    if facts.fold > 1:
        columns["member"] = entry
        if pairs.r != facts.r:
            reasons.append(say("notes.entrapment.other_fold", n=facts.fold))
    facts = replace(
        facts,
        source=say("notes.entrapment.by_pair_file", file=pairs.name),
        unpaired=joined(reasons),
        notes=tuple(notes),
        repeated_sequences=pairs.repeated_sequences,
    )
    return facts, is_entrapment, columns


def _has_charges(ids: IdList) -> bool:
    return ids.unit != "peptide" and "charge" in ids.table


def _pair_proteins(ids: IdList, database: Database, facts: Entrapment, is_entrapment: Mask) -> tuple[Entrapment, Ints]:
    pair = codes(pd.Series(renamed(ids["proteins"], partial(database.pair_name, fold=facts.fold)))).astype(np.int64)
    if facts.fold > 1 and not all(map(database.is_numbered, ids["proteins"][is_entrapment].unique())):
        return replace(facts, unpaired=say("notes.entrapment.unnumbered")), pair
    meet = np.isin(pair[is_entrapment], pair[~is_entrapment & ~ids.is_decoy]).any()
    # FDRBench names each entrapment after its original. Under other marks, only the names can show that they pair.
    named_alike = meet or KNOWN_SUFFIXES[0] in database.source
    return replace(facts, unpaired="" if named_alike else say("notes.entrapment.unnamed")), pair


def _proteins_of_each_run(precursors: IdList, facts: Entrapment, database: Database) -> IdList:
    """The best row for each file, channel, label, entrapment status and protein, with q-values for each file."""
    named = precursors.table[precursors["proteins"].notna()]
    if database.pairs:
        # Decoys are made from originals and entrapments alike, and the library may say which.
        entry = database.pairs.find(named, with_charge=True)
        listed_status = (entry >= 0) & database.pairs.entries["is_entrapment"].to_numpy()[entry]
        named = named.assign(is_entrapment=np.where(named["is_decoy"], listed_status, named["is_entrapment"]))
    table = collapse(named, ["run", "channel", "is_entrapment", "proteins"]).drop(columns="n_rows")
    table["q"] = recount(table, ReadOptions(add_decoy=0, decoys_per_target=precursors.decoys_per_target), ("run",))
    table["id"] = table["proteins"]
    table["is_entrapment"] &= ~table["is_decoy"]
    proteins = replace(
        precursors, table=table, unit="protein", label="Proteins, run by run", dropped={}, notes=(), level_qs=()
    )
    paired, pair = _pair_proteins(proteins, database, facts, table["is_entrapment"].to_numpy())
    paired = replace(paired, unpaired=facts.unpaired or paired.unpaired, notes=())
    pair_id = renamed(table["proteins"], database.pair_name)
    return replace(
        proteins, table=table.assign(pair=pair, pair_id=pair_id, member=codes(table["id"])), entrapment=paired
    )

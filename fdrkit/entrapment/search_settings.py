"""The README of a database's folder: how to search it with each engine."""

import json
import shlex
from collections.abc import Sequence

from fdrkit.core.pages import own_page
from fdrkit.entrapment.digestion import enzyme_named
from fdrkit.parameters import DatabaseSettings

FASTA, PAIRS, PARAMETERS, README = "entrapment.fasta", "entrapment_pairs.tsv", "audit.yml", "README.md"


def readme(settings: DatabaseSettings, summary: Sequence[str]) -> str:
    enzyme, is_whole = enzyme_named(settings.enzyme), settings.level == "peptide"
    missed, low, high = 0 if is_whole else settings.missed_cleavages, settings.min_length, settings.max_length
    residues, blocked = enzyme.residues or "YOUR_RESIDUES", enzyme.unless_before
    sites = ",".join([*(f"{residue}*" for residue in residues), *(f"!*{residue}" for residue in blocked)])
    sage = {
        "enzyme": {
            "cleave_at": "$" if is_whole else residues,
            # Up to 0.14.7 it is one letter or null, and later versions take null too:
            # https://github.com/lazear/sage/blob/v0.14.7/crates/sage/src/database.rs
            "restrict": blocked if blocked and not is_whole else None,
            "missed_cleavages": missed,
            "min_len": low,
            "max_len": high,
        },
        "decoy_tag": "rev_",
        "generate_decoys": not settings.add_decoys,
    }
    return own_page(
        "entrapment/readme.md.j2",
        **dict(settings),
        summary=summary,
        fasta=FASTA,
        parameters=PARAMETERS,
        is_whole=is_whole,
        missed=missed,
        sage=json.dumps(sage)[1:-1],
        sites="" if is_whole else shlex.quote(sites),
        # No peptide of the database holds an X, so an enzyme that cuts there cuts nowhere.
        cut="X" if is_whole else residues,
        no_cut="" if is_whole else blocked,
    ).decode()

"""The README of a database's folder: how to search it with each engine."""

import json
import shlex
from collections.abc import Sequence

from fdrkit.entrapment.digestion import enzyme_named
from fdrkit.parameters import DatabaseSettings

FASTA, PAIRS, PARAMETERS, README = "entrapment.fasta", "entrapment_pairs.tsv", "audit.yml", "README.md"


def readme(settings: DatabaseSettings, summary: Sequence[str]) -> str:
    enzyme, is_whole = enzyme_named(settings.enzyme), settings.level == "peptide"
    missed, low, high = 0 if is_whole else settings.missed_cleavages, settings.min_length, settings.max_length
    residues, blocked = enzyme.residues or "YOUR_RESIDUES", enzyme.unless_before
    sites = ",".join([*(f"{residue}*" for residue in residues), *(f"!*{residue}" for residue in blocked)])
    digest = f"--missed-cleavages {missed} --min-pep-len {low} --max-pep-len {high} --cut "
    digest += "" if is_whole else shlex.quote(sites)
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
    # No peptide of the database holds an X, so an enzyme that cuts there cuts nowhere.
    cut, no_cut = ("X", "") if is_whole else (residues, blocked)
    digestion = (
        "Each entry is one peptide: switch digestion and the removal of a first methionine off."
        if is_whole
        else "Digest as below."
    )
    if not (is_whole or settings.foreign or settings.fraction < 1):
        digestion += (
            " With another enzyme or more missed cleavages, hits lack their partners, and the paired estimate is "
            "withheld."
        )
    lines = [
        "# Entrapment database",
        "",
        *(f"- {line}" for line in summary),
        "",
        f"1. Search your runs against `{FASTA}` alone, with your usual settings otherwise. {digestion}",
        f"2. Run `fdrkit audit RESULT -f {PARAMETERS}`, with the paths to both.",
        "",
        "## DIA-NN",
        "",
        # https://github.com/vdemichev/DiaNN/blob/125b297/README.md
        "Predict the library first, with no raw file:",
        "",
        f"`diann --fasta {FASTA} --fasta-search --predictor --gen-spec-lib --out-lib entrapment.parquet {digest}`",
        "",
        "Then search with it:",
        "",
        f"`diann --f RUN.raw --lib entrapment.predicted.speclib --fasta {FASTA} --no-refine-q --reannotate --aa-eq "
        f"{digest}`",
        "",
        "DIA-NN's manual calls `--no-refine-q` and `--aa-eq` essential for an entrapment test, and asks for the "
        "knowledge base to be off. Keep any single quotes in a Unix shell, which would otherwise expand `*` and `!`, "
        "and leave them out in DIA-NN's window and on Windows. DIA-NN makes its own decoys"
        + (", so build the database again without add_decoys." if settings.add_decoys else ".")
        + (" Not confirmed: that every version takes an empty --cut, as its manual says." if is_whole else ""),
        "",
        "## Sage",
        "",
        f"Under `database`: `{json.dumps(sage)[1:-1]}`",
        "",
        "## FragPipe",
        "",
        f"In the MSFragger tab set the cuts to `{cut}`, the no-cuts to {f'`{no_cut}`' if no_cut else 'nothing'}, the "
        f"missed cleavages to {missed} and the peptide length to {low} to {high}. "
        + (
            "The file has the `rev_` decoys."
            if settings.add_decoys
            else "It needs decoys: build with `-p add_decoys true`."
        )
        + " Not confirmed: the fields' names in your version, and that protein inference keeps every entrapment hit.",
        "",
        "## Comet",
        "",
        "```",
        f"database_name = {FASTA}",
        f"decoy_search = {int(not settings.add_decoys)}",
        "decoy_prefix = rev_",
        "search_enzyme_number = 12",
        f"allowed_missed_cleavage = {missed}",
        f"peptide_length_range = {low} {high}",
        "max_duplicate_proteins = -1",
        "```",
        "",
        f"Add the line `12. Entrapment 1 {cut} {no_cut or '-'}` under `[COMET_ENZYME_INFO]`.",
    ]
    return "\n".join(lines) + "\n"

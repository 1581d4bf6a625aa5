"""`fdrkit entrap`: from FASTA files to a folder with all that an entrapment search and its audit need."""

import filecmp
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv as arrow_csv

import fdrkit
from fdrkit.core.progress import Progress
from fdrkit.core.words import percent, stated
from fdrkit.diagnostics.entrapment import detectable_error
from fdrkit.entrapment.building import Built, decoys_of, joined, with_foreign, with_shuffles
from fdrkit.entrapment.digestion import enzyme_named
from fdrkit.entrapment.proteome import SUFFIX, read_proteome
from fdrkit.entrapment.search_settings import FASTA, PAIRS, PARAMETERS, README, readme
from fdrkit.errors import InputError, quoted
from fdrkit.files.staging import finished_entries, scratch_folder
from fdrkit.parameters import DEFAULTS, DatabaseSettings, check

_ENTRIES_PER_WRITE = 200_000
# A pull-down, a single run of a lysate, and a fractionated one.
_USUAL_LIST_SIZES = (2_000, 20_000, 100_000)


@dataclass(frozen=True)
class EntrapmentDatabase:
    """The files that were written. A database of foreign proteins, or of a fraction, has no `pairs`."""

    fasta: Path
    pairs: Path | None
    parameters: Path
    r: float
    summary: tuple[str, ...]


def entrap(fasta: Any, out: str | os.PathLike[str], **settings: Any) -> EntrapmentDatabase:
    """Build an entrapment database. With one version of fdrkit and NumPy, the same input gives the same bytes.

    Parameters
    ----------
    fasta
        One FASTA file of the original proteins, or a list of them.
    out
        The folder to write. Another database there is never replaced.
    **settings
        Any of `parameters.DatabaseSettings`.

    Returns
    -------
    The files that were written, with r and a summary.
    """
    chosen, folder = check(DatabaseSettings, settings), Path(out).expanduser()
    enzyme_named(chosen.enzyme)
    _check_destination(folder)
    with Progress("Reading", 5) as progress:

        def advance(label: str) -> None:
            progress.advance(label=label)

        proteome = read_proteome(fasta if isinstance(fasta, list | tuple) else [fasta])
        foreign = read_proteome(chosen.foreign)
        advance("Digesting")
        built = (
            with_foreign(proteome, foreign, chosen, advance)
            if chosen.foreign
            else with_shuffles(proteome, chosen, advance)
        )
        advance("Writing")
        summary = (
            _described(built, chosen),
            *proteome.notes,
            *foreign.notes,
            *built.notes,
            *_what_it_can_show(built.r, chosen),
        )
        _publish(built, chosen, summary, folder)
    return EntrapmentDatabase(
        folder / FASTA, folder / PAIRS if built.pairs else None, folder / PARAMETERS, built.r, summary
    )


def _check_destination(folder: Path) -> None:
    nearest = next(one for one in (folder, *folder.absolute().parents) if one.exists())
    if not nearest.is_dir():
        raise InputError(f"{quoted(nearest, 200)} is a file, so it cannot hold the database. Choose another --out.")
    if nearest == folder and finished_entries(folder) and not (folder / FASTA).exists():
        raise InputError(f"{quoted(folder, 200)} holds other files. Choose a new or empty --out.")


def _described(built: Built, settings: DatabaseSettings) -> str:
    kind, count = "foreign" if settings.foreign else "shuffled", sum(len(one.headers) for one in built.entrapments)
    decoys = ", and a decoy for each" if settings.add_decoys else ""
    return (
        f"The database has {len(built.originals.headers):,} original and {count:,} {kind} {settings.level}s"
        f"{decoys}. The originals give {built.n_peptides:,} distinct peptides, "
        f"and r is {built.r:.4g}. The seed is {settings.seed}, "
        f"in fdrkit {fdrkit.__version__} with NumPy {np.__version__}."
    )


def _what_it_can_show(r: float, settings: DatabaseSettings) -> Iterator[str]:
    for size in [settings.list_size] if settings.list_size else _USUAL_LIST_SIZES:
        combined, bound = detectable_error(r, size)
        among = f"Among {size:,} peptides accepted at a stated {stated(DEFAULTS.alpha)}"
        if np.isnan(combined):
            yield f"{among}, these entrapments are too few to show any error."
        else:
            proof = "none" if np.isnan(bound) else f"one of {percent(bound)}"
            shown = f"the combined estimate can show an error of {percent(combined)}"
            yield f"{among}, {shown}, and the lower bound {proof}."


def _publish(built: Built, settings: DatabaseSettings, summary: tuple[str, ...], folder: Path) -> None:
    """The files appear together. Another database stays, since a search that used it needs its pair file."""
    is_new = not folder.exists()
    folder.parent.mkdir(parents=True, exist_ok=True)
    with scratch_folder(folder.parent if is_new else folder) as scratch:
        (staging := scratch / "database").mkdir()
        _write(built, settings, summary, staging)
        if is_new:
            staging.rename(folder)
            return
        if (folder / FASTA).exists() and not filecmp.cmp(folder / FASTA, staging / FASTA, shallow=False):
            raise InputError(
                f"{quoted(folder, 200)} holds another database, which is never replaced. Choose a new --out."
            )
        for path in sorted(staging.iterdir()):
            if not (folder / path.name).exists():
                path.rename(folder / path.name)


def _write(built: Built, settings: DatabaseSettings, summary: tuple[str, ...], folder: Path) -> None:
    entries = [built.originals, *built.entrapments]
    with (folder / FASTA).open("wb") as file:
        for part in (*entries, *(decoys_of(one, settings.level) for one in entries if settings.add_decoys)):
            for start in range(0, len(part.headers), _ENTRIES_PER_WRITE):
                headers, sequences = (one.slice(start, _ENTRIES_PER_WRITE) for one in part)
                _, offsets, data = joined(">", headers, "\n", sequences, "\n").buffers()
                file.write(data[: np.frombuffer(offsets, dtype=np.int64)[len(headers)]])
    if built.pairs:
        with (folder / PAIRS).open("wb") as file:
            file.write(("\t".join(built.pairs[0].column_names) + "\n").encode())
            options = arrow_csv.WriteOptions(
                include_header=False, delimiter="\t", quoting_style="none", batch_size=2**15
            )
            arrow_csv.write_csv(pa.concat_tables(built.pairs), file, options)
    size = f"pairs: {PAIRS}" if built.pairs else f"r: {built.r:.6f}"
    parameters = f"# For fdrkit audit RESULT -f {PARAMETERS}\nentrapment_suffix: {SUFFIX}\n{size}\n"
    for name, text in ((PARAMETERS, parameters), (README, readme(settings, summary))):
        (folder / name).write_text(text, encoding="utf-8", newline="\n")

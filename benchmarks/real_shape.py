"""A simulated DIA-NN 2 report with the 69 columns of a real one, written run by run."""

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from fdrkit.qvalues import tdc_qvalues
from fdrkit.simulate.searches import sequences

GROUPS, TRUE_PRECURSORS = 8000, 100_000
NEEDED = [
    "Run", "Precursor.Id", "Stripped.Sequence", "Precursor.Charge", "Decoy", "Protein.Ids", "Protein.Group", "Genes",
    "Q.Value", "PEP", "Global.Q.Value", "PG.Q.Value", "Global.PG.Q.Value",
]  # fmt: skip
_MEASURED = """Precursor.Mz RT iRT Predicted.RT Predicted.iRT Precursor.Quantity Precursor.Normalised Ms1.Area
    Ms1.Normalised Ms1.Apex.Area Ms1.Apex.Mz.Delta Normalisation.Factor Quantity.Quality Empirical.Quality
    Normalisation.Noise Ms1.Profile.Corr Evidence Mass.Evidence Channel.Evidence Ms1.Total.Signal.Before
    Ms1.Total.Signal.After RT.Start RT.Stop FWHM Genes.MaxLFQ Genes.MaxLFQ.Unique PG.MaxLFQ.Quality
    Genes.MaxLFQ.Quality Genes.MaxLFQ.Unique.Quality PG.PEP GG.Q.Value Protein.Q.Value"""
_UNUSED = """IM iIM Predicted.IM Predicted.iIM PG.TopN Genes.TopN PTM.Site.Confidence Lib.PTM.Site.Confidence
    Translated.Q.Value Channel.Q.Value"""


def write(path: Path, runs: int, rows_per_run: int, fills_the_rest: bool = True, is_hard: bool = False) -> Path:
    """Without `fills_the_rest`, the columns that fdrkit does not read hold zeros, which keeps a large file small.

    A file that `is_hard` has 500,000 precursors and not 250,000, so that most are false and rarely seen. Each run's
    rows are then in order of score, so that no run has the order of another.
    """
    size = 500_000 if is_hard else 250_000
    rng = np.random.default_rng(0)
    is_decoy = np.arange(size) >= 0.6 * size
    quality = np.where(np.arange(size) < TRUE_PRECURSORS, rng.normal(6, 1, size), rng.normal(0, 1, size))
    peptide = np.arange(size) * 4 // 5
    group = GROUPS * rng.random(peptide[-1] + 1) ** np.where(np.arange(peptide[-1] + 1) < 0.8 * TRUE_PRECURSORS, 3, 1)
    group = group.astype(int)[peptide]
    best = np.full(2 * GROUPS, -np.inf)
    np.maximum.at(best, 2 * group + is_decoy, quality)
    group_q = tdc_qvalues(np.nan_to_num(best), np.arange(2 * GROUPS) % 2 == 1)[2 * group + is_decoy]
    global_q, charge = tdc_qvalues(quality, is_decoy), 2 + np.arange(size) % 2
    bare = np.asarray(sequences(peptide), dtype=str)
    modified = np.char.add(np.where(peptide % 10 == 0, "M(UniMod:35)", "M"), bare)
    accession = np.char.add("SIM", group.astype(str))
    library = pa.table(
        {
            "Precursor.Id": np.char.add(modified, charge.astype(str)),
            "Modified.Sequence": modified,
            "Stripped.Sequence": np.char.add("M", bare),
            "Precursor.Charge": charge,
            "Precursor.Lib.Index": np.arange(size),
            "Decoy": is_decoy.astype(np.int64),
            "Proteotypic": (peptide % 20 > 0).astype(np.int64),
            "Protein.Ids": np.char.add(
                accession, np.where(peptide % 20 == 0, np.char.add(";ISO", group.astype(str)), "")
            ),
            "Protein.Group": accession,
            "Protein.Names": np.char.add(accession, "_SIMULATED"),
            "Genes": np.char.add("G", group.astype(str)),
            **dict.fromkeys(("Channel", "Site.Occupancy.Probabilities", "Protein.Sites"), [""] * size),
            **dict.fromkeys(("Global.Q.Value", "Lib.Q.Value"), global_q.astype(np.float32)),
            **dict.fromkeys(("Global.Peptidoform.Q.Value", "Lib.Peptidoform.Q.Value"), global_q.astype(np.float32)),
            **dict.fromkeys(("Global.PG.Q.Value", "Lib.PG.Q.Value"), group_q.astype(np.float32)),
        }
    )
    writer, abundance = None, rng.normal(20, 2, GROUPS)
    for run in range(runs):
        score = quality + rng.normal(0, 1, size)
        rows = np.sort(np.argpartition(-score, rows_per_run)[:rows_per_run])
        rows = rows[np.argsort(-score[rows])] if is_hard else rows
        q, zeros = tdc_qvalues(score[rows], is_decoy[rows]).astype(np.float32), np.zeros(rows_per_run, np.float32)
        own = {
            "Run.Index": np.full(rows_per_run, run),
            "Run": pa.repeat(f"simulated_{run + 1:04d}", rows_per_run),
            **dict.fromkeys(("Q.Value", "Peptidoform.Q.Value"), q),
            "PEP": (1 / (1 + np.exp(3 * (score[rows] - 3)))).astype(np.float32),
            "PG.Q.Value": (group_q[rows] * rng.uniform(0.5, 2, GROUPS)[group[rows]]).clip(max=1).astype(np.float32),
            **{name: rng.random(rows_per_run, np.float32) if fills_the_rest else zeros for name in _MEASURED.split()},
            "PG.MaxLFQ": (2 ** (abundance + rng.normal(0, 0.3, GROUPS)))[group[rows]].astype(np.float32),
            **dict.fromkeys(_UNUSED.split(), zeros),
        }
        part = library.take(rows)
        table = pa.table(own | dict(zip(part.column_names, part.columns, strict=True)))
        writer = writer or pq.ParquetWriter(path, table.schema, compression="zstd")
        writer.write_table(table)
    assert writer
    writer.close()
    return path

"""A simulated search in the columns that each tool writes."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv as arrow_csv
import pyarrow.parquet as pq

from fdrkit.core.codes import codes, joined, renamed
from fdrkit.simulate.declared import Files, as_declared, renamed_fields
from fdrkit.simulate.documents import DOCUMENT_WRITERS

_MASSES = {"calcmass": "calculated_mass", "expmass": "observed_mass"}


def write(search: pd.DataFrame, tool: str, folder: str | Path) -> list[Path]:
    """Write a simulated search as a tool would. `search` is what `search` or `dia_search` returned."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    if tool in DOCUMENT_WRITERS:
        name, lines = DOCUMENT_WRITERS[tool]
        with (path := Path(folder, name)).open("w", encoding="utf-8", newline="\n") as file:
            file.writelines(f"{line}\n" for line in lines(search))
        return [path]
    files = TABLE_WRITERS[tool](search) if tool in TABLE_WRITERS else as_declared(search, tool)
    return [write_table(table, Path(folder, name)) for name, table in files.items()]


def write_table(table: pd.DataFrame, path: Path) -> Path:
    """Write Parquet or tab-separated text, as the path's ending says."""
    data = pa.Table.from_pandas(table, preserve_index=False).replace_schema_metadata()
    if path.suffix == ".parquet":
        pq.write_table(data, path, store_schema=False)
        return path
    with path.open("wb") as file:
        file.write(("\t".join(table.columns) + "\n").encode())
        arrow_csv.write_csv(
            data, file, arrow_csv.WriteOptions(include_header=False, delimiter="\t", quoting_style="none")
        )
    return path


def diann_report(s: pd.DataFrame) -> pd.DataFrame:
    """DIA-NN's main report. Its decoys carry their target's protein group."""
    numbers = {"Q.Value": "q", "PEP": "pep", "Global.Q.Value": "global_q", "Global.PG.Q.Value": "protein_q"}
    return pd.DataFrame(
        {
            "Run": s["run"],
            "Precursor.Id": joined(s, ["peptide", "charge"], ""),
            "Stripped.Sequence": s["peptide"],
            "Precursor.Charge": s["charge"],
            "Decoy": s["is_decoy"].astype(np.int8),
            "Protein.Group": renamed(s["protein"], lambda name: name.removeprefix("rev_")),
            **{heading: s[name].astype(np.float32) for heading, name in {**numbers, "CScore": "score"}.items()},
            "Lib.Q.Value": np.float32(0),
        }
    )


def _native_id(s: pd.DataFrame) -> pd.Series:
    return "controllerType=0 controllerNumber=1 scan=" + s["scan"].astype(str)


def _apart(table: pd.DataFrame, s: pd.DataFrame, targets: str, decoys: str) -> Files:
    return {targets: table[~s["is_decoy"]], decoys: table[s["is_decoy"]]}


def _spectronaut(s: pd.DataFrame) -> Files:
    s = s.assign(id=joined(s, ["peptide", "charge"], "."), label=np.where(s["is_decoy"], "True", "False"))
    names = {
        "R.FileName": "run",
        "PG.ProteinGroups": "protein",
        "PEP.StrippedSequence": "peptide",
        "EG.PrecursorId": "id",
    }
    values = {"EG.Qvalue": "q", "EG.GlobalPrecursorQvalue": "global_q", "EG.PEP": "pep", "EG.Cscore": "score"}
    return {"simulated_Report.tsv": renamed_fields(s, {**names, "EG.IsDecoy": "label", **values})}


def _alphadia(s: pd.DataFrame) -> Files:
    s = s.assign(
        hash=codes(s["peptide"]), decoy=s["is_decoy"].astype(int), proba=1 / (1 + np.exp(2 * (s["score"] - 1)))
    )
    names = {
        "run": "run",
        "mod_seq_charge_hash": "hash",
        "sequence": "peptide",
        "charge": "charge",
        "proteins": "protein",
    }
    return {"simulated_precursors.tsv": renamed_fields(s, {**names, "decoy": "decoy", "qval": "q", "proba": "proba"})}


def _mokapot(s: pd.DataFrame) -> Files:
    s = s.assign(id=_native_id(s), target=np.where(s["is_decoy"], "False", "True"))
    s["list"] = renamed(s["protein"], lambda name: f"['{name}']")
    names = {"spectrum_id": "id", "peptide": "peptide", "is_target": "target", "run": "run", "charge": "charge"}
    values = {"mokapot score": "score", "mokapot q-value": "q", "mokapot PEP": "pep", "protein_list": "list"}
    return _apart(
        renamed_fields(s, names | values | _MASSES | {"retention_time": "rt"}),
        s,
        "simulated.mokapot.psms.txt",
        "simulated.mokapot.decoy.psms.txt",
    )


def _percolator(s: pd.DataFrame) -> Files:
    s = s.assign(id=joined(s, ["run", "scan", "charge"], "_"), flanked=renamed(s["peptide"], "K.{}.A".format))
    names = {"PSMId": "id", "filename": "run", "score": "score", "q-value": "q", "posterior_error_prob": "pep"}
    table = renamed_fields(s, {**names, "peptide": "flanked", "proteinIds": "protein"})
    return _apart(table, s, "simulated.target.psms.txt", "simulated.decoy.psms.txt")


def _sage(s: pd.DataFrame) -> Files:
    chance = s.get("decoy_chance", s["pep"] / (1 + s["pep"]))
    s = s.assign(id=_native_id(s), rank=1, label=np.where(s["is_decoy"], -1, 1), log_pep=np.log10(chance))
    names = {"peptide": "peptide", "proteins": "protein", "filename": "run", "scannr": "id", "rank": "rank"}
    values = {"sage_discriminant_score": "score", "posterior_error": "log_pep", "spectrum_q": "q"}
    levels = {"peptide_q": "global_q", "protein_q": "protein_q"}
    return {
        "simulated.results.sage.tsv": renamed_fields(
            s, {**names, "label": "label", "charge": "charge", **values, **levels, **_MASSES, "rt": "rt"}
        )
    }


def _fragpipe(s: pd.DataFrame) -> Files:
    s = s.assign(id=joined(s, ["run", "scan", "scan", "charge"], "."), probability=1 - s["pep"], mapped="")
    names = {"Spectrum": "id", "Peptide": "peptide", "Charge": "charge", "Probability": "probability", "Qvalue": "q"}
    return {
        "simulated_psm.tsv": renamed_fields(
            s,
            {
                **names,
                "Protein": "protein",
                "Mapped Proteins": "mapped",
                "Calculated Peptide Mass": "calculated_mass",
                "Delta Mass": "mass_shift",
                "Retention": "rt",
            },
        )
    }


def _maxquant(s: pd.DataFrame) -> Files:
    s = s.assign(reverse=np.where(s["is_decoy"], "+", ""), andromeda=60 + 15 * s["score"])
    s["protein"] = s["protein"].where(~s["is_decoy"])
    names = {"Raw file": "run", "Sequence": "peptide", "Proteins": "protein", "Charge": "charge", "PEP": "pep"}
    return {
        "simulated_msms.txt": renamed_fields(
            s,
            {
                **names,
                "Score": "andromeda",
                "Reverse": "reverse",
                "id": "scan",
                "Mass error [ppm]": "mass_error_ppm",
                "Retention time": "rt",
            },
        )
    }


def _table(s: pd.DataFrame) -> Files:
    same = {name: name for name in ("is_decoy", "q", "score", "pep", "run", "peptide", "charge")}
    return {
        "simulated_table.tsv": renamed_fields(
            s, {"id": "scan", **same, "proteins": "protein", "mass_error_ppm": "mass_error_ppm", "rt": "rt"}
        )
    }


TABLE_WRITERS: dict[str, Callable[[pd.DataFrame], Files]] = {
    "diann": lambda s: {"simulated_report.parquet": diann_report(s)},
    "spectronaut": _spectronaut,
    "alphadia": _alphadia,
    "mokapot": _mokapot,
    "percolator": _percolator,
    "sage": _sage,
    "fragpipe": _fragpipe,
    "maxquant": _maxquant,
    "table": _table,
}

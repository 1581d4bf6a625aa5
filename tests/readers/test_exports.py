"""Exports that were once misread or refused: simulated faults, and real files."""

import json
import re

import pandas as pd
import pytest
from conftest import SHARED
from helpers import only, run

import fdrkit

FAULTS = SHARED / "faults"
EXPECTED = json.loads((FAULTS / "expected.json").read_bytes()) if FAULTS.is_dir() else {}
# The values that the cases give in words.
IN_WORDS = {
    "byonic_q_value_missed": {"q_source": "q-value 2D", "rows": 200, "accepted": 100},
    "discoverer_proteins": {"list": "protein", "rows": 300, "accepted": 250},
    "has_no_q_values_though_it_has": {"q_source": "PSM q-value", "accepted": 100},
    "openswath_runs_sharing_a_filename_merged": {"accepted": 40},
    "peaks": {"rows": 500, "decoys": 3},
    "skyline_remedy_counts_rows_as_peptides": {"accepted": 200, "peptides": 20},
    "space_separated": {"rows": 200},
    "spectromine_called_spectronaut": {"q_source": "PSM.Qvalue", "accepted": 50},
}
REFUSED = {
    "mascot_csv_called_truncated": r"(?s)^(?!.*truncated).*Mascot.*'pep_score'",
    "mixture_pep_offered_without_scores": r"(?s)^(?!.*mixture_pep).*no q-values",
    "msms_scans_asks_for_id": r"MaxQuant's table of scans\. Give msms\.txt",
    "pin_without_features": "no feature to rank by",
    "settings_row_taken_for_header": "no q-values, PEPs or scored decoys in its 50 protein rows",
}


def measured(lists):
    name, ids = next(iter(lists.items()))
    targets, decoys = map(int, ids.sorted_q.at_most(0.01))
    accepted = ids.table[(ids["q"] <= 0.01) & ~ids.is_decoy]
    return {
        "list": name,
        "rows": len(ids),
        "q_source": ids.q_source,
        "mark": ids.decoy_source.rpartition("_")[2],
        **dict.fromkeys(("accepted", "T_alpha"), targets),
        **dict.fromkeys(("decoys", "n_decoy"), ids.n_decoy),
        "D_alpha": decoys,
        "peptides": accepted["peptide"].nunique() if "peptide" in ids else None,
        "proteins": ids["proteins"].nunique() if "proteins" in ids else None,
    }


@pytest.mark.parametrize("name", [name for name, case in EXPECTED.items() if case["kind"] == "readers"])
def test_fault(name):
    case, files = EXPECTED[name], sorted((FAULTS / name).iterdir())
    if name in REFUSED:
        with pytest.raises(fdrkit.InputError, match=REFUSED[name]):
            fdrkit.read(files)
        return
    wanted = {key: case[key] for key in case.keys() - {"kind", "about", "options"}} | IN_WORDS.get(name, {})
    found = measured(fdrkit.read(files, **case.get("options", {})))
    assert wanted
    assert {key: found[key] for key in wanted} == wanted


def test_a_wrong_decoy_tag_alerts_and_no_decoy_is_written(faults, tmp_path):
    (path,) = (faults / "sage_wrong_decoy_tag").iterdir()
    assert fdrkit.audit(fdrkit.read(path)).verdict == "ALERT"
    run("filter", path, "--out", tmp_path / "kept.tsv")
    kept = pd.read_csv(tmp_path / "kept.tsv", sep="\t")
    assert (len(kept), kept["proteins"].str.contains("REVERSED").sum()) == (1225, 0)


@pytest.mark.parametrize(
    ("file", "tool", "wanted"),
    [
        ("peaks.psm.csv.gz", "peaks", {"rows": 8132, "decoys": 20}),
        ("discoverer.PeptideGroups.txt.gz", "proteome_discoverer", {"list": "peptide", "rows": 3106, "accepted": 3106}),
        (
            "ramus.discoverer.Proteins.txt.gz",
            "proteome_discoverer",
            {"list": "protein", "rows": 1297, "accepted": 1154},
        ),
        ("msgf_percolator.txt.gz", "msgf", {"q_source": "PSM q-value", "rows": 196, "accepted": 196}),
    ],
)
def test_real_export(exports, file, tool, wanted):
    lists = fdrkit.read(exports / file)
    assert only(lists).tool == tool
    assert {key: measured(lists)[key] for key in wanted} == wanted


def test_skylines_transitions_count_once_and_are_all_written(exports, tmp_path):
    told = run(
        "filter",
        exports / "skyline.csv.gz",
        "--out",
        tmp_path / "kept.csv",
        "--level",
        "precursor",
        "-p",
        "alpha",
        "0.5",
    )
    assert re.search("Read 2,000 rows and wrote 1,862", told.stdout + told.stderr)
    kept = pd.read_csv(tmp_path / "kept.csv")
    precursors = kept.drop_duplicates(["Peptide Modified Sequence Unimod Ids", "Precursor Charge", "File Name"])
    assert only(fdrkit.read(exports / "skyline.csv.gz")).sorted_q.at_most(0.01)[0] == len(precursors)


def test_a_table_that_is_described_by_parameters_stays_a_plain_one(exports):
    options = {"q_col": "Detection Q Value", "peptide_col": "Peptide", "scope": "global"}
    assert only(fdrkit.read(exports / "skyline.csv.gz", **options)).tool == "table"

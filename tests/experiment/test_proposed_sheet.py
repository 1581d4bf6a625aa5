"""The sheet that is proposed to an analysis that was given none."""

import pandas as pd
import pytest
from helpers import run

from fdrkit import simulate
from fdrkit.cli.sample_sheet import proposed_groups, proposed_sheet, sheet_beside
from fdrkit.experiment import read_experiment

NAMES = [f"{group}_{sample}_inj{injection}" for group in ("wt", "ko") for sample in (1, 2, 3) for injection in (1, 2)]


@pytest.mark.parametrize(
    ("names", "groups"),
    [
        ("lo_inj1_x lo_inj2_x hi_inj1_x hi_inj2_x lo_inj1_y lo_inj2_y hi_inj1_y hi_inj2_y", "lo lo hi hi lo lo hi hi"),
        ("day1_inj1 day1_inj2 day2_inj1 day2_inj2", "day1 day1 day2 day2"),
        ("wt1_inj1 wt1_inj2 ko1_inj1 ko1_inj2", "wt1 wt1 ko1 ko1"),
        ("wt_rep1_a wt_rep2_a wt_rep1_b wt_rep2_b", "wt_a wt_a wt_b wt_b"),
        ("dox+_rep1 dox+_rep2 dox-_rep1 dox-_rep2", "dox+ dox+ dox- dox-"),
        ("Rep1_wt Rep2_wt Rep1_ko Rep2_ko", "wt wt ko ko"),
        ("wt1_TechRep1 wt1_TechRep2 wt2_TechRep1 ko1_TechRep1 ko2_TechRep1", "wt wt wt ko ko"),
        ("injured1 injured2 sham1 sham2", "injured injured sham sham"),
    ],
)
def test_an_injection_or_a_replicate_is_never_a_condition(names, groups):
    assert proposed_groups(names.split()) == groups.split()


def test_proposed_injections_are_not_tested_as_replicates():
    matrix = simulate.abundances(60, len(NAMES))[0].set_axis(NAMES, axis=1)
    assert read_experiment(matrix, pd.DataFrame(proposed_sheet(NAMES))).is_averaged
    assert list(proposed_sheet(["a1", "a2", "b1", "b2"])) == ["sample", "condition"]


def test_only_a_sheet_of_these_samples_is_pointed_out(tmp_path):
    simulate.abundances(60, len(NAMES))[0].set_axis(NAMES, axis=1).to_csv(table := tmp_path / "table.csv")
    sheet = pd.DataFrame({"file": [f"{name}.raw" for name in NAMES], "genotype": [name[:2] for name in NAMES]})
    sheet.assign(file=range(len(NAMES))).to_csv(tmp_path / "other_samples.csv", index=False)
    sheet.assign(genotype=range(len(NAMES))).to_csv(tmp_path / "stats.csv", index=False)
    pd.concat([sheet] * 9).to_csv(tmp_path / "long.csv", index=False)
    (tmp_path / "damaged.xlsx").write_bytes(b"PK\x03\x04")
    (tmp_path / "empty.txt").touch()
    words = ("audit", table, "--notebook", "differential")
    for _ in range(2):
        assert "beside" not in run(*words, cwd=tmp_path, expect=2).stderr
    sheet.to_csv(tmp_path / "mice.csv", index=False)
    assert "mice.csv' lies beside" in run(*words, cwd=tmp_path, expect=2).stderr


def test_the_ups1_table_gets_its_amounts_and_its_own_sheet(data, tmp_path):
    table = data / "differential/ups1_case4.csv.gz"
    names = list(pd.read_csv(table, nrows=1))[1:]
    assert proposed_groups(names) == [name.partition("_inj")[0] for name in names]
    assert sheet_beside(table, names, tmp_path / "proposed.csv").name == "ups1_case4_samples.csv"

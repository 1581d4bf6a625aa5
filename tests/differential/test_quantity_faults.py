"""What tools' quantity tables hold beside features and samples."""

import numpy as np
import pandas as pd
import pytest

import fdrkit
from fdrkit.core.messages import say
from fdrkit.experiment import sample_names
from fdrkit.experiment.identified import identified
from fdrkit.files.exports import to_csv

SAMPLES = ["a1", "a2", "a3", "b1", "b2", "b3"]
SHEET = pd.DataFrame({"sample": SAMPLES, "condition": list("aaabbb")})
IDS = [f"P{number:03d}" for number in range(200)]


def quantities(heading="{}", log2_level=22):
    """Unlogged, with the first 20 doubled in the group a."""
    rng = np.random.default_rng(0)
    logs = rng.normal(log2_level, 1.2, (200, 1)) + rng.normal(0, 0.05, (200, 6))
    logs[:20, :3] += 1
    return pd.DataFrame(2**logs, columns=[heading.format(name) for name in SAMPLES])


def long_report(run, precursor, group, value, **constants):
    rows = quantities().assign(**{group: IDS}).melt(group, var_name=run, value_name=value)
    return rows.assign(**{precursor: rows[group] + "K"}, **constants)


def diann(**constants):
    passing = dict.fromkeys(["Q.Value", "Global.Q.Value", "Global.PG.Q.Value", "PG.Q.Value"], 0.001)
    return long_report("Run", "Precursor.Id", "Protein.Group", "PG.MaxLFQ", **passing | constants)


def analysed(table, sheet=SHEET):
    return fdrkit.limrots(table, sheet, method="limma")


@pytest.mark.parametrize("heading", ["[1] {}.raw.PG.Quantity", "LFQ intensity {}"])
def test_small_unlogged_values_are_logged_and_logarithms_are_not(heading):
    ids = {"PG.ProteinGroups" if "PG" in heading else "Majority protein IDs": IDS}
    for values in (quantities(heading, 2), np.log2(quantities(heading, 6)), np.log2(quantities(heading))):
        result = analysed(values.assign(**ids))
        assert result.tables["differential"]["logfc"][:20].mean() == pytest.approx(1, abs=0.05)
        assert result.findings["scale"].status.name == "PASS"
    assert analysed(quantities(log2_level=2)).findings["scale"].status.name == "ALERT"


@pytest.mark.parametrize(
    ("about", "heading", "samples", "others"),
    [
        (["Majority protein IDs"], "Reporter intensity corrected {}", ["1 p", "2 p", "1 q", "2 q"], ["1", "2"]),
        (["Majority protein IDs"], "Intensity {}", ["L x", "H x", "L y", "H y"], ["x", "y", "L", "H"]),
        (["Proteins", "Positions within proteins"], "Intensity {}", ["x", "y"], ["x___1", "y___2"]),
        (["Index", "ReferenceIntensity"], "{}", ["x", "y"], ["RefInt_pool1", "RefInt_pool2"]),
    ],
)
def test_sums_and_references_are_no_samples(about, heading, samples, others):
    columns = dict.fromkeys(about, IDS) | {heading.format(name): 1e6 for name in (*others, *samples)}
    assert sample_names(pd.DataFrame(columns)) == samples


@pytest.mark.parametrize("genes", ["NA", None, ["G"] * 100 + [None] * 100])
def test_a_column_with_gaps_is_not_the_id(genes):
    assert list(analysed(quantities().assign(**{"Gene names": genes, "Accession": IDS})).data.ids) == IDS


def test_a_site_table_is_tested_by_site_without_its_marked_rows():
    about = {"Proteins": np.repeat(IDS[:100], 2), "Positions within proteins": [5, 9] * 100}
    marks = {"Reverse": ["+"] * 4 + [""] * 196, "Potential contaminant": [""] * 194 + ["+"] * 6}
    ids = analysed(quantities("Intensity {}").assign(**about, **marks)).data.ids
    assert (len(set(ids)), ids[0]) == (190, "P002/5")


@pytest.mark.parametrize(
    ("heading", "about"),
    [
        ("Abundance: {}", {"Accession": IDS, "Master": "Master Protein", "Exp. q-value: Combined": "Q"}),
        ("LFQ intensity {}", {"Majority protein IDs": IDS, "Q-value": "Q"}),
        ("[1] {}.raw.PG.Quantity", {"PG.ProteinGroups": IDS, "PG.Qvalue": "Q"}),
    ],
)
def test_proteins_that_the_tool_marks_as_failing_are_left_out(heading, about):
    q = np.where(np.arange(200) % 10, 0.002, 0.04)
    result = analysed(quantities(heading).assign(**{name: q if one == "Q" else one for name, one in about.items()}))
    assert list(result.data.ids) == list(np.array(IDS)[q < 0.01])
    assert say("steps.dropped", n=20, rows=say("steps.rows.failing_groups", alpha="1%")) in result.data.steps


@pytest.mark.parametrize("tag", ["cRAP_{}", "sp|Cont_{}|NAME", "contam_{}", "CON__{}"])
def test_contaminants_have_one_rule(tag):
    groups = [*map(tag.format, IDS[:7]), *IDS[7:]]
    assert len(analysed(quantities().assign(**{"Protein.Group": groups, "Genes": "G"})).data.ids) == 193


def test_each_channel_of_a_plexdia_report_is_a_sample():
    heavy = diann(Channel="H")
    heavy["PG.MaxLFQ"] *= 2
    table = pd.concat([diann(Channel="L"), heavy], ignore_index=True)
    wide = identified(table, None).matrix
    assert sorted(sample_names(wide)) == sorted(f"{run}_{channel}" for run in SAMPLES for channel in "LH")
    np.testing.assert_allclose(wide["a1_H"], 2 * wide["a1_L"])


def test_a_quantity_is_missing_where_its_group_fails_in_the_run():
    table = diann()
    table.loc[table["Run"].str.startswith("b") & table["Protein.Group"].isin(IDS[:5]), "PG.Q.Value"] = 0.3
    table.loc[table["Protein.Group"] == IDS[5], "PG.Q.Value"] = 0.04
    assert sorted(analysed(table).tables["differential_on_off"]["id"]) == IDS[:5]


def test_a_long_spectronaut_report_needs_no_precursor_q_values():
    table = long_report("R.FileName", "EG.PrecursorId", "PG.ProteinGroups", "PG.Quantity", **{"PG.Qvalue": 0.001})
    table.loc[table["PG.ProteinGroups"] == IDS[0], "PG.Qvalue"] = 0.2
    assert list(analysed(table).data.ids) == IDS[1:]


def test_accepted_rows_go_straight_into_the_test(tmp_path):
    table = diann()
    table.loc[table["Protein.Group"].isin(IDS[:9]), "Global.PG.Q.Value"] = 0.03
    table.to_parquet(path := tmp_path / "report.parquet")
    lists = fdrkit.read(path)
    rows = fdrkit.accepted(lists, "protein")
    assert list(analysed(rows).data.ids) == IDS[9:]
    assert list(analysed(fdrkit.accepted(lists, "protein", 0.05)).data.ids) == IDS
    assert list(analysed(rows[rows["protein_group"] != IDS[-1]]).data.ids) == IDS[9:-1]
    rows.to_parquet(tmp_path / "rows.parquet")
    assert tmp_path.name not in str(pd.read_parquet(tmp_path / "rows.parquet").attrs)
    with pytest.raises(fdrkit.InputError, match="protein"):
        analysed(fdrkit.accepted(lists))


def test_a_heading_is_no_formula():
    assert to_csv(pd.DataFrame({"=1+1": [1]})).startswith(b"'=1+1")


@pytest.mark.parametrize(
    ("table", "n_tested"),
    [
        ("site_table/Phospho (STY)Sites.txt*", 288),
        ("contaminant_tags/combined_protein.tsv*", 280),
        ("contaminant_tags/report.pg_matrix.tsv*", 280),
        ("failed_proteins_are_tested/study_Proteins.txt*", 570),
        ("spectronaut_long_remedy/report.tsv*", 100),
        ("low_linear_quantities/pivot.tsv*", 300),
    ],
)
def test_reported_faults(data, table, n_tested):
    (path,) = (data.parent / "more-faults").glob(table)
    assert analysed(path, *path.parent.glob("samples.*")).tables["differential"]["pvalue"].count() == n_tested


def test_a_row_of_totals_is_no_feature():
    assert list(analysed(quantities().assign(id=[*IDS[:-1], "Total"])).data.ids) == IDS[:-1]

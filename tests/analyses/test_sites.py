"""Modification sites: their FDR, their localisation, the filter, and a study of them."""

import numpy as np
import pandas as pd
import pytest
from helpers import manifest, run, said, says, shown_by

import fdrkit
from fdrkit import diagnostics, simulate
from fdrkit.verify import verify

PHOSPHO = "Phospho (STY)Sites.txt"
RUNS = list("abcdef")
SHEET = pd.DataFrame({"sample": RUNS, "condition": list("xxxyyy")})


def saved(table, path):
    path.parent.mkdir(exist_ok=True)
    table.to_csv(path, sep="\t", index=False)
    return path


def flr_by_threshold(audit):
    return {row.min_probability: (row.n_sites, row.flr) for row in audit.tables["localization"].itertuples()}


@pytest.fixture
def folder(tmp_path):
    """MaxQuant's, with a table of proteins and two of sites."""
    groups, sheet, _ = simulate.transfer_study(300)
    sites = simulate.site_study(800).sites
    saved(groups, tmp_path / "txt/proteinGroups.txt")
    saved(sites.assign(Protein=groups["Protein IDs"][0]), tmp_path / "txt" / PHOSPHO)
    saved(sites[:50].assign(Protein=groups["Protein IDs"][0]), tmp_path / "txt/Oxidation (M)Sites.txt")
    saved(sheet[["sample", "condition"]], tmp_path / "sheet.tsv")
    return tmp_path / "txt"


def test_the_flr_is_the_mean_chance_of_another_residue(write):
    path = write("""
        Proteins | Positions within proteins | Localization prob | PEP | Reverse | Potential contaminant
        P1 | 5 | 1 | 0.001 | |
        P1 | 9 | 0.75 | 0.002 | |
        P2;P3 | 7;8 | 0.5 | 0.003 | |
        CON__P4 | 7 | 0.1 | 0.001 | | +
        REV__P5 | 7 | 0.2 | 0.01 | + |
    """)
    audit = fdrkit.audit(fdrkit.read(path))
    assert flr_by_threshold(audit) == {0: (3, 0.25), 0.5: (3, 0.25), 0.75: (2, 0.125), 0.9: (1, 0), 0.99: (1, 0)}
    assert audit.tables["summary"][["unit", "n_listed", "fdr", "evidence"]].iloc[0].tolist() == [
        "site",
        3,
        pytest.approx(1 / 3),
        "decoys",
    ]


@pytest.mark.parametrize("seed", range(3))
def test_calibrated_probabilities_give_the_true_flr(seed):
    sites, _, is_misplaced = simulate.site_study(5000, 2, seed)
    for row in diagnostics.localization(fdrkit.read(sites)["site"]).itertuples():
        is_counted = (sites["Reverse"] == "") & (sites["Localization prob"] >= row.min_probability)
        assert row.n_sites == is_counted.sum()
        assert abs(is_misplaced[is_counted].mean() - row.flr) < 3.5 * np.sqrt(row.flr / row.n_sites)


def test_without_decoys_the_fdr_is_the_mean_pep():
    sites = simulate.site_study(500).sites.query("Reverse == ''")
    assert fdrkit.audit(fdrkit.read(sites)).tables["summary"]["fdr"].item() == pytest.approx(sites["PEP"].mean(), 1e-4)


def test_the_filter_holds_both_limits_and_its_output_is_ready(folder, tmp_path):
    options = ["-p", "min_localization", 0.9, "-p", "alpha", 0.005]
    run("filter", folder, "--level", "site", "--out", tmp_path / "kept.txt", *options)
    kept, ids = pd.read_csv(tmp_path / "kept.txt", sep="\t"), fdrkit.read(folder / PHOSPHO)["site"]
    passing = ids.table.query("not is_decoy and q <= 0.005 and localization >= 0.9")
    assert sorted(kept["PEP"]) == sorted(passing["pep"])
    assert 0 < len(kept) < (ids["localization"][~ids.is_decoy] >= 0.9).sum()
    again = fdrkit.audit(fdrkit.read(tmp_path / "kept.txt"), 0.005).tables["summary"].iloc[0]
    assert (again["recommendation"], again["n_passing"]) == ("READY", len(kept))


def test_a_folder_has_its_main_modification_as_a_level(folder):
    audit = fdrkit.audit(fdrkit.read(folder))
    assert audit.lists["site"].provenance == (PHOSPHO,)
    assert [level.unit for level in audit.summaries[next(iter(audit.mains))].levels] == ["site", "protein"]
    assert audit.tables["summary"]["unit"].item() == "protein"


def test_several_modifications_are_not_guessed_between(folder):
    (folder / "GlyGly (K)Sites.txt").write_bytes((folder / PHOSPHO).read_bytes())
    assert "site" not in fdrkit.read(folder)
    with pytest.raises(fdrkit.InputError, match="several tables of sites"):
        fdrkit.study(folder, study_level="site")


def test_an_empty_site_table_does_not_stop_the_folder(folder):
    (folder / PHOSPHO).write_text((folder / PHOSPHO).read_text().partition("\n")[0] + "\n")
    assert says(fdrkit.audit(fdrkit.read(folder)).warnings, "notes.sites.unreadable")


def test_the_level_needs_a_table_of_its_own(folder):
    with pytest.raises(fdrkit.InputError, match="table of sites"):
        fdrkit.accepted(fdrkit.read(folder / "proteinGroups.txt"), "site")
    with pytest.raises(fdrkit.InputError, match="table of sites"):
        fdrkit.study(folder / "proteinGroups.txt", study_level="site")
    with pytest.raises(fdrkit.InputError, match="table of proteins"):
        fdrkit.accepted(fdrkit.read(folder / PHOSPHO), "protein")


def test_a_study_tests_the_passing_sites_where_they_are_localised(folder, tmp_path):
    study = fdrkit.study(folder, tmp_path / "sheet.tsv", study_level="site")
    sites, data = pd.read_csv(folder / PHOSPHO, sep="\t"), study.test.data
    sites.index = sites["Proteins"] + "/" + sites["Positions within proteins"].astype(str)
    assert set(data.ids) == set(fdrkit.accepted(fdrkit.read(folder), "site")["id"])
    sites = sites.loc[data.ids]
    assert (~np.isnan(data.values) == (sites.filter(like="Localization prob s") >= 0.75)).all(axis=None)
    names = sites["Gene names"] + " " + sites["Amino acid"] + sites["Positions within proteins"].astype(str)
    assert dict(study.tables["comparisons"][["id", "name"]].to_numpy()) == names.to_dict()
    assert list(study.filtered.tables) == [PHOSPHO]
    assert fdrkit.study(folder, tmp_path / "sheet.tsv").test.data.unit == "protein"


def test_a_report_of_sites_says_what_it_rests_on_and_verifies(folder, tmp_path, monkeypatch):
    given = {"inputs": str(folder), "samples": str(tmp_path / "sheet.tsv"), "output_dir": str(tmp_path / "report")}
    assert said("sites.title").search(shown_by("sites", monkeypatch, **given))
    remarks = manifest(tmp_path / "report")["summary_remarks"]
    assert says(remarks, "summary.sites.flr_filtered", least="0.75")
    assert says(remarks, "summary.sites.not_adjusted")
    assert verify(tmp_path / "report", tmp_path).conclusion == "Verified."


def quantities(n=40):
    return pd.DataFrame(2 ** np.random.default_rng(0).normal(22, 0.3, (n, 6)), columns=RUNS)


def combined_sites():
    table = pd.DataFrame({"Index": [f"P{n}_S{n + 1}" for n in range(40)], "Gene": "G", "Peptide": "AAsK;AAsKR"})
    table = table.assign(Protein=[f"{'contam_' * (n == 1)}sp|P{n}|X_HUMAN" for n in range(40)])
    table["Best Localization Probability"] = [0.5, *[0.9] * 39]
    table[[f"{name} Localization Probability" for name in RUNS]] = 0.9
    table.loc[2, "b Localization Probability"] = 0.6
    return table.join(quantities().add_suffix(" Intensity"))


def test_fragpipes_combined_sites_have_no_fdr(tmp_path):
    study = fdrkit.study(saved(combined_sites(), tmp_path / "combined_site_STY_79.9663.tsv"), SHEET)
    assert study.audit.recommendation == "UNKNOWN"
    assert study.tables["error_after_filter"]["basis"].isna().all()
    assert flr_by_threshold(study.audit)[0.75] == (38, pytest.approx(0.1))
    assert (len(study.test.data.ids), study.test.data.labels[0]) == (38, "G S3")
    assert np.argwhere(np.isnan(study.test.data.values)).tolist() == [[0, 1]]


def test_the_filter_gives_such_sites_no_fdr_either(tmp_path):
    run("filter", saved(combined_sites(), tmp_path / "sites.tsv"), "--out", tmp_path / "kept.tsv")
    audit = fdrkit.audit(fdrkit.read(tmp_path / "kept.tsv"))
    assert (audit.recommendation, audit.tables["summary"]["n_listed"].item()) == ("UNKNOWN", 39)
    assert audit.tables["reporting_checklist"].set_index("item")["value"]["count"] == "missing"
    assert [one.level for one in audit.lists["site"].filters] == ["protein"]


def test_fragpipes_sites_follow_the_proteins_of_a_study(write, tmp_path):
    write(
        "Spectrum | Peptide | Protein | Probability\na.1.1.2 | AASK | P0 | 0.999\na.2.2.2 | CCK | P1 | 0.998", "psm.tsv"
    )
    saved(combined_sites().assign(Protein=[f"P{n}" for n in range(40)]), tmp_path / "combined_site_STY_79.9663.tsv")
    assert dict(fdrkit.study(tmp_path).filtered.counts().to_numpy())["combined_site_STY_79.9663.tsv"] == 2


def test_of_tmt_integrators_tables_only_single_sites_are_sites(tmp_path):
    table = pd.DataFrame({"Index": [f"P{n}_T7" for n in range(40)], "Gene": "G", "ProteinID": "P", "Peptide": "AAtK"})
    table = table.assign(MaxPepProb=[0.2, *[0.9995] * 39], ReferenceIntensity=1e4).join(quantities())
    for name in ("abundance_single-site_MD.tsv", "ratio_single-site_MD.tsv"):
        saved(table, tmp_path / "tmt-report" / name)
    several = saved(table.assign(Index="P_3_9_2_1_T7"), tmp_path / "tmt-report/abundance_multi-site_MD.tsv")
    study = fdrkit.study(tmp_path, SHEET)
    assert study.audit.lists["site"].provenance == ("abundance_single-site_MD.tsv",)
    assert study.tables["localization"].empty
    assert (study.test.data.unit, list(study.test.data.labels)) == ("site", ["G T7"] * 39)
    saved(table.drop(columns="Peptide").assign(Index=range(40)), tmp_path / "tmt-report/abundance_protein_MD.tsv")
    assert fdrkit.study(tmp_path, SHEET).test.data.unit == "protein"
    assert fdrkit.study(tmp_path, SHEET, study_level="site").test.data.unit == "site"
    with pytest.raises(fdrkit.InputError, match="TMT quantities"):
        fdrkit.read(several)


def test_spectronauts_report_has_each_site_once(tmp_path):
    rows = (
        quantities().reset_index(names="PTM.SiteLocation").melt("PTM.SiteLocation", RUNS, "R.FileName", "PTM.Quantity")
    )
    rows = rows.assign(**{"PG.ProteinGroups": "P1", "PTM.ProteinId": "P1", "PG.Genes": "G", "PTM.SiteAA": "S"})
    rows = rows.assign(
        **{"PTM.ModificationTitle": "Phospho (STY)", "PTM.SiteProbability": 0.9, "PTM.CollapseKey": "M1"}
    )
    rows.loc[rows["PTM.SiteLocation"] == 0, "PTM.SiteProbability"] = 0.3
    rows.loc[1, "PTM.SiteProbability"] = 0.5
    doubly = rows[2:4].assign(**{"PTM.CollapseKey": "M2", "PTM.SiteProbability": [0.9, 0.2]})
    fixed = rows[:9].assign(**{"PTM.ModificationTitle": "Carbamidomethyl (C)", "PTM.SiteAA": "C"})
    path = saved(pd.concat([rows, doubly, fixed]), tmp_path / "sites.tsv")
    study = fdrkit.study(path, SHEET, normalize="none")
    assert flr_by_threshold(study.audit)[0] == (40, pytest.approx((39 * 0.1 + 0.7) / 40))
    first_run = dict(zip(study.test.data.labels, study.test.data.values[:, 0], strict=True))
    expected = np.log2(quantities()["a"])
    assert [first_run[f"G S{n}"] for n in (1, 2, 3)] == pytest.approx(
        [np.nan, expected[2] + 1, expected[3]], nan_ok=True
    )
    assert study.filtered.counts()["n_kept"].item() == 39 * 6 + 2


@pytest.mark.parametrize(
    ("name", "counts", "whole", "localised"),
    [
        ("phospho_excerpt.txt", (32, 1), (32, 0.131), (26, 0.0345)),
        ("Oxidation (M)Sites.txt.gz", (314, 2), (314, 0.0193), (302, 0.0037)),
    ],
)
def test_real_tables(data, name, counts, whole, localised):
    audit = fdrkit.audit(fdrkit.read(data.parent / "experiments/sites" / name))
    assert (audit.lists["site"].n_target, audit.lists["site"].n_decoy) == counts
    assert flr_by_threshold(audit)[0] == pytest.approx(whole, abs=5e-4)
    assert flr_by_threshold(audit)[0.75] == pytest.approx(localised, abs=5e-5)

"""Real files against the numbers that other programs gave."""

import shutil

import numpy as np
import pandas as pd
import pytest
from helpers import assert_matches, counts, says

import fdrkit

MOKAPOT_TABLES = """bh_elasticity bh_headline elasticity equal_chance_bands equal_chance_pooled headline local_tail
p_calibration_ecdf p_calibration_summary pep_IPE pep_decoy_sanity pep_reliability_bins pep_reliability_tdc pi0_storey
pi0_storey_summary run_jaccard_by_peptide stability sumpep"""


@pytest.fixture(scope="module")
def prest(mokapot_pair):
    return fdrkit.audit(fdrkit.read(mokapot_pair))


def test_expected_counts(data):
    for row in pd.read_csv(data / "expected.csv").itertuples():
        ids = fdrkit.read([data / name for name in row.file.split()], exclude_contaminants=False)[row.list]
        assert counts(ids, row.alpha) == (row.n_target, row.n_decoy, row.T_alpha, row.D_alpha), row


@pytest.mark.parametrize("name", MOKAPOT_TABLES.split())
def test_mokapot_table(prest, reference, name):
    expected = pd.read_csv(reference / "diagfdr" / "mokapot_prest" / f"{name}.csv")
    assert_matches(prest.rows(name.removesuffix("_by_peptide"), "psm"), expected, ignore=["bin"])


def test_diann_tables(data, reference):
    audit = fdrkit.audit(fdrkit.read(data / "diann/msmu_2x_decoys.report.parquet"))
    for name, keys in (("stability", ["list", "alpha"]), ("scope", ["label1", "label2", "alpha"])):
        expected = pd.read_csv(reference / "diagfdr" / f"diann_msmu_{name}.csv")
        assert_matches(expected[keys].merge(audit.tables[name], on=keys), expected)
    assert audit.rows("run_union", "run_precursor").iloc[-1]["n_rejected_globally"] == 985 - 966


def test_maxquant_rows(data, reference):
    expected = pd.read_csv(reference / "diagfdr/maxquant_ms2rescore_sample.csv", dtype={"id": str})
    table = fdrkit.read(data / "maxquant/ms2rescore_sample.msms.txt", exclude_contaminants=False)["psm"].table
    assert_matches(table, expected, ignore=["q"])
    untied = ~expected["score"].duplicated(keep=False)
    assert np.isclose(table["q"], expected["q"])[untied].mean() > 0.95


def test_recomputed_q_accepts_what_openms_does(data):
    ours = fdrkit.read(data / "openms/FalseDiscoveryRate_OMSSA.idXML", add_decoy=0)["psm"]
    theirs = fdrkit.read(data / "openms/FalseDiscoveryRate_output_1.idXML")["psm"]
    assert counts(ours, 0.01)[2] == counts(theirs, 0.01)[2]


def test_pi0_estimators(data, reference, prest):
    tables = {f"mokapot_prest_{subset}": rows for subset, rows in prest.tables["pi0_estimators"].groupby("subset")}
    for name in ("LFQRatio2", "LFQRatio25"):
        tables[name] = fdrkit.audit(fdrkit.read(data / "pvalues" / f"{name}.csv")).tables["pi0_estimators"]
    for name, expected in pd.read_csv(reference / "pi0/estimators.csv", index_col="input").iterrows():
        assert len(tables[name]) == 8
        for row in tables[name].itertuples():
            tolerance = {"abs": 0.005} if row.method in ("st.spline", "langaas", "slim") else {"rel": 1e-8}
            assert row.pi0 == pytest.approx(expected[row.method], **tolerance), (name, row.method)


def test_fdrbench_proteins(data, reference):
    expected = pd.read_csv(reference / "entrapment/fdrbench_protein.csv")
    audit = fdrkit.audit(fdrkit.read(data / "entrapment/fdrbench_protein_input.tsv.gz", r=1))
    assert_matches(expected[["alpha"]].merge(audit.tables["entrapment"]), expected)
    assert audit.verdict == "ALERT"


def test_mokapot_entrapment(prest, reference):
    expected = pd.read_csv(reference / "entrapment/mokapot_prest.csv")
    table = expected[["alpha"]].merge(prest.rows("entrapment", "psm"))
    assert_matches(table, expected)
    assert table[["combined_fdp", "paired_fdp"]].isna().all(axis=None)
    at_one = table[table["alpha"] == 0.01].iloc[0]
    assert (at_one["lower_bound_lo"], at_one["lower_bound_hi"]) == pytest.approx((0.010, 0.037), abs=0.002)
    assert prest.rows("entrapment_peptides", "psm")["n_hits"].iloc[0] == 185


def test_a_borderline_verdict_does_not_depend_on_the_seed(prest):
    checks = (fdrkit.diagnostics.checks(prest.lists["psm"], seed=seed) for seed in range(10))
    rows = (table.set_index("check").loc["entrapment"] for table in checks)
    assert {(row["outcome"], row["caution"]) for row in rows} == {("not_evaluable", True)}
    assert (prest.verdict, prest.caution) == ("NO_ALERT", True)


def test_which_real_files_alert(data):
    alerts, refused = {}, {}
    for path in sorted(data.glob("*/*")):
        try:
            checks = (audit := fdrkit.audit(fdrkit.read(path))).rows("checks", *audit.claims)
        except fdrkit.InputError as error:
            refused[path.name] = str(error)
            continue
        if found := sorted(set(checks["check"][checks["outcome"] == "alert"])):
            alerts[path.name] = found
    assert alerts == {
        "fdrbench_protein_input.tsv.gz": ["entrapment"],
        "xtandem_55merge_1.1.mzid.gz": ["equal_chance"],
        "PXD001077_ms2rescore.pout.gz": ["equal_chance"],
    }
    assert "mixture_pep" in refused["mascot_xlink_1.3.mzid"]
    assert "score_col" in refused["galaxyp_defaultdirection.pin"]
    assert "decoys only" in refused["prest.sage.ms2rescore.mokapot.decoy.psms.txt.gz"]


@pytest.mark.parametrize(
    ("file", "tool"),
    [
        ("diann/phrp_2.0_hela.report.parquet", "diann"),
        ("diann/proteobench_1.9beta.report.tsv.gz", "diann"),
        ("spectronaut/alphapeptstats.tsv", "spectronaut"),
        ("alphadia/proteobench_1.7.2.precursors.tsv.gz", "alphadia"),
        ("maxquant/qpx.evidence.txt", "maxquant"),
        ("crux/percolator.target.psms.txt", "percolator"),
        ("sage/psm_utils.results.sage.parquet", "sage"),
        ("fragpipe/prest_A1.psm.tsv", "fragpipe"),
        ("mzid/xtandem_55merge_1.1.mzid.gz", "mzidentml"),
        ("pepxml/msfragger_3.5.pepxml", "pepxml"),
        ("openms/MzTabExporter_2_input.idXML.gz", "openms"),
    ],
)
def test_recognised_by_content_alone(data, tmp_path, file, tool):
    assert {ids.tool for ids in fdrkit.read(shutil.copyfile(data / file, tmp_path / "export.txt")).values()} == {tool}


def test_pin_is_ranked_by_a_feature(data):
    ids = fdrkit.read(data / "percolator/galaxyp_defaultdirection.pin", score_col="Xcorr")["psm"]
    assert ids.q_recomputed
    assert ids.dropped["DefaultDirection line"] == 1
    assert ids["id"].is_unique


def test_r_from_a_labelled_fasta(data, mokapot_pair):
    fasta = data / "entrapment/prest_iprg2016_with_labels.fasta"
    lists = fdrkit.levels.with_levels(fdrkit.read(mokapot_pair, entrapment_fasta=fasta))
    assert lists["protein_derived"].entrapment.r == pytest.approx(1000 / 383)
    assert lists["psm"]["is_entrapment"].sum() == 7770


def test_a_pair_file_that_misses_partners_withholds_the_paired_estimate(data):
    folder = data / "entrapment"
    lists = fdrkit.read(
        folder / "proteobench_diann_subset.report.parquet", pairs=folder / "proteobench_mapping_subset.txt", r=1
    )
    audit = fdrkit.audit(lists)
    assert audit.rows("entrapment", "run_precursor")["paired_fdp"].isna().all()
    assert says(audit.warnings, "notes.entrapment.broken_pairs")

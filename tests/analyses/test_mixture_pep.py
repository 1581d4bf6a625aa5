import re

import numpy as np
import pandas as pd
import pytest
from helpers import Page, manifest, run, says
from lxml import etree
from scipy import stats

import fdrkit
from fdrkit import InputError, simulate
from fdrkit.core.messages import number_of, say
from fdrkit.diagnostics import decoy_pep, fit_mixture
from fdrkit.files.idxml_peps import with_peps


def scores(n=5000, seed=0):
    rng = np.random.default_rng(seed)
    return np.where(rng.random(n) < 0.7, rng.gumbel(1, 0.7, n), rng.normal(6, 1.5, n))


def test_peps_are_close_to_the_truth():
    x = scores(100_000)
    wrong = 0.7 * stats.gumbel_r.pdf(x, 1, 0.7)
    fit = fit_mixture(x)
    assert np.abs(fit.model.pep(x) - wrong / (wrong + 0.3 * stats.norm.pdf(x, 6, 1.5))).mean() <= 0.003
    assert (fit.quality, fit.converged) == ("good", True)
    assert np.diff([likelihood for _, likelihood in fit.steps]).min() > -1e-9


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("family", ["Gumbel", "Gauss"])
def test_peps_lie_in_range_and_never_rise(seed, family):
    rng = np.random.default_rng(seed)
    x = np.concatenate(
        [rng.normal(0, rng.uniform(0.3, 2), 800), rng.normal(7, rng.uniform(0.3, 3), rng.integers(200, 5000))]
    )
    model = fit_mixture(x.round(seed % 3), incorrectly_assigned=family, outlier_handling="none").model
    pep = model.pep(np.concatenate([[-1e9], np.linspace(-50, 50, 5001), [1e9]]))
    assert model.right_mean > model.wrong_location
    assert 1 >= pep[0] > 0.5 > pep[-1] >= 0
    assert (np.diff(pep) <= 0).all()


@pytest.mark.parametrize(
    ("x", "cause"),
    [
        ([1, 2] * 500, "2 distinct"),
        ([1, 2, 3], "3 usable"),
        (np.random.default_rng(0).gumbel(size=5000), "one population"),
        (np.random.default_rng(0).normal(size=5000), "one population"),
    ],
)
def test_what_cannot_be_fitted_says_why(x, cause):
    with pytest.raises(InputError, match=cause):
        fdrkit.estimate_peps(pd.DataFrame({"score": x}))


def test_a_wrong_model_is_called_poor():
    rng = np.random.default_rng(0)
    assert fit_mixture(np.concatenate([rng.normal(centre, 0.5, 3000) for centre in (0, 4, 8)])).quality == "poor"


def test_the_wrong_family_is_noticed_even_where_the_histogram_fits():
    rng = np.random.default_rng(0)
    hits = pd.DataFrame({"score": np.concatenate([rng.normal(1, 1, 14_000), rng.normal(4, 1.5, 6000)])})
    estimate = fdrkit.estimate_peps(hits)
    assert estimate.tables["mixture_fit"]["quality"][0] == "poor"
    assert says(estimate.warnings[0], "notes.mixture.rival")
    assert fdrkit.estimate_peps(hits, incorrectly_assigned="Gauss").tables["mixture_fit"]["quality"][0] == "good"


@pytest.mark.parametrize(
    ("handling", "fitted"),
    [
        ("ignore_iqr_outliers", 1000),
        ("set_iqr_to_closest_valid", 1001),
        ("ignore_extreme_percentiles", 981),
        ("none", 1001),
    ],
)
def test_outlier_handling(handling, fitted):
    assert fit_mixture([*scores(1000), 40], outlier_handling=handling).n_fitted == fitted


def test_a_charge_with_three_hits():
    hits = pd.DataFrame({"score": scores(), "charge": ["5"] * 3 + ["2"] * 4997})
    with pytest.raises(InputError, match=r"charge 5.*ignore_bad_data"):
        fdrkit.estimate_peps(hits, split_charge=True)
    estimate = fdrkit.estimate_peps(hits, split_charge=True, ignore_bad_data=True)
    assert list(estimate.tables["mixture_pep"]["pep"].isna()) == [True] * 3 + [False] * 4997
    assert says(estimate.warnings[0], "notes.mixture.unfitted")


def test_e_values_of_zero_stay_finite_and_out_of_the_fit():
    table = pd.DataFrame({"id": range(5000), "evalue": np.append(0, 10 ** -scores()[1:])})
    estimate = fdrkit.estimate_peps(fdrkit.read_scores(table, score_col="evalue"), outlier_handling="none")
    by_hit = estimate.tables["mixture_pep"]
    assert by_hit["score"].idxmax() == 0
    assert by_hit["pep"][0] == by_hit["pep"].min()
    assert estimate.tables["mixture_fit"]["n_fitted"][0] == 4999


def test_decoy_pep_is_near_the_truth_even_if_a_decoy_is_best():
    search = simulate.search(50_000)
    search.loc[search["score"].idxmax(), "is_decoy"] = True
    pep = decoy_pep(search["score"], search["is_decoy"])
    assert np.abs(pep - search["pep"]).mean() < 0.02
    assert (np.diff(pep[np.argsort(search["score"])]) <= 0).all()


def test_comparison_of_three_kinds_of_pep(tmp_path):
    hits = fdrkit.read_scores(simulate.write(simulate.search(), "mokapot", tmp_path))
    table = fdrkit.estimate_peps(hits, incorrectly_assigned="Gauss").tables["pep_comparison"]
    table = table.query("alpha == 0.05").set_index("source")
    assert list(table["FDR_hat"][["tool", "mixture_targets", "decoy"]]) == pytest.approx([0.05] * 3, abs=0.02)


@pytest.mark.parametrize(
    ("engine", "higher", "parameter"),
    [
        ("XTandem", True, "E-Value"),
        ("Mascot", True, "expect"),
        ("Comet", True, "MS:1002257"),
        ("MS-GF+", True, "MS:1002053"),
        ("OMSSA", False, ""),
        ("MyriMatch", True, ""),
    ],
)
def test_each_engine_gives_its_own_score(tmp_path, engine, higher, parameter):
    value = 0.001 if engine == "OMSSA" else 3 if engine == "MyriMatch" else 55
    extra = f'<UserParam name="{parameter}" value="0.001"/>' * bool(parameter)
    (tmp_path / "a").write_text(
        f'<IdXML><IdentificationRun search_engine="{engine}">'
        f'<PeptideIdentification score_type="s" higher_score_better="{higher}">'
        f'<PeptideHit score="{value}">{extra}</PeptideHit></PeptideIdentification></IdentificationRun></IdXML>'
    )
    assert list(fdrkit.read_scores(tmp_path / "a")["score"]) == pytest.approx([3])


def test_top_hits_only_and_mascot_scores_of_zero(data):
    hits = fdrkit.read_scores(data / "openms/MzTabExporter_2_input.idXML.gz")
    estimate = fdrkit.estimate_peps(hits, top_hits_only=True, outlier_handling="none")
    assert (estimate.tables["mixture_fit"]["n_fitted"][0], estimate.tables["mixture_pep"]["pep"].notna().sum()) == (
        1551,
        1642,
    )
    mascot = fdrkit.read_scores(data / "openms/IDPosteriorErrorProbability_Mascot_input2.idXML")
    assert fdrkit.estimate_peps(mascot).tables["mixture_fit"]["n_fitted"][0] == len(mascot) - 1


@pytest.mark.parametrize("prob_correct", [False, True])
def test_pep_idxml_keeps_everything_else(tmp_path, prob_correct):
    (path,) = simulate.write(simulate.search(300), "openms", tmp_path)
    path.write_text(path.read_text().replace("<IdXML", "<?note a?><!-- kept --><IdXML"))
    pep = np.linspace(0, 1, 300)
    document = etree.fromstring(with_peps(path, pep, prob_correct)).getroottree()
    assert [float(hit.get("score")) for hit in document.iter("PeptideHit")] == list(1 - pep if prob_correct else pep)
    for identification in document.iter("PeptideIdentification"):
        assert identification.get("score_type") == (
            "Posterior Probability" if prob_correct else "Posterior Error Probability"
        )
        identification.attrib.update({"score_type": "OMSSA", "higher_score_better": "false"})
        old = identification[0].find("UserParam[@name='OMSSA_score']")
        identification[0].set("score", old.get("value"))
        identification[0].remove(old)
    restored, original = (re.sub(rb">\s+<", b"><", etree.tostring(tree)) for tree in (document, etree.parse(path)))
    assert restored == original


def test_bad_data_with_and_without_ignore_bad_data(data, tmp_path):
    path = data / "openms/IDPosteriorErrorProbability_bad_data.idXML"
    arguments = ["audit", path, "--notebook", "mixture_pep", "--out", tmp_path / "out"]
    assert "ignore_bad_data" in run(*arguments, expect=2).stderr
    assert says(run(*arguments, "-p", "ignore_bad_data", "True").stderr, "notes.mixture.unfitted")
    assert etree.tostring(etree.parse(tmp_path / "out/pep.idXML")) == etree.tostring(etree.parse(path))
    assert "Verified" in run("verify", tmp_path / "out", "--inputs", path.parent).stdout


@pytest.mark.parametrize("family", ["Gumbel", "Gauss"])
def test_auto_finds_the_family_and_a_kernel_follows_skewed_right_matches(family):
    rng = np.random.default_rng(0)
    wrong = rng.gumbel(1, 0.7, 14_000) if family == "Gumbel" else rng.normal(1, 1, 14_000)
    scores = np.concatenate([wrong, 2.5 + rng.gamma(3, 2, 6000)])
    gaussian, kernel = (
        fit_mixture(scores, incorrectly_assigned="auto", correctly_assigned=kind) for kind in ("Gauss", "kernel")
    )
    assert gaussian.model.family == kernel.model.family == family
    assert kernel.misfit < gaussian.misfit
    assert kernel.model.wrong_share == pytest.approx(0.7, abs=0.025)
    assert (np.diff(kernel.model.pep(np.sort(scores))) <= 0).all()


def test_a_model_that_the_decoys_refute_fails_on_alert_and_names_a_better_one(more_data, tmp_path):
    path = more_data / "searches/yeast_sequest.parquet"
    run("audit", path, "--notebook", "mixture_pep", "--to", "html", "--out", tmp_path, "--fail-on-alert", expect=3)
    text = Page(tmp_path / "report.html").text
    assert all(words in text for words in (say("summary.mixture.unreliable"), "-p incorrectly_assigned Gauss"))
    assert fdrkit.estimate_peps(fdrkit.read_scores(path), incorrectly_assigned="auto").verdict == "NO_ALERT"


def test_without_decoys_a_good_fit_is_not_taken_for_a_sound_list():
    estimate = fdrkit.estimate_peps(pd.DataFrame({"score": scores()}))
    assert ([fit.quality for fit in estimate.fits.values()], estimate.verdict) == (["good"], "NOT_EVALUABLE")
    assert estimate.against_decoys is None


def test_a_fit_that_accepts_nothing_says_so_first(mokapot_pair, tmp_path):
    hits = fdrkit.read_scores(mokapot_pair)
    table = pd.DataFrame({"id": hits["id"], "score": hits["score"]})[~hits.is_decoy]
    table.to_csv(tmp_path / "scores.csv", index=False)
    words = ["audit", "scores.csv", "--notebook", "mixture_pep", "--to", "csv", "-p", "correctly_assigned", "kernel"]
    run(*words, cwd=tmp_path)
    used, by_auto = pd.read_csv(tmp_path / "fdrkit-report/tables/mixture_choices.csv")["T_alpha"]
    record = manifest(tmp_path / "fdrkit-report")
    assert (used, by_auto > 10_000) == (0, True)
    assert record["summary"][0].endswith(say("summary.mixture.accepted", hits=number_of(0, "hit")))
    given = "-p correctly_assigned kernel --notebook mixture_pep --to csv"
    assert " ".join(record["next_command"]) == f"fdrkit audit scores.csv -p incorrectly_assigned auto {given}"

"""Each diagnostic against its definition, counted row by row, or against the numbers that R gave."""

import numpy as np
import pandas as pd
import pytest
from helpers import as_list
from scipy import stats

import fdrkit
from fdrkit import diagnostics as d
from fdrkit import simulate
from fdrkit.diagnostics.headline import flags

ROWS = simulate.search(12_000, "sound_entrapment")
IDS = as_list(ROWS)
TARGETS, DECOYS = (ROWS[ROWS["is_decoy"] == label] for label in (False, True))
K = np.arange(1, 2001)
P = pd.DataFrame({"p": (K * 0.6180339887 % 1) ** np.where(K % 4 == 0, 6, 1.15)}).pipe(lambda p: p / p.max())
# qvalue 2.30.0: pi0est by smoother and by bootstrap. limma 3.54.1: propTrueNull by hist, and convest.
PI0_BY_R = dict(
    zip(("st.spline", "st.boot", "histo", "langaas"), [0.695643468, 0.713333333, 0.713333333, 0.702011178], strict=True)
)


def test_stability():
    row = d.stability(IDS, [0.02]).iloc[0]
    t, n = ((rows["q"] <= 0.02).sum() for rows in (TARGETS, DECOYS))
    k = np.ceil(2 * np.sqrt(n))
    expected = {"T_alpha": t, "D_alpha": n, "CV_hat": n**-0.5, "FDR_hat": n / t, "FDR_minus1": (n - 1) / t}
    expected |= {"FDR_plusK": (n + 10) / t, "FDR_minus2sqrtD": (n - k) / t, "FDR_plus2sqrtD": (n + k) / t}
    assert row[list(expected)].to_dict() == pytest.approx(expected)


def test_the_window_past_the_threshold():
    window = ROWS[ROWS["q"].between(0.05, 0.06, "right")]["is_decoy"]
    row = d.local_tail(IDS, [0.05]).iloc[0]
    assert list(row[["n_win", "D_alpha_win", "decoy_frac_win"]]) == [len(window), window.sum(), window.mean()]
    assert d.elasticity(IDS, [0.05])["jaccard"].item() == (TARGETS["q"] <= 0.05).sum() / (TARGETS["q"] <= 0.06).sum()


def test_the_decoy_share_of_the_tail():
    tail = ROWS[ROWS["q"].between(0.1, 0.2, "right")]["is_decoy"]
    test = stats.binomtest(int(tail.sum()), len(tail))
    row = d.equal_chance_pooled(IDS, [0, 0.1, 0.2, 1], (0.1, 0.2)).iloc[0]
    found = row[["pi_D_hat", "effect_abs", "p_value_binom", "ci95_lo", "ci95_hi"]]
    assert list(found) == pytest.approx(
        [tail.mean(), abs(tail.mean() - 0.5), test.pvalue, *test.proportion_ci(method="wilson")], 1e-4
    )


def test_pep_calibration():
    bins = ROWS.groupby(np.ceil(ROWS["pep"] * 20)).agg(pep=("pep", "mean"), share=("is_decoy", "mean"), n=("q", "size"))
    bins = bins.query("n >= 200 and pep <= 0.5")
    own = TARGETS[TARGETS["pep"] < 0.5].groupby(TARGETS["pep"] // 0.05)["pep"].agg(["mean", "size"])
    own = own.assign(rate=DECOYS.groupby(DECOYS["pep"] // 0.05).size() / own["size"]).fillna(0).query("size >= 200")
    expected = [np.average(abs(bins["pep"] - bins["share"]), weights=bins["n"])]
    expected += [np.average(abs(own["mean"] - own["rate"]), weights=own["size"])]
    assert list(d.pep_IPE(IDS, 0.05, 200, 0.5, 0).iloc[0]) == pytest.approx(expected)
    assert d.sumpep(IDS, [0.01])["sum_PEP"].item() == pytest.approx(TARGETS.query("q <= 0.01")["pep"].sum())
    assert d.pep_decoy_sanity(IDS, [0.1])["frac_decoy_le"].item() == (DECOYS["pep"] <= 0.1).mean()


@pytest.mark.parametrize("method", PI0_BY_R)
def test_pi0_equals_r(method):
    assert d.estimate_pi0(P["p"], method) == pytest.approx(PI0_BY_R[method], abs=3e-3 if method == "langaas" else 1e-4)


def test_the_other_estimates_of_pi0():
    p, m = np.sort(P["p"]), len(P)
    slopes = [(1 - p[i]) / (m - i) for i in range(m)]
    slope = next(slopes[i] for i in range(1, m) if slopes[i] < slopes[i - 1])
    counts = np.histogram(p, 20, (0, 1))[0]
    flat = next(i for i in range(20) if counts[i] <= counts[i:].mean())
    jiang = np.mean([(p >= i / 20).mean() / (1 - i / 20) for i in range(flat - 1, 20)])
    found = [d.estimate_pi0(p, method) for method in ("pounds", "abh", "jiang")]
    assert found == pytest.approx([2 * p.mean(), min(np.floor(1 / slope + 1), m) / m, jiang])
    # SLIM reads π0 off the slope of the distribution above 0.1.
    assert d.estimate_pi0(np.append(np.linspace(0, 1, 7000), np.zeros(3000)), "slim") == pytest.approx(0.7, abs=2e-3)


def test_the_calibration_of_p_values():
    p, u = P["p"].to_numpy(), np.arange(1, 101) / 1000
    excess = (p <= u[:, None]).mean(axis=1) - u
    row = d.p_calibration_summary(P).iloc[0]
    assert list(row[["max_inflation", "auc_inflation"]]) == pytest.approx([excess.max(), np.trapezoid(excess, u) / 0.1])
    assert d.pi0_storey(P, lambdas=[0.6])["pi0_hat"].item() == pytest.approx((p > 0.6).mean() / 0.4)
    curve = d.fdr_curve(P, "pounds", t_grid=[0.01]).iloc[0]
    assert curve["FDR_hat"] == pytest.approx(2 * p.mean() * 0.01 / (p <= 0.01).mean())


@pytest.mark.parametrize("r", [1, 3])
def test_entrapment(r):
    accepted = TARGETS[TARGETS["q"] <= 0.05]["is_entrapment"]
    row = fdrkit.audit(IDS, 0.05, r=r).tables["entrapment"].query("alpha == 0.05").iloc[0]
    assert list(row[["lower_bound_fdp", "combined_fdp"]]) == pytest.approx(accepted.mean() * np.array([1, 1 + 1 / r]))


@pytest.mark.parametrize(
    ("flag", "column", "sound", "doubtful", "bad"),
    [
        ("flag_Dalpha", "D_alpha", 50, 10, 9),
        ("flag_CV", "CV_hat", 0.15, 0.3, 0.31),
        ("flag_Dwin", "D_alpha_win", 20, 5, 4),
        ("flag_IPE", "IPE", 0.05, 0.1, 0.11),
        ("flag_FDR", "FDR_hat", 0.012, 0.015, 0.0151),
        ("flag_equalchance", "effect_abs", 0.1, 0.15, 0.151),
    ],
)
def test_the_limits_of_diagfdrs_flags(flag, column, sound, doubtful, bad):
    row = dict.fromkeys(("CV_hat", "D_alpha_win", "IPE", "FDR_hat", "effect_abs"), np.nan) | {
        "n_decoy": 99,
        "D_alpha": 99,
    }
    values = (sound, sound + (doubtful - sound) / 15, doubtful, bad)
    levels = [flags(row | {column: value}, 0.01)[flag].partition("_")[0] for value in values]
    assert levels == ["OK", "CAUTION", "CAUTION", "PROBLEM"]

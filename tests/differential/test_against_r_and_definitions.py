"""limma against the numbers that R gave, and LimROTS against its definition. Both need nothing outside the clone."""

import numpy as np
import pandas as pd
import pytest

import fdrkit
from fdrkit import simulate
from fdrkit.differential import limma
from fdrkit.qvalues import bh_adjust

# limma 3.54.1: eBayes(lmFit(x, cbind(1, group, batch)), trend, robust), on the matrix of the test. The numbers are
# df.prior of the features 0 and 10, and then s2.post and the p-value of the features 0, 10, 29 and 45.
LIMMA_BY_R = {
    (False, False): [1.70604008, 1.70604008, 132.284421, 0.608682517, 12.4257032, 0.0742667771,
        0.940593675, 0.0236751375, 0.0828346096, 0.000662247913],
    (False, True): [0.317697471, 2.04339598, 174.773125, 0.589643543, 14.3152259, 0.0808245896,
        0.949013405, 0.0209668632, 0.108055694, 0.000708696331],
    (True, False): [2.00355604, 2.00355604, 125.858178, 0.634394465, 11.9050906, 0.0558609399,
        0.938968517, 0.0245579138, 0.0759384306, 0.000236339884],
    (True, True): [0.178303788, 3.92329372, 180.607596, 0.564248114, 15.8847701, 0.0667974263,
        0.949936839, 0.0144899932, 0.12887168, 0.000148752566],
}  # fmt: skip


@pytest.mark.parametrize(("trend", "robust"), LIMMA_BY_R)
def test_limma_equals_r_on_a_simulated_matrix_with_gaps_and_outliers(trend, robust):
    i, j = np.ogrid[:60, :8]
    spread = np.exp(np.cos(i * i) * 0.6 - i / 50 + 2.2 * (i % 29 == 0))
    values = np.round(18 + i / 7 + np.sin(1 + 7 * i + 3 * j * j + i * j) * spread + (j < 4) * (i % 5 == 0), 3)
    matrix = pd.DataFrame(np.where((5 * i + 3 * j) % 23 == 0, np.nan, values), columns=list("ABCDEFGH"))
    sheet = pd.DataFrame({"sample": list("ABCDEFGH"), "group": list("aaaabbbb"), "batch": list("xy") * 4})
    table = limma(matrix, sheet, "group", "~ group + batch", trend=trend, robust=robust).iloc[[0, 10, 29, 45]]
    found = [*table["df_prior"][:2], *table["s2_post"], *table["p"]]
    np.testing.assert_allclose(found, LIMMA_BY_R[trend, robust], rtol=1e-5)


def test_limrots_equals_its_definition():
    matrix, sheet = simulate.abundances(120, 10, 0.15, 0, batch_effect=0)
    rng, niter, in_first = np.random.default_rng(0), 12, np.arange(10) < 5
    bootstraps = np.hstack([rng.integers(0, 5, (2 * niter, 5)), rng.integers(5, 10, (2 * niter, 5))])
    permutations = rng.permuted(np.tile(np.arange(10), (2 * niter, 1)), axis=1)
    result = fdrkit.limrots(matrix, sheet, "condition", resamples=(bootstraps, permutations), niter=niter)

    def effect_and_error(columns, is_first, **settings):
        drawn = pd.DataFrame(matrix.to_numpy()[:, columns]).add_prefix("s")
        fit = limma(drawn, pd.DataFrame({"sample": drawn.columns, "group": np.where(is_first, "a", "b")}), **settings)
        return fit["coefficient"].abs().to_numpy(), (fit["stdev_unscaled"] * np.sqrt(fit["s2_post"])).to_numpy()

    best = result.tables["differential_optimum"].iloc[0]
    assert best["Z"] == result.tables["differential_ztable"]["Z"].max()

    def statistic(columns, is_first, **settings):
        d, s = effect_and_error(columns, is_first, **settings)
        return d / (best["a1"] + best["a2"] * s)

    plain = {"trend": False, "robust": False}
    resampled = np.array([statistic(columns, in_first, **plain) for columns in bootstraps])
    null = np.array([statistic(np.arange(10), in_first[order], **plain) for order in permutations])

    def overlaps(statistics):
        tops = np.argsort(-statistics, axis=1)[:, : int(best["k"])]
        return np.array([len({*one} & {*other}) for one, other in zip(tops[:niter], tops[niter:], strict=True)])

    z = (overlaps(resampled).mean() - overlaps(null).mean()) / overlaps(resampled).std(ddof=1)
    assert (best["R"], best["Z"]) == pytest.approx((overlaps(resampled).mean() / best["k"], z))
    table, observed = result.tables["differential"], statistic(np.arange(10), in_first)
    p = np.maximum((null.ravel() >= observed[:, None]).mean(axis=1), 1 / null.size)
    np.testing.assert_allclose(table[["statistics", "pvalue", "qvalue"]].T, [observed, p, best["pi0"] * bh_adjust(p)])

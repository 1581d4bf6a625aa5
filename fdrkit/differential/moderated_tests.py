"""limma's tests of every feature: against no change, and by TREAT against a change that is too small to matter."""

import numpy as np
import pandas as pd
from scipy import special

from fdrkit.core.codes import Floats
from fdrkit.core.counting import ratio
from fdrkit.core.qvalues import bh_adjust
from fdrkit.differential.linear import Fits
from fdrkit.differential.moderation import moderate
from fdrkit.parameters import DifferentialSettings


def moderated_tests(values: Floats, fits: Fits, settings: DifferentialSettings) -> pd.DataFrame:
    """The table `differential_limma`. TREAT needs a single tested coefficient, and is missing elsewhere."""
    abundance = row_means(values) if settings.trend else None
    moderated = moderate(fits.variance, fits.df, abundance, settings.robust)
    table = pd.DataFrame({"coefficient": fits.coefficient, "stdev_unscaled": fits.unscaled_sd})
    table = table.assign(sigma=np.sqrt(fits.variance), df_residual=fits.df, **moderated._asdict())
    error, df = fits.unscaled_sd * np.sqrt(moderated.s2_post), total_df(table)
    f = fits.group_mean_square / moderated.s2_post
    p = special.fdtrc(fits.group_df, df, f)
    treat = treat_p(fits.coefficient, error, df, settings.min_change) if np.nanmax(fits.group_df) == 1 else p * np.nan
    tests = {"t": fits.coefficient / fits.unscaled_sd / np.sqrt(moderated.s2_post), "F": f, "p": p}
    return table.assign(**tests, **{"BH.pvalue": bh_adjust(p)}, treat_p=treat, treat_q=bh_adjust(treat))


def total_df(tests: pd.DataFrame) -> Floats:
    """The residual and the prior degrees of freedom, and at most those of all the features together."""
    return np.minimum(tests["df_residual"] + tests["df_prior"], tests["df_residual"].sum()).to_numpy()


def treat_p(difference: Floats, error: Floats, df: Floats, min_change: float) -> Floats:
    """McCarthy and Smyth (2009). With a `min_change` of 0 it is the p-value of the moderated t."""
    size = np.abs(difference)
    return special.stdtr(df, (min_change - size) / error) + special.stdtr(df, -(size + min_change) / error)


def z_scores(t: Floats, df: Floats) -> Floats:
    """The standard normal values that are as extreme as these t statistics."""
    return -np.sign(t) * special.ndtri(special.stdtr(df, -np.abs(t)).clip(1e-300))


def row_means(values: Floats) -> Floats:
    return ratio(np.nansum(values, axis=1), (~np.isnan(values)).sum(axis=1))

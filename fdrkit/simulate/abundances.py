"""Simulated abundance matrices and p-values."""

import numpy as np
import pandas as pd
from scipy import special


def abundances(
    features: int = 1500,
    samples: int = 16,
    changed_share: float = 0.08,
    missing_share: float = 0.05,
    seed: int = 0,
    batch_effect: float = 0.2,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A log2 matrix and its sample sheet, with two conditions and two batches. Changed features end in `_changed`.

    `changed_share` is the share of the features that differ between the conditions. `batch_effect` is the standard
    deviation of a feature's shift between the batches. Returns the matrix of features by samples, and the sheet.
    """
    rng = np.random.default_rng(seed)
    treated, second_batch = np.arange(samples) >= samples // 2, np.arange(samples) % 2 == 1
    changed = np.arange(features) < changed_share * features
    level = rng.normal(22, 2.5, features)
    spread = 0.25 * np.exp(-(level - 22) / 12) * np.sqrt(5 / rng.chisquare(5, features))
    effect = changed * rng.choice([-1, 1], features) * rng.uniform(0.4, 2, features)
    values = level[:, None] + np.outer(effect, treated) + np.outer(rng.normal(0, batch_effect, features), second_batch)
    values += spread[:, None] * rng.normal(size=values.shape)
    values[rng.random(values.shape) < missing_share] = np.nan
    names = [f"simulated_{i + 1}" for i in range(samples)]
    ids = pd.Index([f"SIM{i + 1:05d}{'_changed' if changed[i] else ''}" for i in range(features)], name="protein")
    sheet = {
        "sample": names,
        "condition": np.where(treated, "treated", "control"),
        "batch": np.where(second_batch, "B", "A"),
    }
    return pd.DataFrame(values, ids, names), pd.DataFrame(sheet)


def p_values(tests: int = 10_000, null_share: float = 0.8, seed: int = 0) -> pd.DataFrame:
    """Two-sided p-values of z-tests.

    `null_share` is the share of them that have no effect. Returns a table of `id` and `p`.
    """
    rng = np.random.default_rng(seed)
    z = rng.normal(size=tests) + 3.5 * (rng.random(tests) >= null_share)
    return pd.DataFrame({"id": [f"simulated_{i + 1}" for i in range(tests)], "p": 2 * special.ndtr(-np.abs(z))})

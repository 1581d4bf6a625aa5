"""Whether a column of the sample sheet goes with the groups."""

import numpy as np
import pandas as pd
import pytest

from fdrkit.differential.confounding import association_p


@pytest.mark.parametrize(("counts", "p"), [((3, 0, 0, 3), 2 / 20), ((3, 1, 1, 3), 34 / 70), ((6, 0, 0, 6), 2 / 924)])
def test_two_batches_in_two_groups_get_fishers_exact_p(counts, p):
    batches, groups = np.repeat(list("aabb"), counts), np.repeat([0, 1, 0, 1], counts)
    assert association_p(pd.Series(batches), groups) == pytest.approx(p)

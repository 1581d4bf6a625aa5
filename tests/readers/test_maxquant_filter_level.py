"""What the last Q-value of proteinGroups.txt says of MaxQuant's filter."""

import pandas as pd
import pytest
from helpers import says

import fdrkit


@pytest.mark.parametrize(("last_q", "cut"), [(0.00105, None), (0.00526, None), (0.0104, "1%")])
def test_no_filter_below_the_default_is_invented(tmp_path, last_q, cut):
    names = [f"P{number:05}" for number in range(196)]
    table = pd.DataFrame({"Protein IDs": names, "Majority protein IDs": names, "Q-value": [0] * 195 + [last_q]})
    table.assign(Reverse="").to_csv(path := tmp_path / "proteinGroups.txt", sep="\t", index=False)
    audit = fdrkit.audit(fdrkit.read(path))
    assert says(audit.warnings, "notes.maxquant.own_filter", **({"cut": cut} if cut else {})) == bool(cut)
    assert {one.threshold for ids in audit.mains.values() for one in ids.filters} == {0.01}

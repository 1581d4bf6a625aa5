"""The fault cases: exports as tools really write them, each with what it must give."""

import json

import numpy as np
import pytest
from conftest import SHARED

import fdrkit

CASES = SHARED / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_bytes()) if CASES.is_dir() else {}


@pytest.mark.parametrize("name", EXPECTED)
def test_case(name):
    case, folder = EXPECTED[name], CASES / name
    options = {key: folder / value if key == "pairs" else value for key, value in case.get("options", {}).items()}
    alpha, files = options.pop("alpha", 0.01), [folder / file for file in case["files"]]
    if "error" in case:
        with pytest.raises(fdrkit.InputError, match=case["error"]):
            fdrkit.read(files, **options)
        return
    audit = fdrkit.audit(fdrkit.read(files, **options), alpha)
    row = audit.rows("headline", case["list"]).iloc[0]
    wanted = {key: case[key] for key in ("n_target", "T_alpha", "D_alpha") if key in case}
    assert {key: row[key] for key in wanted} == wanted
    if verdict := case.get("verdict"):
        assert audit.verdict != "ALERT" if verdict == "not ALERT" else audit.verdict == verdict
    if "FDR_hat" in case:
        assert case["FDR_hat"][0] <= row["FDR_hat"] <= case["FDR_hat"][1]
    if "fdp_hi_not_below" in case:
        assert np.isnan(row["fdp_hi"])
    if "check" in case:
        assert audit.findings[case["list"]][case["check"][0]].outcome == case["check"][1]

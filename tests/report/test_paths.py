"""Which paths a report may publish."""

import pytest

from fdrkit.report.paths import relative


@pytest.mark.parametrize("temporary", ["", "fdrkit-a1b2"], ids=["by itself", "in the kernel of fdrkit audit"])
def test_a_file_that_shares_only_the_temporary_folder_has_no_path(temporary, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / temporary))
    (here := tmp_path / "project" / "reports").mkdir(parents=True)
    monkeypatch.chdir(here)
    assert relative(tmp_path / "private" / "psm.tsv") is None
    assert relative(tmp_path / "project" / "data" / "psm.tsv") == "../data/psm.tsv"

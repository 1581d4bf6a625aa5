"""What earlier releases offered still works: their names and arguments, notebooks, parameter files and reports."""

import inspect
import json
import pkgutil
import zipfile
from pathlib import Path

import pytest
import yaml
from helpers import execute, manifest, run

import fdrkit
from fdrkit.readers.registry import TOOLS
from fdrkit.verify import verify
from fdrkit.verify.cross_checks import EARLIER_RELEASES

RELEASED = Path(__file__).parent / "released"
KNOWN_DIFFERENCES = yaml.safe_load((RELEASED / "known_differences.yml").read_bytes())
each_release = pytest.mark.parametrize("release", sorted(RELEASED.glob("[0-9]*")), ids=lambda path: path.name)


def released_notebooks():
    for archive in sorted(RELEASED.glob("*/notebooks.zip")):
        for path in zipfile.Path(archive).iterdir():
            # A release's notebooks for the tools have one pattern. Three of them run on a search of the full size.
            is_like_others = path.stem in TOOLS.keys() - {"diann", "maxquant", "table"}
            text, scenario = path.read_text(encoding="utf-8"), "small" if is_like_others else "sound"
            yield pytest.param(text, scenario, id=f"{archive.parent.name}-{path.stem}")


@each_release
def test_every_name_takes_the_arguments_that_it_took(release):
    for name, arguments in json.loads((release / "interface.json").read_bytes()).items():
        found = pkgutil.resolve_name(name)
        if arguments is None:
            continue
        parameters = inspect.signature(found).parameters.values()
        now = [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in parameters]
        positional = [one for one in arguments if one[1].startswith("POSITIONAL")]
        assert now[: len(positional)] == positional, name
        assert all(one in now for one in arguments), name
        assert all(one[2] is not None or one[1].startswith("VAR") for one in now if one not in arguments), name


@pytest.mark.parametrize(("notebook", "scenario"), list(released_notebooks()))
def test_its_notebooks_run_unchanged(notebook, scenario, tmp_path, monkeypatch):
    monkeypatch.setattr("fdrkit.report.document.display", lambda *_, **__: None)
    execute(notebook, output_dir=str(tmp_path), scenario=scenario, figures=False, niter=30)
    assert manifest(tmp_path)["summary"]
    assert list(tmp_path.glob("tables/*.csv"))


def assert_only_known_differences(report, findings):
    name = f"{report.parent.name}/{report.stem}"
    known = {table for one in KNOWN_DIFFERENCES if name in one["reports"] for table in one["tables"]}
    assert (findings.differences, set(findings.unconfirmed)) == ([], known)


@each_release
@pytest.mark.usefixtures("jobs_in_this_process")
def test_its_files_still_open(release, tmp_path):
    assert_only_known_differences(release / "report", verify(release / "report", release))
    run("batch", release / "parameters.yml", "--out", tmp_path, "--to", "csv")
    assert (tmp_path / "parameters/tables/headline.csv").is_file()


@pytest.mark.parametrize(
    "report", sorted(RELEASED.glob("*/simulated_*.zip")), ids=lambda path: f"{path.parent.name}-{path.stem}"
)
def test_its_simulated_reports_are_computed_again(report, tmp_path):
    findings = verify(report, tmp_path)
    assert_only_known_differences(report, findings)
    assert any("tables again and compared" in remark for remark in findings.remarks)


def test_a_released_study_keeps_its_model_though_plexes_and_pools_are_now_known():
    assert verify(RELEASED / "4/study_of_plexes.zip", RELEASED / "4").conclusion == "Verified."


def test_verify_knows_each_recorded_release():
    recorded = [manifest(path)["versions"]["fdrkit"] for path in sorted(RELEASED.glob("*/report"))]
    assert tuple(version for version in recorded if version != fdrkit.__version__) == EARLIER_RELEASES

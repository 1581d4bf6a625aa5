import json
import shutil

import pandas as pd
import pytest
from helpers import manifest, run, snapshot

import fdrkit
from fdrkit import InputError, simulate
from fdrkit.report.manifest import sha256
from fdrkit.verify import verify


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    files = simulate.write(simulate.search(3000, "sound_entrapment"), "percolator", folder / "inputs")
    run("audit", *files, "--out", folder / "report", "--to", "csv,zip", "-p", "r", "1")
    return folder


@pytest.fixture
def moved(original, tmp_path):
    return shutil.copytree(original, tmp_path / "elsewhere")


def change_a_digit(report):
    path = report / "tables/stability.csv"
    path.write_text(path.read_text().replace("psm,0.01,", "psm,0.01,1", 1))
    return path


def edit_manifest(report, change):
    record = manifest(report)
    change(record)
    (report / "manifest.json").write_text(json.dumps(record))


def test_an_untouched_report_passes_when_moved_or_zipped(moved):
    by_hand = shutil.make_archive(moved / "sent", "zip", moved, "report")
    for report in (moved / "report", moved / "report/report.zip", by_hand):
        assert "tables again and compared" in run("verify", report, "--inputs", moved / "inputs").stdout


def test_the_same_inputs_give_identical_tables(moved):
    run("audit", *sorted(moved.glob("inputs/*")), "--out", moved / "again", "--to", "csv", "-p", "r", "1")
    assert snapshot(moved / "again/tables") == snapshot(moved / "report/tables")


def test_one_changed_digit(moved):
    change_a_digit(moved / "report")
    assert "'tables/stability.csv' has changed" in run("verify", moved / "report", expect=1).stdout


def test_a_changed_digit_with_a_matching_hash_is_found_by_computing_again(moved):
    path = change_a_digit(moved / "report")
    edit_manifest(moved / "report", lambda record: record["outputs"].update({"tables/stability.csv": sha256(path)}))
    (moved / "report/report.zip").unlink()
    assert not verify(moved / "report").differences
    (difference,) = verify(moved / "report", moved / "inputs").differences
    assert "row 6, column 'T_alpha'" in difference


def test_a_swapped_input(moved):
    simulate.write(simulate.search(3000, seed=1), "percolator", moved / "inputs")
    assert (
        "is not the file that was audited"
        in run("verify", moved / "report", "--inputs", moved / "inputs", expect=1).stdout
    )


def test_a_renamed_input_is_found_by_its_hash(moved):
    (moved / "inputs/simulated.decoy.psms.txt").rename(moved / "inputs/x")
    assert not verify(moved / "report", moved / "inputs").differences


def test_missing_added_and_outside_files(moved):
    report = moved / "report"
    (report / "tables/checks.csv").rename(report / "tables/extra.csv")
    edit_manifest(report, lambda record: record["outputs"].update({"../inputs/x": "0"}))
    found = " ".join(verify(report).differences)
    assert all(
        words in found
        for words in ("checks.csv' is missing", "extra.csv' is not in the manifest", "outside the report")
    )


@pytest.mark.parametrize(
    ("name", "could_pass"),
    [
        *((name, False) for name in ("notes.txt", "cover letter.pdf", "edited/report.html", "raw/tables/a.csv")),
        *(
            (name, True)
            for name in ("report (1).pdf", "Report.HTML", "figures/extra.png", "Tables/a.csv", "index.html")
        ),
    ],
)
def test_an_added_file_is_not_covered_and_fails_if_it_could_pass_for_the_report(moved, name, could_pass):
    (path := moved / "report" / name).parent.mkdir(parents=True, exist_ok=True)
    path.write_text("mine")
    findings = verify(moved / "report")
    assert len(findings.differences) == could_pass
    assert any(line.startswith("Not covered") and name in line for line in findings.remarks) != could_pass


def test_a_notebook_in_a_report_is_never_executed(moved):
    cell = {"cell_type": "code", "metadata": {"tags": ["parameters"]}, "source": f"open({str(moved / 'ran')!r}, 'w')"}
    (moved / "report/report.ipynb").write_text(json.dumps({"cells": [cell]}))
    edit_manifest(
        moved / "report", lambda record: record["parameters"].update(notebook=str(moved / "report/report.ipynb"))
    )
    verify(moved / "report", moved / "inputs")
    assert not (moved / "ran").exists()


def test_unreadable_manifests(moved):
    edit_manifest(moved / "report", lambda record: record.update(schema_version=99))
    with pytest.raises(InputError, match="newer fdrkit"):
        verify(moved / "report")
    (moved / "report/manifest.json").write_text("[]")
    with pytest.raises(InputError, match="damaged"):
        verify(moved / "report")


def forge(report, table, change, version):
    """Alter a table and mend its hash, in a report that says it was made by `version`."""
    path = report / f"tables/{table}.csv"
    change(pd.read_csv(path, dtype=str)).to_csv(path, index=False)
    edit_manifest(report, lambda record: record["outputs"].update({f"tables/{table}.csv": sha256(path)}))
    edit_manifest(report, lambda record: record["versions"].update(fdrkit=version))
    (report / "report.zip").unlink(missing_ok=True)


@pytest.mark.parametrize("version", ["0.1.0", "0.2.0"])
def test_an_older_releases_other_result_is_named_and_never_called_verified(moved, version):
    forge(moved / "report", "stability", lambda table: table.assign(CV_hat=7), version)
    said = run("verify", moved / "report", "--inputs", moved / "inputs").stdout
    assert "Not confirmed: 'stability'" in said
    assert f"Only fdrkit {version}" in said
    assert "verified" not in said.lower()


@pytest.mark.parametrize("version", ["0", "0.1", "0.1.5", "0.10.0", "old", None])
def test_a_version_that_was_never_released_fails(moved, version):
    forge(moved / "report", "stability", lambda table: table, version)
    assert "no such version" in run("verify", moved / "report", expect=1).stdout


def test_an_older_report_with_another_count_of_accepted_rows_fails(moved):
    forge(moved / "report", "headline", lambda table: table.assign(T_alpha=7), "0.2.0")
    edit_manifest(moved / "report", lambda record: [one.update(T_alpha=7) for one in record["lists"].values()])
    assert not verify(moved / "report").differences
    assert "accepts '7' rows" in run("verify", moved / "report", "--inputs", moved / "inputs", expect=1).stdout


@pytest.mark.parametrize("version", ["0.1.0", "0.2.0"])
@pytest.mark.parametrize("hides_checks", [False, True])
def test_an_alert_cannot_be_edited_away_under_an_older_version(tmp_path, version, hides_checks):
    files = simulate.write(simulate.search(5000, "optimistic_q"), "table", tmp_path)
    run("audit", *files, "--out", report := tmp_path / "report", "--to", "csv")
    forge(report, "checks", lambda table: table.assign(outcome="pass", caution=False), version)
    forge(report, "headline", lambda table: table.assign(verdict="NO_ALERT"), version)
    edit_manifest(report, lambda record: first_list(record).update(verdict="NO_ALERT"))
    edit_manifest(report, lambda record: record.update(verdict="NO_ALERT", caution=False, summary=["No alert."]))
    if hides_checks:
        (report / "tables/checks.csv").unlink()
        edit_manifest(report, lambda record: (record["outputs"].pop("tables/checks.csv"), record.update(verdict=None)))
    assert not verify(report).differences
    said = run("verify", report, "--inputs", tmp_path, expect=1).stdout
    assert ("lacks its table" if hides_checks else "the inputs give 'ALERT'") in said


def test_simulated_inputs_are_held_to_their_values_and_not_their_bytes(tmp_path):
    run("audit", "--notebook", "diann", "-p", "scenario", "small", "--out", tmp_path, "--to", "csv")
    edit_manifest(tmp_path, lambda record: record["inputs"][0].update(sha256="0" * 64, bytes=1))
    assert verify(tmp_path, tmp_path).conclusion == "Verified."
    forge(tmp_path, "stability", lambda table: table.assign(CV_hat=7), fdrkit.__version__)
    assert "CV_hat" in verify(tmp_path, tmp_path).differences[0]


def first_list(record):
    return next(iter(record["lists"].values()))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda record: record.update(verdict="ALERT"), "verdict is not that of the checks"),
        (lambda record: record.update(caution=not record["caution"]), "verdict is not that of the checks"),
        (lambda record: record["summary"].insert(0, "All is well."), "README.md"),
        (lambda record: record.update(recommendation="READY"), "recommendation"),
        (lambda record: record["summaries"][0].update(n_passing=1), "table summary"),
        (lambda record: first_list(record).update(T_alpha=1), "T_alpha"),
        (lambda record: first_list(record).update(n_decoy=0), "n_decoy"),
        (lambda record: record["levels"][-1].update(fdr=0.001), "levels"),
        (lambda record: record["lists"].popitem(), "other lists"),
        (lambda record: record.pop("summary"), "lacks parts"),
        (lambda record: record["inputs"][0].update(name="other.txt"), "README.md"),
    ],
)
def test_an_altered_manifest_contradicts_the_rest(moved, change, words):
    (moved / "report/report.zip").unlink()
    edit_manifest(moved / "report", change)
    assert words in " ".join(verify(moved / "report").differences)


def test_a_count_that_only_the_inputs_show(moved):
    (moved / "report/report.zip").unlink()
    edit_manifest(moved / "report", lambda record: first_list(record).update(dropped={"blank row": 3}))
    assert "dropped" in " ".join(verify(moved / "report", moved / "inputs").differences)


def test_a_page_that_is_replaced_or_slipped_in(moved):
    report = moved / "report"
    (report / "report.zip").unlink()
    (report / "report.html").write_text("<p>No errors at all.</p>")
    (report / ".DS_Store").touch()
    edit_manifest(report, lambda record: record["formats"].append("html"))
    found = " ".join(verify(report).differences)
    assert all(words in found for words in ("no entry for 'report.html'", "is not in the manifest", "the verdict that"))
    assert "DS_Store" not in found


def test_it_says_what_it_cannot_show_and_gives_a_digest(moved):
    for report in (moved / "report", moved / "report/report.zip"):
        *_, limits, digest = verify(report).remarks
        assert "cannot show" in limits
        assert digest.endswith(f"sha256:{sha256(moved / 'report/manifest.json')}")


def test_a_truncated_zip_is_called_one(moved):
    (cut := moved / "cut.zip").write_bytes((moved / "report/report.zip").read_bytes()[:5000])
    for opening in (verify, fdrkit.read):
        with pytest.raises(InputError, match="truncated"):
            opening(cut)


@pytest.mark.parametrize(
    ("method", "error", "passes"), [("langaas", 1e-7, True), ("langaas", 1e-3, False), ("pounds", 1e-7, False)]
)
def test_only_the_estimate_that_is_found_by_steps_may_move(moved, method, error, passes):
    def nudged(table):
        return table.assign(pi0=table["pi0"].astype(float) + error * (table["method"] == method))

    forge(moved / "report", "pi0_estimators", nudged, fdrkit.__version__)
    assert (not verify(moved / "report", moved / "inputs").differences) == passes

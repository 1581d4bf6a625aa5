"""proteins.html, in a real browser."""

import shutil

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

import fdrkit
from fdrkit import simulate
from fdrkit.report.protein_page import protein_page

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
pytestmark = pytest.mark.skipif(not BROWSER, reason="Chromium is not on the PATH")
HOSTILE = "</script><img/src=x/onerror=alert(1)>$data<!--" + "X" * 120
GROUPS = 1000


class Reader:
    def __init__(self, page, folder):
        self.page, self.folder, self.rows = page, folder, page.locator("tbody tr")

    def open(self, audit=None, test=None):
        (self.folder / "report.html").write_text("The report")
        (path := self.folder / "proteins.html").write_bytes(protein_page(audit, test, ["my.tsv"], False, "report.html"))
        self.page.goto(path.as_uri())

    def shown(self):
        assert self.page.evaluate("document.documentElement.scrollWidth") <= self.page.viewport_size["width"]
        return [" ".join(text.split()) for text in self.rows.all_inner_texts()]

    def search(self, words):
        self.page.fill("#search", words)
        return self.shown()


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER, args=["--disable-background-networking"])


@pytest.fixture(params=[1280, 360])
def reader(request, browser, tmp_path):
    page, surprises = browser.new_page(viewport={"width": request.param, "height": 800}), []
    page.on("request", lambda request: request.url.startswith(tmp_path.as_uri()) or surprises.append(request.url))
    for event in ("pageerror", "dialog"):
        page.on(event, lambda surprise: surprises.append(surprise))
    yield Reader(page, tmp_path)
    page.close()
    assert surprises == []


@pytest.fixture(scope="module")
def audit():
    """A DIA-NN report in which P7 fails experiment-wide, and P8 has no precursor that passes."""
    numbers = pd.Series(range(GROUPS)).astype(str)
    table = pd.DataFrame({"Precursor.Id": numbers, "Protein.Group": "P" + numbers, "Genes": "G" + numbers, "Run": "a"})
    table[["Q.Value", "Global.Q.Value", "Global.PG.Q.Value"]] = 0.001
    table.loc[7, "Global.PG.Q.Value"], table.loc[8, "Global.Q.Value"] = 0.2, 0.3
    table.loc[9, ["Protein.Group", "Genes"]] = HOSTILE, "<b>bold</b>"
    table.loc[10:12, ["Protein.Group", "Genes"]] = "P04406", "GAPDH"
    table["Protein.Ids"] = table["Protein.Group"].mask(table.index == 10, "P04406;Q9NQI0")
    table["Stripped.Sequence"] = ["".join("ACDEFGHKMN"[int(digit)] for digit in number) + "R" for number in numbers]
    return fdrkit.audit(fdrkit.read(table))


def test_names_are_found_exactly_and_in_their_usual_forms(reader, audit):
    reader.open(audit)
    assert "996 of the 998 protein groups pass 1% FDR" in reader.page.inner_text("body")
    assert [row.split()[0] for row in reader.search("g1\nG22, TP53; MET")] == ["P1", "P22"]
    assert reader.page.inner_text("#missing") == "Not found: TP53, MET"
    exact, *partial = reader.search("G99")
    assert (exact.split()[:3], len(partial)) == (["P99", "G99", "Yes"], 10)
    assert all("Partial match" in row for row in partial)
    for form in ("sp|P04406|G3P_HUMAN", "gapdh", "P04406-2", ">sp|P04406|G3P_HUMAN Glyceraldehyde"):
        assert ["GAPDH" in row for row in reader.search(form)] == [True]
    assert "Q9NQI0 has 1 of this group's 3 peptides" in reader.search("Q9NQI0")[0]
    assert reader.search("P7")[0].startswith("P7 G7 No Its q-value is above 1%. 20%")
    assert reader.search(" G8 ")[0].startswith("P8 G8 No None of its rows passes 1%.")
    assert HOSTILE in reader.search("onerror")[0]
    assert reader.page.locator("img, b").count() == 0


def test_a_name_that_a_choice_hides_is_not_called_absent(reader, audit):
    reader.open(audit)
    reader.page.select_option("#choice", "false")
    assert len(reader.shown()) == 2 == (~audit.tables["protein_list"]["accepted"]).sum()
    assert reader.search("GAPDH") == []
    assert (reader.page.inner_text("#missing"), reader.page.inner_text("#hidden")[-5:]) == ("", "GAPDH")


def test_sorting_scrolling_and_going_back(reader, audit):
    reader.open(audit)
    page, shown = reader.page, reader.rows.count()
    page.click("#more")
    assert reader.rows.count() == 2 * shown < GROUPS
    assert page.evaluate("scrollY") > 0 == page.locator("thead").bounding_box()["y"]
    for _ in range(2):
        page.get_by_role("button", name="q-value").click()
    assert reader.shown()[0].startswith("P7 ")
    before = reader.search("G7")
    assert "my.tsv" in page.inner_text("body")
    page.get_by_text("Back to the report").click()
    page.wait_for_url("**/report.html")
    page.go_back()
    page.wait_for_selector("tbody tr")
    assert (page.input_value("#search"), reader.shown()) == ("G7", before)


def test_a_differential_result_is_looked_up(reader):
    matrix, sheet = simulate.abundances(300, 12)
    matrix.iloc[-1, :6] = None
    result = fdrkit.limrots(matrix, sheet, "condition", "~ condition + batch", niter=20)
    reader.open(test=result)
    top = result.tables["differential"].nlargest(1, "statistics").iloc[0]
    assert reader.search(top["id"].upper())[0].startswith(f"{top['id']} Yes {top['corrected.logfc']:.1f}"[:-1])
    assert "TREAT q-value" in reader.page.inner_text("thead")
    assert "Not tested: missing from a whole group." in reader.search(matrix.index[-1])[0]
    reader.search("")
    reader.page.select_option("#choice", "true")
    assert len(reader.shown()) == result.is_called.sum()


def test_real_groups_are_found_by_their_members(reader, data, more_data):
    reader.open(fdrkit.audit(fdrkit.read(data / "diann/phrp_2.0_hela.report.parquet")))
    assert len(reader.search("TP53, MET, KIT, RB1, GAPDH")) == 2
    assert reader.page.inner_text("#missing").count(",") == 2
    assert "Q9NQI0 has 1 of this group's 13 peptides" in reader.search("Q9NQI0")[0]
    reader.open(fdrkit.audit(fdrkit.read(more_data / "fragpipe/iodination_no_decoys.psm.tsv.gz")))
    assert reader.search("HSPA5")
    assert not reader.page.inner_text("#missing")

"""How quickly proteins.html opens and answers in Chromium, with 200,000 simulated groups.

python benchmarks/look_up.py
"""

import shutil
import tempfile
from pathlib import Path

import measure
import pandas as pd
from playwright.sync_api import sync_playwright

import fdrkit
from fdrkit.report.protein_page import protein_page

GROUPS = 200_000
SEARCHES = {
    "One gene": "GENE4711",
    "One letter": "g",
    "500 pasted names": " ".join(f"P{7 * n:06d}" for n in range(500)),
}


def main() -> None:
    numbers = pd.Series(range(GROUPS)).astype(str)
    table = pd.DataFrame(
        {"Precursor.Id": numbers, "Protein.Group": "P" + numbers.str.zfill(6), "Genes": "GENE" + numbers}
    )
    table = table.assign(Run="simulated", **dict.fromkeys(("Q.Value", "Global.PG.Q.Value"), table.index / GROUPS / 50))
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = Path(folder, "proteins.html")
        path.write_bytes(protein_page(fdrkit.audit(fdrkit.read(table), alpha=0.02), None, [], True, ""))
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        opening = measure.seconds(lambda: (page.goto(path.as_uri()), page.wait_for_selector("tbody tr")))
        print(f"| Step | Time |\n|---|---|\n| Open the page | {opening:.2f} s |")
        for label, words in SEARCHES.items():
            answer = measure.seconds(lambda words=words: (page.fill("#search", words), page.inner_text("#count")))
            print(f"| {label} | {answer:.2f} s |")


if __name__ == "__main__":
    main()

"""docs/api.md against the package."""

import json
import re
import runpy
from pathlib import Path

ROOT = Path(__file__).parents[2]
SCRIPT = runpy.run_path(str(ROOT / "scripts" / "api_reference.py"))
PAGE = SCRIPT["PAGE"].read_text(encoding="utf-8")


def test_the_page_is_current():
    assert SCRIPT["reference"]() == PAGE, "Run scripts/api_reference.py."


def test_it_has_the_modules_that_are_promised_to_stay():
    architecture = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    promise = architecture.partition("The public interface is")[2].partition("and what")[0]
    promised = ["fdrkit" + name.removeprefix("fdrkit") for name in re.findall(r"`([\w.]+)`", promise)]
    assert re.findall(r"^## `(.+)`$", PAGE, re.MULTILINE) == promised


def test_it_has_every_released_function_of_those_modules():
    for interface in ROOT.glob("tests/released/*/interface.json"):
        for name, arguments in json.loads(interface.read_bytes()).items():
            module, _, attribute = name.partition(":")
            if module in SCRIPT["MODULES"] and arguments and "." not in attribute:
                assert f"### `{module}.{attribute}`" in PAGE


def test_every_function_and_method_is_described():
    assert re.findall(r"^#+ (.+)\n\n```text\n[^`]*```\n\n(?=#)", PAGE, re.MULTILINE) == []


def test_a_signature_holds_nothing_that_a_library_or_python_has_worded():
    def example(table: Path, limits=(0.5,), *, kind=re.IGNORECASE, **options) -> Path:
        return table

    assert (
        SCRIPT["signature"]("example", example) == "```text\nexample(table, limits=(0.5,), *, kind=..., **options)\n```"
    )


def test_a_plot_shows_that_its_axes_are_optional():
    assert "decoy_counts(stability, *, ax=None, alpha=None, size=())" in PAGE

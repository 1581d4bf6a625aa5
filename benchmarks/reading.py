"""The time to read a million rows of a format, against pyarrow's bare read of the same table.

python benchmarks/reading.py FILE...    # real files, whose rows are repeated under new scan numbers and peptides
"""

import re
import sys
import tempfile
from pathlib import Path

import measure
import pyarrow.csv as arrow_csv

import fdrkit
from fdrkit.files.source import key, text_lines
from fdrkit.readers.registry import identify

ROWS = 1_000_000
DISTINCT_PEPTIDES = 200_000
SCANS = ("scannumber", "firstscan", "spectraref")
PEPTIDES = ("sequence", "fullsequence", "optglobalcvms1000889peptidoformsequence")


def enlarge(path: str, whole: Path, table: Path) -> str:
    """Write the file with a million rows, and its table alone. Returns the tool's name."""
    tool, source = identify(path, None, {})
    lines, keys = list(text_lines(source)), [key(column) for column in source.columns]
    rows = [line.rstrip("\n").split("\t") for line in lines[source.header_row + 1 :] if line.strip()]
    scan = next(place for place, name in enumerate(keys) if name in SCANS)
    peptides = [place for place, name in enumerate(keys) if name in PEPTIDES]
    with table.open("w") as bare, whole.open("w") as full:
        bare.write(lines[source.header_row])
        full.writelines(lines[: source.header_row + 1])
        for number in range(ROWS):
            row, copy = list(rows[number % len(rows)]), number % DISTINCT_PEPTIDES // len(rows)
            row[scan] = re.sub(r'\d+(?="?$)', str(number), row[scan])
            for place in peptides:
                row[place] = row[place].replace(
                    "K", str(copy).translate(str.maketrans("0123456789", "ADEFGHNQST")) + "K"
                )
            for file in (bare, full):
                file.write("\t".join(row) + "\n")
    return tool.title


def main() -> None:
    print("| Format | Size | pyarrow | `fdrkit.read` | Ratio |\n" + "|---" * 5 + "|")
    tabs = arrow_csv.ParseOptions(delimiter="\t")
    with tempfile.TemporaryDirectory() as folder:
        whole, table = Path(folder, "psms.txt"), Path(folder, "table.tsv")
        for path in sys.argv[1:]:
            title = enlarge(path, whole, table)
            floor = measure.seconds(lambda: arrow_csv.read_csv(table, parse_options=tabs), 3)
            own = measure.seconds(lambda: fdrkit.read(whole), 3)
            size = whole.stat().st_size / 1e6
            print(f"| {title} | {size:,.0f} MB | {floor:.2f} s | {own:.2f} s | {own / floor:.1f} |", flush=True)


if __name__ == "__main__":
    main()

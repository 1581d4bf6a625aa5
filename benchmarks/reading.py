"""The time to read a million rows of a format, against pyarrow's bare read of the same table.

python benchmarks/reading.py FILE...    # real files, whose rows are repeated under new scan numbers and peptides
"""

import csv
import re
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import measure
import pyarrow.csv as arrow_csv

import fdrkit
from fdrkit.files.header import key
from fdrkit.files.source import Source, sheet_rows, text_lines
from fdrkit.readers.registry import identify

ROWS = 1_000_000
DISTINCT_PEPTIDES = 200_000
SCANS = ("scannumber", "firstscan", "spectraref", "scan", "specid", "spectrumtitle", "pepquery")
PEPTIDES = ("sequence", "fullsequence", "annotatedsequence", "peptide", "pepstrippedsequence", "pepseq")
PEPTIDES += ("optglobalcvms1000889peptidoformsequence", "peptidemodifiedsequenceunimodids")
LETTERS = str.maketrans("0123456789", "ADEFGHNQST")


def rows_of(source: Source) -> list[list[str]]:
    """The rows under the header that are as wide as it."""
    if source.kind == "xlsx":
        rows = next(list(rows) for name, rows in sheet_rows(source) if name == source.sheet)[source.header_row + 1 :]
    else:
        rows = list(csv.reader(list(text_lines(source))[source.header_row + 1 :], delimiter=source.delimiter))
    return [row for row in rows if len(row) == len(source.columns)]


def enlarge(path: str, whole: Path, table: Path) -> tuple[str, str]:
    """Write the file with a million rows, and its table alone. Returns a title for it, and its delimiter.

    Each copy of a match has a new scan number, and that of a precursor a new run. A peptide or protein is always new.
    """
    tool, source = identify(path, None, {})
    unit = reader_of(path)(path).unit
    rows, keys = rows_of(source), [key(column) for column in source.columns]
    with table.open("w", newline="") as bare, whole.open("w", newline="") as full:
        writers = [csv.writer(file, delimiter=source.delimiter, lineterminator="\n") for file in (bare, full)]
        if source.kind == "text":
            full.writelines(list(text_lines(source))[: source.header_row] if source.preamble else [])
        for number in range(-1, ROWS):
            row = list(source.columns) if number < 0 else _copy(rows, keys, number, unit)
            for writer in writers:
                writer.writerow(row)
    return f"{tool.title}, {unit}", source.delimiter


def reader_of(path: str) -> Callable[[Path | str], fdrkit.IdList]:
    """A file that has scores alone is read as it is for the mixture model."""
    try:
        fdrkit.read(path)
    except fdrkit.InputError:
        return fdrkit.read_scores
    return lambda file: next(iter(fdrkit.read(file).values()))


def _copy(rows: list[list[str]], keys: list[str], number: int, unit: str) -> list[str]:
    row = list(rows[number % len(rows)])
    copy = (number if unit == "peptide" else number % DISTINCT_PEPTIDES) // len(rows)
    for place, name in enumerate(keys):
        if name in SCANS:
            row[place] = re.sub(r"\d+$", str(number), row[place])
        elif name in PEPTIDES:
            row[place] = re.sub("(?<=[A-Z]{2})(?=[A-Z])", str(copy).translate(LETTERS), row[place], count=1)
        elif name == "accession" and unit == "protein":
            row[place] += f"-{number}"
        elif name in ("filename", "replicatename") and unit == "precursor":
            row[place] += f"-{number // DISTINCT_PEPTIDES}"
    return row


def main() -> None:
    print("| Format | Size | pyarrow | `fdrkit.read` | Ratio |\n" + "|---" * 5 + "|")
    with tempfile.TemporaryDirectory() as folder:
        whole, table = Path(folder, "psms.txt"), Path(folder, "table.txt")
        for path in sys.argv[1:]:
            title, delimiter = enlarge(path, whole, table)
            parsing = arrow_csv.ParseOptions(delimiter=delimiter)
            floor = measure.seconds(partial(arrow_csv.read_csv, table, parse_options=parsing), 3)
            own = measure.seconds(partial(reader_of(path), whole), 3)
            size = whole.stat().st_size / 1e6
            print(f"| {title} | {size:,.0f} MB | {floor:.2f} s | {own:.2f} s | {own / floor:.1f} |", flush=True)


if __name__ == "__main__":
    main()

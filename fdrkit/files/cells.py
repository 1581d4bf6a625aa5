"""From cells as people save them to numbers, text and labels."""

import re
import unicodedata
from collections.abc import Mapping

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fdrkit.core.codes import Mask, codes, from_distinct, lookup, names, renamed
from fdrkit.errors import InputError, quoted
from fdrkit.files.source import Source

MISSING_NUMBERS = ("", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NAN", "null", "NULL", "None", "Filtered", "n. def.")
MARKED = ("+", "1", "True", "true", "TRUE")
"""How a flag such as MaxQuant's Reverse is set, as written and as other programs save it."""
_WITH_POINT = r"^[+-]?((\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?|\.\d+)([eE][+-]?\d+)?$"
_WITH_COMMA = r"^[+-]?((\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?|,\d+)([eE][+-]?\d+)?$"
_INFINITE = r"^(?i)[+-]?inf(inity)?$"
_YES = {"true", "t", "yes", "y", "1", "+", "wahr", "vrai"}
_NO = {"false", "f", "no", "n", "0", "falsch", "faux"}
_ABSOLUTE_PATH = re.compile(r"^(?:/|~[/\\]|[A-Za-z]:[/\\]|\\\\|file:)")

Edits = tuple[tuple[str, str], ...]
"""Regular expressions, in RE2's syntax, each with what replaces it."""


def to_text(column: pa.ChunkedArray, edits: Edits = (), blanks: tuple[str, ...] = ("",)) -> pd.Categorical:
    """Any column as trimmed text in dictionary encoding. Cells that read as one of `blanks` are missing."""
    if pa.types.is_list(column.type) and pa.types.is_string(column.type.value_type):
        column = pc.binary_join(column, ";")
    elif pa.types.is_nested(column.type):
        cells = (";".join(map(str, cell)) if cell else None for cell in column.to_pylist())
        column = pa.chunked_array([pa.array(cells, pa.string())])
    elif pa.types.is_null(column.type):
        column = column.cast(pa.string())
    encoded = column if pa.types.is_dictionary(column.type) else column.dictionary_encode()
    encoded = encoded.chunk(0) if encoded.num_chunks == 1 else encoded.combine_chunks()
    values = encoded.dictionary.cast(pa.string())
    indices = encoded.indices if pa.types.is_signed_integer(encoded.indices.type) else encoded.indices.cast(pa.int32())
    row_codes = (indices.fill_null(-1) if indices.null_count else indices).to_numpy()
    if edits:
        edited = pc.utf8_trim_whitespace(values)
        for pattern, replacement in edits:
            edited = pc.replace_substring_regex(edited, pattern, replacement)
        if not edited.equals(values):
            merged = edited.dictionary_encode()
            values, row_codes = merged.dictionary, np.append(merged.indices.to_numpy(), np.int32(-1))[row_codes]
    for blank in blanks:
        if (empty := pc.index(values, blank).as_py()) >= 0:
            values = pa.concat_arrays([values[:empty], values[empty + 1 :]])
            row_codes = np.where(row_codes == empty, -1, row_codes - (row_codes > empty))
    text = from_distinct(row_codes, values)
    if not (pc.all(pc.ascii_is_printable(values), min_count=0).as_py() and pc.ascii_trim(values, " ").equals(values)):
        return renamed(pd.Series(text), lambda value: unicodedata.normalize("NFC", value).strip())
    return text


def to_numbers(columns: Mapping[str, pa.ChunkedArray], source: Source, decimal: str | None) -> dict[str, np.ndarray]:
    """Columns as floats. In those that hold text, the values or `decimal` must settle the decimal mark."""
    numbers, texts = {}, {}
    for name, column in columns.items():
        if pa.types.is_floating(column.type):
            numbers[name] = column.to_numpy()
        elif pa.types.is_integer(column.type) or pa.types.is_null(column.type):
            numbers[name] = column.cast(pa.float64(), safe=False).to_numpy()
        elif pa.types.is_nested(column.type):
            raise source.error(
                f"has lists or records in the column {quoted(name)}, where numbers belong. Name another."
            )
        else:
            texts[name] = _number_text(column)
    marks = dict.fromkeys(texts, decimal) if decimal else _decimal_marks(texts, source)
    for name, text in texts.items():
        mark = marks[name]
        pattern, grouping = (_WITH_POINT, ",") if mark == "." else (_WITH_COMMA, ".")
        if (value := _first(text, pc.invert(pc.match_substring_regex(text, f"{pattern}|{_INFINITE}")))) is not None:
            raise source.error(
                f"has {quoted(value)} in the column {quoted(name)}, which is not a number with the decimal mark "
                f"'{mark}'. Correct or remove that row, or name another column or decimal mark by a parameter."
            )
        plain = pc.replace_substring(pc.replace_substring(text, grouping, ""), ",", ".")
        numbers[name] = plain.cast(pa.float64()).to_numpy()
    return numbers


def _number_text(column: pa.ChunkedArray) -> pa.ChunkedArray:
    text = pc.utf8_trim_whitespace(column.cast(pa.string()))
    text = pc.if_else(pc.is_in(text, pa.array(MISSING_NUMBERS)), pa.scalar(None, pa.string()), text)
    if not pc.all(pc.string_is_ascii(text), min_count=0).as_py():
        text = pc.replace_substring(pc.utf8_normalize(text, "NFKC"), "\N{MINUS SIGN}", "-")
        text = pc.replace_substring_regex(text, r"(\d) (\d{3})", r"\1\2")
    return text


def _decimal_marks(texts: Mapping[str, pa.ChunkedArray], source: Source) -> dict[str, str]:
    """Each column's mark, as its own values show it or else the file's. 0,123 and 1,5 show a comma; 1,234 does not."""
    commas_ahead, unsettled = {}, {}
    for name, text in texts.items():
        point, comma = (pc.match_substring_regex(text, pattern) for pattern in (_WITH_POINT, _WITH_COMMA))
        points, commas = (pc.sum(pc.and_not(*pair), min_count=0).as_py() for pair in ((point, comma), (comma, point)))
        commas_ahead[name] = commas - points
        unsettled[name] = _first(text, pc.match_substring(text, ","))
    in_file = {ahead > 0 for ahead in commas_ahead.values() if ahead}
    for name, value in unsettled.items():
        if value and not commas_ahead[name] and len(in_file) != 1:
            raise source.error(
                f"has {quoted(value)} in the column {quoted(name)}, where the comma may mark decimals or thousands. "
                "Set decimal to , or ."
            ).mended_by(decimal=",")
    return {name: "," if (ahead > 0 if ahead else in_file == {True}) else "." for name, ahead in commas_ahead.items()}


def _first(text: pa.ChunkedArray, where: pa.ChunkedArray) -> str | None:
    matches = text.filter(where)
    return matches[0].as_py() if len(matches) else None


def to_decoy_labels(column: pd.Series, name: str, yes_is_decoy: bool, blank_is_target: bool = False) -> Mask:
    """Read a label column. The words target and decoy, and 1 against -1, mean the same under any heading."""
    plain = (value.casefold().replace("\N{MINUS SIGN}", "-") for value in names(column))
    words = [re.sub(r"^\+?(-?\d)([.,]0*)?(e\+?0+)?$", r"\1", value) for value in plain]
    word_of = dict(zip(names(column), words, strict=True))
    yes_is_decoy = yes_is_decoy and "-1" not in words
    meaning = {
        **dict.fromkeys(_YES, int(yes_is_decoy)),
        **dict.fromkeys(_NO, int(not yes_is_decoy)),
        "decoy": 1,
        "-1": 1,
        "target": 0,
        "target+decoy": 0,
    }
    if {"-1", "0"} <= set(words):
        del meaning["0"]
    blank_is_target = blank_is_target or set(words) <= {"+"}
    labels = lookup(column, lambda value: np.int8(meaning.get(word_of[value], -1)), np.int8(blank_is_target - 1))
    if (labels < 0).any():
        row = int(np.argmin(labels))
        value = "an empty cell" if codes(column)[row] < 0 else quoted(column.iloc[row])
        raise InputError(
            f"The label column {quoted(name)} has {value}, which is neither target nor decoy. Correct it, name "
            "another column with decoy_col, or label by accession with decoy_prefix."
        )
    return labels == 1


def without_folders(text: str) -> str:
    """An absolute path as its last part, because reports get published. Other text is left alone."""
    return re.split(r"[/\\]", text.rstrip("/\\"))[-1] if _ABSOLUTE_PATH.match(text) else text


def as_number(text: str | None) -> float:
    """One value that the audit can do without: missing if it is no number."""
    try:
        return float((text or "").replace(",", "."))
    except ValueError:
        return np.nan

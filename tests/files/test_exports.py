"""Tables as CSV."""

import csv
import io

import numpy as np
import pandas as pd

from fdrkit.files.exports import to_csv


def cells_of(table, separator=","):
    return list(csv.reader(io.StringIO(to_csv(table, separator).decode(), newline=""), delimiter=separator))


def test_numbers_of_every_size_keep_twelve_digits():
    rng = np.random.default_rng(0)
    values = rng.normal(size=5000) * 10.0 ** rng.integers(-20, 20, 5000)
    written = np.array([float(cell) for (cell,) in cells_of(pd.DataFrame({"x": values}))[1:]])
    np.testing.assert_allclose(written, values, rtol=5.1e-12)
    plain = [0.0, -0.0, 1.0, 0.1 + 0.2, 1e-4, 1e-5, 123456789.0, 1e15, np.inf, np.nan, 1 / 3]
    expected = ["0", "0", "1", "0.3", "0.0001", "1e-05", "123456789", "1e+15", "inf", "", "0.333333333333"]
    assert cells_of(pd.DataFrame({"x": plain}))[1:] == [[one] for one in expected]


def test_text_comes_back_as_it_was_but_for_formulas():
    texts = ['a,"b"', "two\nlines", "tab\there", "a\rb", "", None, "=1+1", "é"]
    table = pd.DataFrame({"a,b": texts, "n": range(8), "is": [True, False] * 4})
    for separator in ",\t":
        heading, *rows = cells_of(table, separator)
        assert heading == ["a,b", "n", "is"]
        assert [row[0] for row in rows] == [*texts[:5], "", "'=1+1", "é"]
        assert rows[1][1:] == ["1", "False"]
    assert cells_of(table[:0]) == [["a,b", "n", "is"]]

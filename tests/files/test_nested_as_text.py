"""Parquet rows that are copied to a text table keep every value."""

import io
import json

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from fdrkit.files.copying import copy_rows
from fdrkit.files.source import inspect


@pytest.mark.parametrize(("name", "separator"), [("kept.tsv", "\t"), ("kept.csv", ",")])
def test_lists_and_whole_numbers_keep_all_their_digits(tmp_path, name, separator):
    peaks = np.random.default_rng(0).uniform(100, 2000, 1200).tolist()
    columns = {
        "peaks": [peaks, None],
        "proteins": [["P1", "P2"], []],
        "spectra": [[{"name": 'a "b"', "peaks": peaks}], None],
        "id": [2**60 + 1, None],
    }
    pq.write_table(pa.table(columns), path := tmp_path / "rows.parquet")
    copy_rows([(inspect(path, lambda keys: True), np.arange(2))], file := io.BytesIO(), name)
    first, second = pd.read_csv(io.BytesIO(file.getvalue()), sep=separator, dtype=str).to_dict("records")
    assert [*map(float, first["peaks"].split(";"))] == peaks
    assert (first["proteins"], int(first["id"])) == ("P1;P2", 2**60 + 1)
    assert json.loads(first["spectra"]) == columns["spectra"][0]
    assert all(map(pd.isna, second.values()))

"""A sheet's last row may be short and lack its line end. In a table of quantities that is damage."""

import pytest

from fdrkit import InputError, simulate
from fdrkit.experiment import read_experiment

ROWS = ["sample,condition,note", "a,x,redone", "b,x,", "c,y,"]


@pytest.fixture
def matrix():
    return simulate.abundances(30, 4)[0].set_axis([*"abcd"], axis=1)


@pytest.mark.parametrize("last", ["d,y,", "d,y", "d,y\n"])
@pytest.mark.parametrize(("separator", "line_end"), [(",", "\n"), ("\t", "\r\n")])
def test_a_sheet_keeps_its_last_row_however_it_ends(tmp_path, matrix, last, separator, line_end):
    (sheet := tmp_path / "sheet.txt").write_text("\n".join([*ROWS, last]).replace(",", separator), newline=line_end)
    assert list(read_experiment(matrix, sheet).experiment["condition"]) == [*"xxyy"]


def test_a_table_of_quantities_that_ends_so_is_truncated(tmp_path, matrix):
    (sheet := tmp_path / "sheet.csv").write_text("\n".join([*ROWS, "d,y"]))
    (table := tmp_path / "table.csv").write_text(matrix.to_csv().rpartition(",")[0])
    with pytest.raises(InputError, match=r"table\.csv.*truncated"):
        read_experiment(table, sheet)

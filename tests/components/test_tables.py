import csv

from components.tables.table import Table, significant


def test_a_users_text_is_never_a_formula():
    table = Table("t", [("=name", ""), ("x", ".1f")], [["@SUM(A1)", -1.5], ["b", None]], "+cmd")
    assert list(csv.reader(table.csv().splitlines())) == [
        ["'=name", "x", "Basis"],
        ["'@SUM(A1)", "-1.5", "'+cmd"],
        ["b", "", "'+cmd"],
    ]


def test_four_digits():
    shown = [significant(x) for x in (13.7, 0.012345, 1234.5, 9999.7, 1234567.8)]
    assert shown == ["13.70", "0.01235", "1234", "10,000", "1,234,568"]

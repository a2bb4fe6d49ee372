import pytest

from components.forms.sea_state_text import marks_text, parse_contour, parse_marks
from engine.errors import InputError
from services.study.parts import Mark


@pytest.mark.parametrize(
    "text",
    [
        "ULS 1; 9.5; 13",
        "ULS 1, 9.5, 13",
        "ULS 1,9.5,13",
        "ULS 1\t9,5\t13,0\r\n",
        "ULS 1; 9.5 m; 13 s",
        "Case\tTp (s)\tHs (m)\nULS 1\t13\t9.5",
        "Name,Hs [m],Tz,Tp\n\nULS 1,9.5,10,13",
    ],
)
def test_a_sea_state_as_it_is_typed_or_pasted(text):
    assert parse_marks(text, "tp") == [Mark(name="ULS 1", hs=9.5, period=13)]


def test_sea_states_read_back_as_they_are_shown():
    marks = [Mark(name="100 m depth, 2.5", hs=9.25, period=13), Mark(name="No. 7", variable="tz")]
    assert parse_marks(marks_text(marks, "tp"), "tp") == marks
    assert [mark.name for mark in parse_marks("5 9\n6 10", "tp")] == ["Sea state 1", "Sea state 2"]
    assert parse_marks("ULS 9,5 13,0", "tp") == [Mark(name="ULS", hs=9.5, period=13)]
    both = parse_marks("No;Case;Hs;Tp low;Tp high\n1;A;8;12;15", "tp")
    assert [(m.name, m.hs, m.period) for m in both] == [
        ("1 A (12 s)", 8, 12),
        ("1 A (15 s)", 8, 15),
    ]
    assert parse_marks("Hs Tz\n5 9", "tp")[0].variable == "tz"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("14 6", "steeper than waves"),
        *(
            (text, "Cannot read")
            for text in ("storm 9.5", "ULS 8 12 15", "A\t9\t12\t15", "8;12;15")
        ),
        ("Hs (ft); Tp\n30; 14", "metres"),
        ("Hs; Tp\n3", "headings"),
        ("45 30", "between"),
    ],
)
def test_what_could_be_misread_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_marks(text, "tp")


@pytest.mark.parametrize(
    "text",
    [
        "4 6\n8 10\n10 14\n10 14\n8 18\n4 20",
        "Tp (s) Hs (m)\n6 4\n10 8\n14 10\n14 10\n18 8\n20 4",
        "Hs\tTp low\tTp high\n10\t14\t14\n8\t10\t18\n4\t6\t20",
        "4;6;20\n8;10;18\n10;14;14",
        "Return period (years),Hs (m),Tp (s),Basis\n1,2,5,x\n"
        + "".join(
            f'100,{row},"a; b, c"\n' for row in ("4,6", "8,10", "10,14", "10,14", "8,18", "4,20")
        ),
    ],
)
def test_a_contour_as_reports_print_it(text):
    points, kind = parse_contour(text, "tp", 100)
    assert points.tolist() == [[4, 6], [8, 10], [10, 14], [10, 14], [8, 18], [4, 20]]
    assert kind == "tp"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "three or more"),
        ("6 4\n10 8\n14 10\n18 8\n20 4", "Put Hs first"),
        ("4 6\n8\n10 14", "lacks a number"),
        ("4 6\n8 x\n10 14", "not one"),
        ("100 4 6\n100 8 10\n100 10 14", "Put Hs first"),
        ("Hs Tp Hs Tp\n4 6 5 7\n8 12 9 13\n4 18 5 19", "several columns"),
        ("4 6 3.3\n8 10 3.3\n12 14 2.0", "low period"),
    ],
)
def test_a_contour_that_cannot_be_read_says_why(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_contour(text, "tp", 100)

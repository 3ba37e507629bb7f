from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from station.errors import InputError
from station.files import limits
from tests.station.files.samples import CLEAN, content_of, read, saved

GERMAN = CLEAN.replace(",", ";").replace(".", ",")
HEADER = "cycle,series,reading,unit"
VARIANTS = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": GERMAN,
    "grouped": GERMAN.replace("10000,", "10\u00a0000,"),
    "quoted commas": "\n".join('"' + line.replace(";", '" , "') + '"' for line in GERMAN.splitlines()),
    "title": 'sep=;\n"Bench 2, unit 3\n\n' + GERMAN,
    "empty rows": CLEAN.replace("\n", "\n,,,,\n\n"),
    "comment and second header": CLEAN + "# checked, twice\n" + CLEAN.splitlines()[0],
    "case and prime": CLEAN.replace("cycle,series", "CYCLE, Series ").replace("X4'", "x4′"),
    "decomposed": CLEAN.replace("ü", "u\u0308"),
    "order": "\n".join(",".join(line.split(",")[::-1]) for line in CLEAN.splitlines()),
    "voided row": CLEAN.replace("unit\n", "unit,voided,step\n9,A,0,1,g,true\n"),
    "other column": CLEAN.replace("\n", ",note\n"),
    "unit in the cell": CLEAN.replace(",unit", "").replace(",g", " g"),
    "row of units": CLEAN.replace(",unit", "\n-,-,[kg],[g]").replace(",g", ""),
    **{
        title: CLEAN.replace("reading,unit", title).replace(",g", "")
        for title in ("Reading [g]", "reading (g)", "Reading / g", "Anzeige in g", "reading_g")
    },
}


@pytest.mark.parametrize("name", VARIANTS)
def test_a_file_as_people_save_it_reads_like_the_clean_one(tmp_path, name):
    clean = content_of(read(saved(tmp_path, CLEAN)))
    assert [value for _, value in clean] == ["0.010 g", "10000.005 g", "-20.125 g"]
    assert content_of(read(saved(tmp_path, VARIANTS[name]))) == clean


def test_semicolons_and_commas_throughout_mean_decimal_commas(tmp_path):
    sheet = saved(tmp_path, "cycle;series;reading [g]\n1;A;100,002\n1;B;100,003\n")
    assert [str(each.value) for each in read(sheet).readings] == ["100.002 g", "100.003 g"]


@pytest.mark.parametrize("text", ["1;A;100.002\n1;A;100.003", "1,A,0\n1,A,100.003"])
def test_a_point_is_a_decimal_sign_where_nothing_speaks_against_it(tmp_path, text):
    header = text[1].join(["cycle", "series", "reading [g]"])
    assert str(read(saved(tmp_path, f"{header}\n{text}")).readings[-1].value) == "100.003 g"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f'{HEADER}\n1,A,"10,000",g', r'row 2, column "reading", cell C2: "10,000" is ambiguous'),
        ("cycle;series;reading\n1;A;9998 g\n1;A;10,000 g", "cell C3.*ambiguous"),
        ("cycle;series;reading\n1;A;0,5 g\n1;A;1.000 g", "cell C3.*ambiguous"),
        ("cycle;series;reading [g]\n1;A;0\n1;A;10.000", 'cell C3: "10.000" is ambiguous'),
        ("cycle\tseries\treading\n1\tA\t998 g\n1\tA\t1.002 g", "cell C3.*ambiguous"),
        (f"{HEADER}\n\n1,A,,g", "row 3.*the reading is missing"),
        (f"{HEADER}\n1,A,1O.5,g", "cell C2.*not a known unit"),
        (f"{HEADER}\n1,A,0.5,", "cell C2.*has no unit"),
        (f"{HEADER}\n1,A,0.5 mg,g", 'in mg, but the column "unit" says g'),
        (f"{HEADER}\n1.5,A,0.5,g", "cell A2.*not a whole number"),
        (f"{HEADER}\n1,A,0,010,g", '"0,010" may be one number'),
        ("cycle,series,reading [g],note\n1,A,0,010,", '"0,010" may be one number'),
        (f"{HEADER}\n1,A,0.5,g,x", "row 2: the row has more cells"),
        (f'{HEADER}\n1,A,0.5,g\n1,"A,0.5,g\n1,A,0.5,g', "row 3: a quote"),
        ("cycle,series,raeding,unit\n1,A,1,g", 'cell C1: unknown column. Did you mean "reading"'),
        (f"{HEADER},temprature\n1,A,1,g,20", 'Did you mean "temperature"'),
        (f"{HEADER},reading 2\n1,A,1,g,2", 'Did you mean "reading"'),
        (f"{HEADER},p [hPa]\n1,A,1,g,990", 'name it "pressure"'),
        (f"{HEADER},Reading\n1,A,1,g,2", 'two columns give "reading"'),
        ("cycle,reading,unit\n1,1,g", 'no column "series"'),
        (f"{HEADER},pressure\n1,A,1,g,101325", "cell E2: 101325 hPa is outside"),
        (f"{HEADER},temperature\n1,A,1,g,293 K", "give it in °C"),
        (f"{HEADER},humidity\n1,A,1,g,0.45", "fraction or a percentage"),
        (f"{HEADER},time\n1,A,1,g,03/04/2024 10:00", "cell E2.*day or the month"),
        (f"{HEADER},time\n1,A,1,g,10:05\n1,A,1,g,10:00", "cell E3: this is earlier"),
        (f"{HEADER},simulated\n1,A,1,g,true", "cannot hold simulated readings"),
        (f"{HEADER}\n1,Гиря,1,g".encode("cp1251"), "line 2.*Save the file as UTF-8"),
        (f"{HEADER}\n1,Wrocław,1,g".encode("cp1250"), "line 2.*Save the file as UTF-8"),
        (HEADER, "no readings"),
        ("\n", "the file is empty"),
        ("1,A,1,g", "no header"),
        (b"%PDF\x00\x01\x02 and more", "not plain text"),
        (b"\xd0\xcf\x11\xe0", "Save it as plain .xlsx"),
        ("µ\n".encode() + b"\xb5", "line 2.*mixes them"),
        pytest.param("x" * (limits.LINE_CHARACTERS + 1), "longer than the limit", id="line"),
        pytest.param("1\n" * (limits.ROWS + 1), "more rows than the limit", id="rows"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, content, message):
    with pytest.raises(InputError, match=f"sheet.csv.*{message}"):
        read(saved(tmp_path, content))


def test_a_path_that_cannot_be_read_is_explained(tmp_path):
    with saved(tmp_path, "").open("wb") as file:
        file.truncate(limits.TABLE_BYTES + 1)
    for name, message in (
        ("sheet.csv", "limit of 20 MB"),
        ("shet.csv", 'mean "sheet.csv"'),
        ("", "a folder"),
    ):
        with pytest.raises(InputError, match=message):
            read(tmp_path / name)


def test_air_belongs_to_its_row(tmp_path):
    text = f"{HEADER},Temp [°C],pressure (kPa),RH\n1,A,1,g,,,\n2,B,1,g,20.5,99.12,45 %\n3,A,1,g,,99000 Pa,"
    found = read(saved(tmp_path, text))
    assert [
        (each.seq, each.columns["cycle"], each.temperature, each.pressure, each.humidity)
        for each in found.air
    ] == [
        (found.readings[1].seq, 2, 20.5, 991.2, 45.0),
        (found.readings[2].seq, 3, None, 990.0, None),
    ]


@pytest.mark.parametrize(
    ("titles", "cells", "seconds", "days"),
    [
        ("time", ["12/01/2024 23:59", "13/01/2024 00:01"], [0, 120], (12, 13)),
        ("date,time", ["12.1.2024,23:59", ",0:01"], [0, 120], (12, 13)),
        ("time", ["2024-01-12T10:00+01:00", "2024-01-12T10:00Z"], [0, 3600], (12, 12)),
        ("time", ["2024-01-12", "2024-01-13"], [None, None], (12, 13)),
        ("time", ["10:00:00", "10:00:30"], [0, 30], None),
    ],
)
def test_times(tmp_path, titles, cells, seconds, days):
    found = read(saved(tmp_path, "\n1,A,1,g,".join([f"{HEADER},{titles}", *cells])))
    assert [each.t for each in found.readings] == [each.asked for each in found.readings] == seconds
    stated = found.started and (found.started.date(), found.ended.date())
    assert stated == (days and tuple(date(2024, 1, day) for day in days))


@given(
    st.integers(0, len(CLEAN)),
    st.binary(max_size=6) | st.text('",;\t\n\r #.0e-[(', max_size=6).map(str.encode),
)
def test_no_damage_gives_a_traceback(tmp_path_factory, place, damage):
    content = CLEAN.encode()
    with suppress(InputError):
        assert read(
            saved(tmp_path_factory.getbasetemp(), content[:place] + damage + content[place:])
        ).readings

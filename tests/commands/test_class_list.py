"""Class lists, as people and spreadsheets save them."""

import re
import unicodedata

import pytest

from wtabook import CommandError
from wtabook.commands.class_list import MAX_STUDENTS, Student, read_class

NAMES = ["Zoë Adams", "Lee, Ann", "Bo O’Neil"]
TABLE = 'name,mark\nZoë Adams,1\n"Lee, Ann",2\nBo O’Neil,3\n'
PLAIN = "\n".join(NAMES)


@pytest.fixture
def read(tmp_path):
    def read(text, saved_as="utf-8", encoding=None):
        path = tmp_path / "class.csv"
        path.write_bytes(text if isinstance(text, bytes) else text.encode(saved_as))
        return list(map(str, read_class(path, encoding)))

    return read


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", " \r\n\r\n"),
        PLAIN.replace(" ", "\u00a0 ") + "\u200b\n\x1a",
        unicodedata.normalize("NFD", PLAIN),
        "Name\n" + PLAIN,
        "Autumn class\n\nNAME:\n" + PLAIN + "\nname\nTotal",
        'Zoë Adams,,\n"Lee, Ann",,\n,,\nBo O’Neil,,',
        'name\n"Zoë\nAdams"\n"Lee, Ann"\nBo O’Neil',
        TABLE,
        "Class list, autumn,\n,\nStudent\n" + TABLE + ",\nname,mark\nTotal,6\n",
        "sep=;\nMark;Full name;\n1,5;Zoë Adams;\n2,5;Lee, Ann;\n3,5;Bo O’Neil;",
        "\tname\tmark\n\tZoë Adams\t1\n\tLee, Ann\n\tBo O’Neil\t3",
        "| name | mark |\n|---|---|\n| Zoë Adams | 1 |\n|Lee, Ann|2|\n|Bo O’Neil|3|",
        'Surname,First name\nAdams,Zoë\nAnn,"Lee,"\nO’Neil,Bo',
    ],
)
def test_layouts(read, text):
    assert read(text) == NAMES


@pytest.mark.parametrize("text", [PLAIN, TABLE])
@pytest.mark.parametrize(
    "saved_as", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(read, text, saved_as, capsys):
    assert read(text.replace("\n", "\r\n"), saved_as) == NAMES
    assert ("--encoding" in capsys.readouterr().err) == (saved_as == "cp1252")


def test_an_encoding_can_be_named(read):
    assert read("Łukasz Żak", "cp1250", "cp1250") == ["Łukasz Żak"]
    with pytest.raises(CommandError, match="no encoding is called 'klingon'"):
        read("Ann", encoding="klingon")


def test_odd_names_are_kept_as_they_are(read):
    names = [
        "NA",
        "None",
        "007",
        "=SUM(1,2)",
        'Bo "Q" Li',
        "李明",
        "ann",
        "Ann",
        "../..",
    ]
    assert read("\n".join(names)) == names


def test_one_name_twice_needs_an_id_for_one_of_them(read):
    assert read("Student ID;Name\n;Ann\n007;Ann") == ["Ann", "Ann (007)"]
    assert Student("Ann", "007").identity == Student("Anne", "7.0").identity
    assert Student("O'Neil").identity == Student("O’Neil").identity


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no students"),
        ("name,id\n", "no students"),
        ("Ann\nBo\nAnn ", "lines 1 and 3 both have the name 'Ann'.* id"),
        ("name,id\nAnn,7\nBo,7", "lines 2 and 3 both have the id '7'"),
        ("name,id\nAnn,1\n,2", "line 3 has no name"),
        ("name,id\nLee, Ann,1", "line 2 has more cells"),
        ("name,id\nAnn,1.23E+11", "rounded the id"),
        ("name,name\nAnn,Bo", "two columns"),
        ('name,id\n"Ann,1\nBo,2\nCy,3', "line 2 leaves a quote open"),
        ('Al\n"Ann\nBo\n"Lee, Cy"', "line 2 leaves a quote open"),
        ("Nom;Note\nAnn;1\nBo;2", "no column is headed name"),
        ("Ann,1041\nBo,1042", "no column is headed name"),
        ("Autumn class\n\nAnn\nBo\nCy", "a title or a student"),
        ("Ann\nZo\ufffd", "line 2.*damaged"),
        ("A" * 301, "over 300"),
        (b"PK\x03\x04\x14\x00", "workbook"),
        (b"Ann\x81\xff", "--encoding"),
        ("\n".join(f"S{k}" for k in range(MAX_STUDENTS + 1)), "limit of 2,000"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_a_doubtful_list_is_refused_with_the_cause(read, text, cause):
    with pytest.raises(CommandError, match=f"class.csv: .*{cause}"):
        read(text)


def test_file_names_are_legal_and_distinct_on_any_system():
    names = ["CON", "nul.txt", "COM1", "a/b", "a\\b", "a:b", "..", "Ann", "ANN", "ann."]
    names += ["李" * 250 + "a", "李" * 250 + "b", "-rf", "?"]
    files = [Student(name).file_name for name in names]
    assert len({file.casefold() for file in files}) == len(names)
    for file in files:
        assert re.fullmatch(r"\w[\w-]*-[0-9a-f]{8}\.html", file)
        assert len(file.encode()) < 80

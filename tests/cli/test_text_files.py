import pytest

from nearreg.files.reader import Reader
from nearreg.files.request import Role

MATRIX = [[1.5, -2.0, 1234.25], [0.003, 40.0, 6.0]]
VECTOR = [1.5, -2.25, 1234.5]


@pytest.fixture
def read(tmp_path):
    def read(content, role, pick="", decimal=None):
        path = tmp_path / "data.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return Reader(1, decimal).read(f"{path}{pick}", role).tolist()

    return read


@pytest.mark.parametrize(
    "text",
    [
        "1.5,-2,1234.25\n0.003,40,6",
        "  1.5   -2  1234.25\r\n\r\n 3e-3   40     6.\r\n",
        "1.5\t-2\t1234.25\r.003\t+40\t6\r",
        "sep=;\nMessung 3 vom 1.2.2020\n\na;b;c\n1,5;-2;1.234,25;\n0,003;40;6;\n;;;\n",
        "1,5\t−2\t1\u00a0234,25\n0,003\t40\t6\n",
        "1,5 -2 1234,25\n0,003 40 6\n",
        '"a","b","c"\n"1.5","-2","1,234.25"\n"0.003","40","6"\n',
        '"1,5",-2,"1234,25"\n"0,003",40,6\n',
        "# one\n% two\n1.5, -2, 1234.25 # three\n// four\n3.0D-03, 4×10^1, 6\n",
        "1.5|-2|1'234.25\n3×10⁻³|40|6\n",
        ",0,1,2\n0,1.5,-2,1234.25\n1,0.003,40,6\n",
        '"","V1","V2","V3"\n"top",1.5,-2,1234.25\n"bottom",0.003,40,6\n',
        "Kernel,,,\n,,,\n,1.5,-2,1234.25\n,0.003,40,6\n",
    ],
)
def test_matrix_as_people_save_it(read, text):
    assert read(text, Role.MATRIX) == MATRIX


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850"]
)
def test_encodings(read, encoding):
    assert read("Größe in µm\n1.5\n-2.25\n1234.5\n".encode(encoding), Role.VECTOR) == VECTOR


@pytest.mark.parametrize(
    ("text", "pick"),
    [
        ("1,5\n-2,25\n1234,5\n", ""),
        ("Signal\n1,5\n-2,25\n1 234,5\n", ""),
        ("1.5, -2.25, 1234.5", ""),
        ("1.5\n-2.25\n1,234.5\n", ""),
        (",0\n0,1.5\n1,-2.25\n2,1234.5\n", ""),
        ("day,Signal\nMon,1.5\nTue,-2.25\nWed,1234.5\n", ":signal"),
        ("1 1.5\n2 -2.25\n3 1234.5\n", ":2"),
    ],
)
def test_vector_as_people_save_it(read, text, pick):
    assert read(text, Role.VECTOR, pick) == VECTOR


@pytest.mark.parametrize(
    ("text", "role", "message"),
    [
        ("1,2,3\n4,,6\n", Role.MATRIX, "line 2: a value is missing"),
        ("1\t2\t3\n4\t\t6\n", Role.MATRIX, "line 2: a value is missing"),
        ("1 2\n3 4 5\n6 7 8\n", Role.MATRIX, "line 1: the row has 2 values"),
        ("a,b,c\n1,2,\n3,4,\n", Role.MATRIX, "line 2: .*'c' are missing"),
        ("1,two,3\n4,5,6\n", Role.MATRIX, "line 1: 'two' is not a number"),
        ("0,1,2\n0.5,1.5,2.5\n", Role.MATRIX, "line 1: .*number the columns"),
        ("1.234;2.345\n3.456;4\n", Role.MATRIX, "line 1: .*decimals or thousands"),
        (
            "1,5;2\n3;4.5\n",
            Role.MATRIX,
            "line 2: '4.5' is not a finite number with a decimal comma",
        ),
        ("NA\n1\n2\n", Role.VECTOR, "line 1: a value is missing"),
        ("1\n#N/A\n2\n", Role.VECTOR, "line 2: a value is missing"),
        ('1\n""\n2\n', Role.VECTOR, "line 2: a value is missing"),
        ("1.5\n2.5\nnan\n", Role.VECTOR, "line 3: a value is missing"),
        ("1.5\n1e999\n", Role.VECTOR, "line 2: .*not a finite number"),
        ("1.O5\n2\n3\n", Role.VECTOR, "line 1: .*not a finite number"),
        ("5%\n6%\n", Role.VECTOR, "line 1: .*not a finite number"),
        ("1\n2\nTotal\n", Role.VECTOR, "line 3"),
        ("1,234\n7,345\n3,456\n", Role.VECTOR, "line 1: .*decimals or thousands"),
        ("10,55\n20,57\n30,7\n", Role.VECTOR, "line 1: .*one number or two"),
        ("t,y\n1,55\n2,57\n7,7\n", Role.VECTOR, "line 2: .*one number or two"),
        ("1,1\n1,2\n1,3\n", Role.EITHER, "line 1: .*one number or two"),
        ("t y\n1 234\n2 251\n", Role.VECTOR, r"line 2: .*2 columns \(t, y\)"),
        ("only words\n", Role.VECTOR, "no row holds only numbers"),
        ("", Role.VECTOR, "empty"),
        (b"\x80\x04\x95\x00\x00\x00\x00\x00K\x01.", Role.VECTOR, "neither text nor"),
    ],
)
def test_doubt_names_the_file_and_the_line(read, text, role, message):
    with pytest.raises(ValueError, match=f"data.csv.*{message}"):
        read(text, role)


def test_decimal_flag_settles_doubt(read):
    assert read("1,234\n7,345\n", Role.VECTOR, decimal="comma") == [1.234, 7.345]
    assert read("1,234\n7,345\n", Role.VECTOR, decimal="point") == [1234, 7345]
    assert read("1,1\n1,2\n1,3\n", Role.EITHER, decimal="point") == [[1, 1], [1, 2], [1, 3]]


@pytest.mark.parametrize("lines", [200_000, 600_000], ids=["numbers", "bytes"])
def test_size_limit(read, lines):
    with pytest.raises(ValueError, match="size limit of 1 MiB"):
        read("1\n" * lines, Role.VECTOR)

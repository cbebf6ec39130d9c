import base64
import gzip
import json
import re
from collections import defaultdict
from datetime import date
from decimal import Decimal

import pytest
from pyspark.sql import functions as F

from lakehouse import cleansing, columns, files, tables
from lakehouse.cleansing import Field
from lakehouse.errors import InputError
from support.saved import CLEAN, FORMS, FRAME, land, zipped
from support.tasks import Finished

FIELDS = {
    "id": Field("text"),
    "city": Field("category"),
    "amount": Field("double"),
    "day": Field("date"),
    "paid": Field("flag"),
}
EXPECTED = [
    ("007", "Almería", 1234.5, date(2026, 3, 14), 1),
    ("008", "San Juan", 7.25, date(2026, 4, 3), 0),
    ("009", "San Juan", None, date(2026, 4, 3), 1),
]


@pytest.fixture
def read(spark, tmp_path):
    def read(contents, **options):
        land(tmp_path / "in", contents)
        with files.staging(tmp_path / "staged") as staged:
            paths = [tmp_path / "in" / name for name in contents]
            batch = files.read(spark, tmp_path / "in", paths, staged, files.Options(**options))
            return batch.rows and batch.rows.localCheckpoint(), dict(batch.quarantined)

    return read


@pytest.fixture(scope="module")
def by_form(spark, tmp_path_factory):
    """All forms share one folder, and are read together."""
    folder = tmp_path_factory.mktemp("forms")
    land(folder / "in", FORMS)
    with files.staging(folder / "staged") as staged:
        batch = files.read(spark, folder / "in", files.landed(folder / "in"), staged, files.Options())
        text = batch.rows.coalesce(1).localCheckpoint()
    assert batch.quarantined == []
    assert columns.data(text.columns) == list(FIELDS)
    assert sorted(path.name for path in folder.iterdir()) == ["in"]
    found = defaultdict(list)
    for row in cleansing.apply(text, FIELDS).collect():
        found[row._source_file.split("!")[0]].append(tuple(row[name] for name in FIELDS))
    return found


@pytest.mark.parametrize("form", FORMS)
def test_a_form_gives_the_clean_table(by_form, form):
    assert sorted(by_form[form]) == EXPECTED


SET_ASIDE = {
    "dates.csv": ("id,day\n1,03/04/2026\n2,05/06/2026\n", 'column "day".*parameter "dates"'),
    "comma.csv": ('id,km\n1,"1,234"\n2,12\n', 'column "km".*parameter "decimal"'),
    "point.csv": ("id;km\n1;1.234\n", 'column "km".*parameter "decimal"'),
    "no-key.csv": ("name,km\na,1\n", 'no column "id"'),
    "empty.csv": ("", "is empty"),
    "cyrillic.csv": ("id,city\n1,Москва\n".encode("cp1251"), 'parameter "encoding"'),
    "gbk.csv": ("id,city\n1,Almería\n".encode("gbk"), 'parameter "encoding"'),
    "open-quote.csv": ('id,note\n1,"a\n2,b\n', "never closed"),
    "stray-quote.csv": ('id,a,b\n1,"x,y\n2,x,y\n3,x",y\n', "takes in whole rows"),
    "cut.csv.gz": (gzip.compress(CLEAN.encode())[:-12], "damaged or cut short"),
    "cut.parquet": (FRAME.to_parquet()[:-20], "damaged or cut short"),
    "cut.zip": (zipped({"a.csv": CLEAN})[:-30], "damaged or cut short"),
    "bomb.gz": (gzip.compress(b"0" * (3 << 20)), "expands to over 1 MB"),
    "bomb.zip": (zipped({"a.csv": "0" * (3 << 20)}), "expands to over 1 MB"),
    "many.zip": (zipped({f"{n}.csv": CLEAN for n in range(11)}), "more than 10 members"),
    "old.xls": (b"\xd0\xcf\x11\xe0" + bytes(600), "Save it as xlsx"),
    "array.json": ('[{"id": 1}]', "JSON Lines"),
    "picture.png": (bytes(range(16)) * 40, "is not CSV"),
}


def test_a_file_that_is_broken_or_ambiguous_is_set_aside_and_the_rest_go_on(read):
    contents = {name: content for name, (content, _) in SET_ASIDE.items()}
    rows, reasons = read(
        {**contents, "good.csv": CLEAN}, required=["id"], max_expanded_bytes=1 << 20, max_members=10
    )
    assert {
        name: reasons.get(name)
        for name, (_, why) in SET_ASIDE.items()
        if not re.search(why, reasons.get(name, ""))
    } == {}
    assert [row._source_file for row in rows.collect()] == ["good.csv"] * 3


def test_parameters_settle_what_is_ambiguous(read):
    content = "id;km;day;city\n1;1,234;03/04/2026;Москва\n".encode("cp1251")
    rows, _ = read({"a.csv": content}, decimal=",", dates="mdy", encoding="cp1251")
    typed = cleansing.apply(rows, {"km": Field("double"), "day": Field("date"), "city": Field("text")})
    assert typed.first()[:3] == (1.234, date(2026, 3, 4), "Москва")


def test_a_value_past_the_sample_that_could_mean_two_things_is_rejected(read):
    rows, _ = read({"a.csv": "id;km\n" + "1;5\n" * 6000 + "2;1.234\n3;7f\n4;NaN\n5;Infinity\n"})
    typed = cleansing.apply(rows, {"id": Field("int"), "km": Field("double")}).where("id > 1")
    refused = "km is not a number"
    assert [row.reject_reason for row in typed.orderBy("id").collect()] == [refused, refused, None, refused]


def test_positions_follow_the_file_across_blocks(read, spark):
    spark.conf.set("spark.sql.files.maxPartitionBytes", "70000")
    try:
        rows, _ = read({"a.csv": "id,x\n" + "".join(f"{n},x\n" for n in range(40_000))})
    finally:
        spark.conf.unset("spark.sql.files.maxPartitionBytes")
    assert [int(row.id) for row in rows.orderBy("_position").collect()] == list(range(40_000))


def test_one_column_with_decimal_commas_is_one_column(read):
    rows, _ = read({"a.csv": "km\n1,5\n2,25\n"})
    assert sorted(row.km for row in cleansing.apply(rows, {"km": Field("double")}).collect()) == [1.5, 2.25]


def test_times_keep_their_hour_and_zone(read):
    times = ["14/03/2026 13:05", "14/03/2026 1:05:00 PM", "2026-03-14T14:05:00+01:00", "14 Mar 2026 13:05:00"]
    rows, _ = read({"a.csv": "id,at\n" + "".join(f"1,{time}\n" for time in times)})
    typed = cleansing.apply(rows, {"at": Field("timestamp")}).select(F.col("at").cast("string"))
    assert [row.at for row in typed.collect()] == ["2026-03-14 13:05:00"] * 4


def test_a_wide_table_is_planned_in_bounded_memory(make_task):
    task, names = make_task(), [f"n{at}" for at in range(80)]
    lines = [names, ["1.5"] * 80, ["1.5"] * 79 + ["x"], ["short"]]
    land(task.volume("bronze", "landing"), {"a.csv": "".join(",".join(line) + "\n" for line in lines)})
    assert files.load(task, "t", files.Options()) == (3, 2, 1)
    typed = cleansing.apply(task.read("bronze", "t"), dict.fromkeys(names, Field("double")))
    good, bad = tables.split_rejects(typed)
    assert (good.first().n79, bad.first().reject_reason) == (1.5, "n79 is not a number")
    assert tables.freeze(typed)[1] == 2


def test_load_accounts_for_every_row_and_file(make_task):
    task = make_task()
    landing = task.volume("bronze", "landing")
    with pytest.raises(Finished, match="No file has landed"):
        files.load(task, "t", files.Options())
    land(landing, {"empty.csv": ""})
    with pytest.raises(InputError, match=r"empty\.csv is empty"):
        files.load(task, "t", files.Options())
    late_key = '{"id": 5}\n' * 5001 + '{"id": 6, "late": {"a": 1}}\nnot json\n'
    land(landing, {"a.csv": CLEAN + "010,short\n", "b.jsonl": late_key, "lakehouse-samples/s.csv": CLEAN})
    assert files.load(task, "t", files.Options()) == (5007, 5005, 2)
    rejects = task.read("bronze", "t_rejects").orderBy("_source_file").collect()
    assert [row[:2] for row in rejects] == [
        ("a.csv", "010,short"),
        ("b.jsonl", "not json"),
        ("empty.csv", None),
    ]
    assert json.loads(task.read("bronze", "t").where("id = 6").first().late) == {"a": 1}
    assert list(task.volume("bronze", "staging").iterdir()) == []


def test_csv_spectrum(read, public_data):
    cases = sorted((public_data / "csv_spectrum/csvs").glob("*.csv"))
    rows, reasons = read({case.name: case.read_bytes() for case in cases})
    found = rows.collect()
    assert (len(cases), reasons) == (11, {})
    for case in cases:
        expected = json.loads((case.parent.parent / "json" / f"{case.stem}.json").read_text(encoding="utf-8"))
        own = [
            {name: row[name] or "" for name in expected[0]} for row in found if row._source_file == case.name
        ]
        assert own == expected, case.name


def test_orc_examples(read, public_data):
    def as_written(name, text, expected):
        if text is None or isinstance(expected, str):
            return text
        if name == "bytes1":
            return list(base64.b64decode(text))
        value = json.loads(text, parse_float=Decimal)
        return [{"key": key, "value": inner} for key, inner in value.items()] if name == "map" else value

    cases = sorted((public_data / "orc_examples").glob("*.orc"))
    assert len(cases) == 4
    for case in cases:
        lines = gzip.decompress((case.parent / "expected" / f"{case.stem}.jsn.gz").read_bytes()).splitlines()
        expected = [json.loads(line, parse_float=Decimal) for line in lines]
        found = read({case.name: case.read_bytes()})[0].collect()
        assert len(found) == len(expected), case.name
        for row, wanted in zip(found, expected, strict=True):
            assert {
                name: as_written(name, row[columns.normal(name)], value) for name, value in wanted.items()
            } == wanted

"""The job `reconcile`."""

from dataclasses import dataclass

from pyspark.sql import DataFrame, Observation, Row
from pyspark.sql import functions as F

from lakehouse import tables
from lakehouse.errors import InputError
from lakehouse.report import Report
from lakehouse.tables import Counts, column
from lakehouse.task import Task
from lims_migration import checkpoints, cleansing, comparison, failures, findings
from lims_migration.findings import Finding, finding
from lims_migration.plan import Plan, loaded_or_end, origin_of, target_of
from lims_migration.retrying import with_backoff
from lims_migration.sources import open_source

_LISTED_KEYS = 200
_LAYERS = ("bronze", "silver")


@dataclass(frozen=True)
class Profile:
    balance: dict[str, int]
    nulls: dict[str, int]
    files: dict[str, tuple[int, int]]
    batches: list[Row]


def _write_differences(task: Task, plan: Plan, bronze: DataFrame, silver: DataFrame) -> int:
    """Gives the source's row count, from the same read."""
    target, origin = target_of(task), origin_of(task, plan)
    source = open_source(task, origin)
    if source.shape != plan.shape:
        raise InputError("The source's columns are not those that were migrated. Run migrate again.")
    rows = source.read(plan, plan.batches)
    if len(plan.batches) > 1:
        rows = rows.coalesce(task.parameters.integer("connections", 8, least=1, most=256))
    judged = cleansing.judge(bronze, plan, cleansing.chosen(task))
    cleansed = judged.join(failures.read(task, target), cleansing.ROW_ID, "anti").drop(*cleansing.OWN)
    rows, count = tables.freeze(rows)
    pairs = {"bronze": (rows, bronze), "silver": (cleansed, silver)}
    found = [
        comparison.differences(*pair, plan.key).select(F.lit(layer).alias("layer"), "*")
        for layer, pair in pairs.items()
    ]
    tables.overwrite(found[0].union(found[1]), task.table("gold", f"{target}_differences"))
    return count


def _profile(task: Task, plan: Plan, bronze: DataFrame, silver: DataFrame, source_rows: int) -> Profile:
    target, batches = target_of(task), checkpoints.of(task, plan)
    seen, nulls = Observation(), (F.count_if(column(name).isNull()).alias(name) for name in bronze.columns)
    rows, superseded = cleansing.count_keys(bronze.observe(seen, *nulls), plan)
    balance = {"source": source_rows, "bronze": rows, "target": silver.count()}
    balance |= {"rejected": failures.read(task, target).count(), "superseded": superseded}
    details = {
        layer: task.spark.sql(f"DESCRIBE DETAIL {task.table(layer, target)}").collect()[0]
        for layer in _LAYERS
    }
    files = {layer: (detail.numFiles, detail.sizeInBytes) for layer, detail in details.items()}
    listed = batches.orderBy("batch").collect() if batches else []
    return Profile(balance, seen.get, files, listed)


def _findings(plan: Plan, differences: DataFrame, profile: Profile) -> list[Finding]:
    counted = differences.groupBy("layer", "kind").count().orderBy("layer", "kind").collect()
    found = [finding(f"{layer} {kind}", f"{keys:,} keys", fails=True) for layer, kind, keys in counted]
    balance = profile.balance
    if gap := balance["source"] - balance["target"] - balance["rejected"] - balance["superseded"]:
        found.append(finding("balance", f"source - target - rejected - superseded = {gap:,}", fails=True))
    found += [
        finding(name, f"{balance[name]:,} rows") for name in ("rejected", "superseded") if balance[name]
    ]
    found += [
        finding("copied as text", f"{name} is {kind} in the source.") for name, kind in plan.as_text.items()
    ]
    profiled = findings.of_nulls(profile.nulls, balance["bronze"]) + findings.of_files(profile.files)
    return found + profiled + findings.of_batches(profile.batches)


def _report(plan: Plan, found: list[Finding], differences: DataFrame, profile: Profile) -> Report:
    report = Report(f"Reconciliation of {plan.origin.table}")
    if any(one.fails for one in found):
        report.paragraph("Source and target do not agree.", "bad")
    else:
        report.paragraph(
            "Every source row is in bronze unchanged, and is in silver, rejected or superseded.", "good"
        )
    report.heading("Rows").table(list(profile.balance), [profile.balance.values()])
    report.heading("Findings").table(
        ["finding", "detail", "likely cause", "what mends it"], (one[:4] for one in found)
    )
    keys = differences.orderBy("layer", "kind", "key").take(_LISTED_KEYS)
    report.heading(f"Keys that differ (up to {_LISTED_KEYS})").table(differences.columns, keys)
    report.heading("Nulls in bronze").table(["column", "rows"], profile.nulls.items())
    report.heading("Files").table(
        ["layer", "files", "bytes"], ((layer, *sizes) for layer, sizes in profile.files.items())
    )
    speeds = (
        (one.batch, one.rows, one.seconds, one.rows and one.rows / one.seconds) for one in profile.batches
    )
    return report.heading("Batches").table(["batch", "rows", "seconds", "rows a second"], speeds)


def reconcile(task: Task) -> None:
    plan, target = loaded_or_end(task), target_of(task)
    bronze, silver = (task.read(layer, target) for layer in _LAYERS)
    if bronze is None or silver is None:
        raise InputError(f"{target} is not in both bronze and silver. Run migrate again.")
    source_rows = with_backoff(lambda: _write_differences(task, plan, bronze, silver))
    differences = task.spark.table(task.table("gold", f"{target}_differences"))
    profile = _profile(task, plan, bronze, silver, source_rows)
    found = _findings(plan, differences, profile)
    tables.overwrite(
        task.spark.createDataFrame(found, findings.SCHEMA), task.table("gold", f"{target}_findings")
    )
    path = _report(plan, found, differences, profile).save(task.volume("gold", "reports") / f"{target}.html")
    task.report(Counts(source_rows, profile.balance["target"], profile.balance["rejected"]))
    task.set_values(rows_superseded=profile.balance["superseded"])
    if faults := [f"{one.finding}: {one.detail}" for one in found if one.fails]:
        raise InputError(f"Source and target do not agree ({'; '.join(faults)}). Report: {path}")
    print(f"Source and target agree. Report: {path}")

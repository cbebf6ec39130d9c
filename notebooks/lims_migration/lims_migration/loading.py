"""Copies the source into bronze: batch by batch the first time, and afterwards what has changed."""

import re
import time
from functools import partial

from delta.tables import DeltaTable
from pyspark.sql import DataFrame, Observation
from pyspark.sql import functions as F

from lakehouse.tables import Counts, column, freeze, quote
from lakehouse.task import Task
from lims_migration import checkpoints
from lims_migration import plan as plans
from lims_migration.plan import Plan
from lims_migration.retrying import with_backoff
from lims_migration.sources import Source, open_source

_PART = "__lakehouse_part"


def table_options(rows: DataFrame) -> dict[str, str]:
    """Delta takes spaces and such in a column's name only with column mapping."""
    needs_mapping = any(re.search(r"[ ,;{}()\n\t=]", name) for name in rows.columns)
    return {"overwriteSchema": "true", **({"delta.columnMapping.mode": "name"} if needs_mapping else {})}


class Loader:
    def __init__(self, task: Task, source: Source) -> None:
        self._task, self._source = task, source
        self._table = task.table("bronze", plans.target_of(task))
        self._connections = task.parameters.integer("connections", 8, least=1, most=256)
        self._is_unsure = True
        """Whether a write may have been committed without our hearing of it."""

    def start(self) -> int:
        batch_rows = self._task.parameters.integer("batch_rows", 500_000, least=100)
        plan = self._source.plan(batch_rows, self._connections)
        plans.store(self._task, plan)
        return self.finish(plan, is_resumed=False)

    def finish(self, plan: Plan, is_resumed: bool) -> int:
        """Writes the waves that have no checkpoint, and gives the number of rows that it read."""
        done, total = checkpoints.finished(self._task, plan) if is_resumed else set(), 0
        for first in range(0, len(plan.batches), plan.wave):
            if first not in done:
                began = time.monotonic()
                rows = with_backoff(partial(self._write_wave, plan, first))
                with_backoff(
                    partial(checkpoints.record, self._task, plan, first, rows, time.monotonic() - began)
                )
                total += sum(count or 0 for count in rows)
        plan.loaded = True
        plans.store(self._task, plan)
        return total

    def _write_wave(self, plan: Plan, first: int) -> list[int | None]:
        """Gives each batch's rows, or None where an interrupted try had written them already."""
        batches, stamp = plan.batches[first : first + plan.wave], f"{plan.id}/{first}"
        # The first wave overwrites, and so can be repeated as it is.
        if self._is_unsure and first > 0 and self._has_commit(stamp):
            return [None] * len(batches)
        self._is_unsure = True
        rows, seen = self._source.read(plan, batches), Observation()
        # A Delta source is one batch in many partitions.
        parts = rows.withColumn(_PART, F.spark_partition_id() if len(batches) > 1 else F.lit(0))
        counted = parts.observe(
            seen, *(F.count_if(F.col(_PART) == at).alias(str(at)) for at in range(len(batches)))
        )
        capped = counted.coalesce(self._connections) if len(batches) > self._connections else counted
        writer = capped.drop(_PART).write.format("delta").option("userMetadata", stamp)
        if first == 0:
            writer.mode("overwrite").options(**table_options(rows)).saveAsTable(self._table)
        else:
            writer.mode("append").options(txnAppId=plan.id, txnVersion=first).saveAsTable(self._table)
        self._is_unsure = False
        return [seen.get[str(at)] for at in range(len(batches))]

    def _has_commit(self, stamp: str) -> bool:
        history = self._task.spark.sql(f"DESCRIBE HISTORY {self._table}")
        return not history.where(F.col("userMetadata") == stamp).isEmpty()

    def catch_up(self, plan: Plan) -> int | None:
        """Replaces the rows of the keys that have changed. None if the source cannot tell which have."""
        # Taken first, so that whatever changes during the read is at or past it.
        watermark = self._source.watermark(plan)
        if (changed := self._source.changed(plan)) is None:
            return None
        rows, count = with_backoff(partial(freeze, changed.coalesce(self._connections)))
        with_backoff(partial(self._replace, rows, plan.key[0]))
        plan.watermark = watermark
        plans.store(self._task, plan)
        return count

    def _replace(self, rows: DataFrame, first_key: str) -> None:
        """One commit deletes the old rows, by a marker for each key, and inserts the new ones."""
        markers = rows.select(column(first_key)).distinct().withColumn(_PART, F.lit(True))
        changes = markers.unionByName(rows.withColumn(_PART, F.lit(False)), allowMissingColumns=True)
        same_key = f"new.{_PART} AND old.{quote(first_key)} <=> new.{quote(first_key)}"
        values = {quote(name): F.col(f"new.{quote(name)}") for name in rows.columns}
        merge = (
            DeltaTable.forName(self._task.spark, self._table)
            .alias("old")
            .merge(changes.alias("new"), same_key)
        )
        merge.whenMatchedDelete().whenNotMatchedInsert(f"NOT new.{_PART}", values).execute()  # type: ignore[arg-type]


def load(task: Task) -> None:
    is_full = task.parameters.choice("mode", ("auto", "full"), "auto") == "full"
    earlier = plans.stored(task)
    origin = plans.origin_of(task, earlier)
    source = open_source(task, origin)
    loader, rows, how = Loader(task, source), None, "full"
    has_target = task.read("bronze", plans.target_of(task)) is not None
    if earlier and has_target and (earlier.origin, earlier.shape) == (origin, source.shape):
        if not earlier.loaded:
            rows, how = loader.finish(earlier, is_resumed=True), "resumed"
        elif not is_full:
            rows, how = loader.catch_up(earlier), "incremental"
    if rows is None:
        rows, how = loader.start(), "full"
    task.report(Counts(rows, rows))
    task.set_values(load=how, copied_as_text=plans.loaded_or_end(task).as_text)

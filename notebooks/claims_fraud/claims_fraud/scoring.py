"""Scores claims in Spark's workers."""

from collections.abc import Iterable, Iterator

import pandas as pd
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from claims_fraud.model.scorer import Scorer
from claims_fraud.settings import Settings
from claims_fraud.training import features_or_end
from lakehouse import tables
from lakehouse.errors import InputError
from lakehouse.tables import Counts, column, quote
from lakehouse.task import Task

SCORES = "fraud_scores_champion"
CONTENT = "_content"
_GONE, _CHANGES = "_gone", "score_changes"
NO_CHAMPION = "There is no champion for these claims yet. Run the job train first."


def _content(scorer: Scorer, features: DataFrame) -> Column:
    """Changes when any input does. JSON tells a null in one column from a null in the next."""
    if absent := [name for name in scorer.encoding.names if name not in features.columns]:
        raise InputError(
            f'The model needs the column "{absent[0]}". Give this job the parameters that train has.'
        )
    return F.xxhash64(F.to_json(F.struct(*map(column, scorer.encoding.names))))


def scored(features: DataFrame, key: list[str], scorer: Scorer) -> DataFrame:
    """The key, `score`, `flagged`, `reasons` and `_content`."""

    def predict(batches: Iterable[pd.DataFrame]) -> Iterator[pd.DataFrame]:
        for batch in batches:
            yield pd.concat([batch[key], scorer.predict(batch), batch[CONTENT]], axis=1)

    keys = ", ".join(f"{quote(name)} STRING" for name in key)
    inputs = features.select(
        *map(column, [*key, *scorer.encoding.names]), _content(scorer, features).alias(CONTENT)
    )
    return inputs.mapInPandas(
        predict, f"{keys}, score DOUBLE, flagged BOOLEAN, reasons STRING, {CONTENT} LONG"
    )


def _merge(table: str, key: list[str], scores: DataFrame, gone: DataFrame) -> int:
    """In one commit. Gives the number of scores written."""
    removals = gone.select(*map(column, key), F.lit(True).alias(_GONE))
    scores.unionByName(removals, allowMissingColumns=True).createOrReplaceTempView(_CHANGES)
    same_claim = " AND ".join(f"old.{quote(name)} = new.{quote(name)}" for name in key)
    [done] = scores.sparkSession.sql(f"""MERGE INTO {table} old USING {_CHANGES} new ON {same_claim}
        WHEN MATCHED AND new.{_GONE} THEN DELETE
        WHEN MATCHED THEN UPDATE SET *
        WHEN NOT MATCHED THEN INSERT *""").collect()
    return done.num_updated_rows + done.num_inserted_rows


def score_changes(task: Task) -> None:
    features = features_or_end(task)
    from claims_fraud import registry

    champion = registry.champion(task, features)
    if champion is None:
        task.no_input(NO_CHAMPION)
    key, scorer = Settings(task.parameters).key(features.columns), champion.bundle.scorer
    earlier, table = task.read("gold", SCORES), task.table("gold", SCORES)

    def stamped(claims: DataFrame) -> DataFrame:
        return scored(claims, key, scorer).withColumn("model_version", F.lit(champion.version))

    if earlier is None or task.parameters.flag("rescore") or earlier.columns[: len(key)] != key:
        rows = tables.overwrite(stamped(features), table)
    else:
        changed = features.withColumn(CONTENT, _content(scorer, features)).join(
            earlier, [*key, CONTENT], "anti"
        )
        rows = _merge(table, key, stamped(changed), gone=earlier.join(features, key, "anti"))
    task.report(Counts(rows, rows))
    task.set_values(model_version=champion.version)

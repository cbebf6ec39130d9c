"""Seconds for four workloads at ten times their samples, beside their samples, in one heap.

It also counts each task's Spark jobs. The benchmark admissions_speed does both for the fifth workload.
"""

from unittest import mock

from _harness import compared, workbench
from _jobs import run_job, spark_jobs, total


def fraud(make, times):
    run_job(make, "claims_fraud", ["seed"], rows=6000 * times)
    fits = [("fit", {"library": library}) for library in ("catboost", "xgboost")]
    judging = ["evaluate", "fairness", "drift", "gate", "register", "score"]
    return run_job(make, "claims_fraud", ["ingest", "features", "begin", *fits, *judging], run_id=1)


def segments(make, times):
    run_job(make, "customer_segments", ["seed"], rows=5000 * times)
    return run_job(make, "customer_segments", ["load", "cluster", "publish"])


def telemetry(make, times):
    from device_telemetry import generator

    with mock.patch.object(generator, "READINGS_A_DAY", generator.READINGS_A_DAY * times):
        run_job(make, "device_telemetry", ["seed"])
    tasks = ["to_bronze", "to_silver", "to_gold", "build_features", "train_model"]
    return run_job(make, "device_telemetry", tasks)


def lims(make, times):
    from lims_migration import sample

    # The embedded database is filled once, and lasts as long as Spark.
    with mock.patch.multiple(sample, SAMPLES=sample.SAMPLES * times, _URL=f"{sample._URL}{times}"):
        run_job(make, "lims_migration", ["seed"])
        sample.database(make())
        return run_job(make, "lims_migration", ["load", "cleanse", "reconcile"])


def run(folder):
    results = {}
    with workbench() as afresh:
        for workload in (fraud, segments, telemetry, lims):
            # The first round warms Java up.
            _, sample, larger = (workload(afresh(), times) for times in (1, 1, 10))
            results |= compared(workload.__name__, total(larger), total(sample))
            results |= spark_jobs(workload.__name__, sample)
    return results

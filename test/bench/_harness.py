"""What the timing benchmarks share."""

import contextlib
import os
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parent.parent.parent


def seconds(work, *args):
    began = time.perf_counter()
    work(*args)
    return time.perf_counter() - began


def compared(name, ours, baseline):
    print(f"{name}: {ours:.2f} against {baseline:.2f}", file=sys.stderr)
    return {name: ours, f"{name}, baseline": baseline, f"{name}, ratio": ours / baseline}


@contextlib.contextmanager
def workbench():
    """Gives a function that empties the tables and volumes, and then gives a maker of tasks."""
    from support.spark import start_spark
    from support.tasks import empty_schemas, task_maker

    with tempfile.TemporaryDirectory() as scratch:
        # Both of Java's compilers, as on a cluster.
        spark = start_spark(Path(scratch), is_tuned_for_tests=False)
        os.environ["MLFLOW_TRACKING_URI"] = f"sqlite:///{scratch}/mlflow.db"

        def afresh():
            empty_schemas(spark)
            return task_maker(spark, Path(tempfile.mkdtemp(dir=scratch)), experiment="bench")

        with contextlib.chdir(scratch):
            yield afresh
        spark.stop()

"""Seconds for the telemetry job to ingest 10 new files beside 5,000 old ones, and beside none."""

from _harness import compared, workbench
from _jobs import run_job, total

OLD, NEW = 5000, 10


def ingest(make, numbers):
    """Lands a file for each hour, and times the job."""
    import pandas as pd

    folder = make().volume("bronze", "landing") / "usage"
    folder.mkdir(exist_ok=True)
    for number in numbers:
        hour = pd.Timestamp("2025-01-01") + pd.Timedelta(hours=number)
        rows = "".join(f"{device},ledger,{hour},{device + 0.5}\n" for device in range(50))
        (folder / f"{number}.csv").write_text(f"device_id,application,recorded_at,joules\n{rows}")
    return total(run_job(make, "device_telemetry", ["to_bronze", "to_silver", "to_gold"]))


def run(folder):
    with workbench() as afresh:
        make = afresh()
        ingest(make, range(OLD))
        beside = min(ingest(make, range(start, start + NEW)) for start in (OLD, OLD + NEW))
        alone = min(ingest(afresh(), range(NEW)) for _ in range(2))
        # The first run only creates tables, and later ones must read their logs.
        make = afresh()
        second = [ingest(make, range(start, start + NEW)) for start in (0, NEW)][1]
    return compared("beside old files", beside, alone) | compared("against a second run", beside, second)

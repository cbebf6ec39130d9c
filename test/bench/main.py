"""Runs the benchmarks beside this file. Each is a module with `run(folder) -> dict`."""

import argparse
import contextlib
import importlib
import json
import os
import sys
from pathlib import Path

HERE = Path(__file__).parent
sys.path.append(str(HERE.parent))
NAMES = sorted(
    path.stem for path in HERE.glob("[!_]*.py") if path.stem != "main" and not path.stem.startswith("test_")
)


@contextlib.contextmanager
def output_to_stderr():
    """Keeps standard output for the results, also from Spark and native libraries."""
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        sys.stdout.flush()
        os.dup2(saved, 1)
        os.close(saved)


def summary(name):
    return (importlib.import_module(name).__doc__ or "").strip().partition("\n")[0]


def shown(value):
    if isinstance(value, dict):
        return "{measured:8.2f} / {baseline:7.2f} = {ratio:5.2f}  at most {target:<3}  {verdict}".format(
            **value
        )
    return f"{value:.6g}" if isinstance(value, float) else value


def table(rows):
    width = max(map(len, rows), default=0)
    return "\n".join(f"{key:<{width}}  {shown(value)}" for key, value in rows.items())


def main():
    parser = argparse.ArgumentParser(
        prog="npm run -s bench --", description="With no name, lists the benchmarks."
    )
    parser.add_argument("name", nargs="?", choices=NAMES)
    parser.add_argument("folder", nargs="?", type=Path, help="the data sets, for one that scores a model")
    parser.add_argument("--json", action="store_true", help="print JSON alone")
    given = parser.parse_intermixed_args()
    # npm starts a script in the package's root, wherever the user is.
    folder = given.folder and Path(os.environ.get("INIT_CWD", "."), given.folder).resolve()
    if folder and not folder.is_dir():
        parser.error(f"{given.folder} is not a folder")

    from lakehouse.errors import InputError

    try:
        with output_to_stderr():
            results = (
                importlib.import_module(given.name).run(folder)
                if given.name
                else {name: summary(name) for name in NAMES}
            )
    except InputError as error:
        parser.error(str(error))
    print(json.dumps(results) if given.json else table(results))


if __name__ == "__main__":
    main()

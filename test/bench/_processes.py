"""Watches a command from outside."""

import re
import subprocess
import time
from pathlib import Path

from _harness import seconds


def kilobytes(pid, resident):
    """On Linux a page that processes share is divided among them. Elsewhere it counts for each."""
    try:
        return int(re.search(r"\nPss: +(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text())[1])
    except (OSError, TypeError):
        return resident


def tree_megabytes(root):
    """The memory of a process and its descendants, and the plain sum of their resident sets."""
    listing = subprocess.run(["ps", "-eo", "pid=,ppid=,rss="], check=True, capture_output=True).stdout
    rows = [tuple(map(int, line.split())) for line in listing.splitlines()]
    family = [root]
    for parent in family:
        family += [pid for pid, ppid, _ in rows if ppid == parent]
    resident = {pid: rss for pid, _, rss in rows if pid in family}
    return sum(map(kilobytes, resident, resident.values())) / 1024, sum(resident.values()) / 1024


def seconds_and_megabytes(command, cwd):
    began, peaks = time.perf_counter(), (0, 0)
    with subprocess.Popen(command, cwd=cwd, stdout=subprocess.DEVNULL) as child:
        while child.poll() is None:
            peaks = tuple(map(max, peaks, tree_megabytes(child.pid)))
            time.sleep(0.5)
    if child.returncode:
        raise subprocess.CalledProcessError(child.returncode, command)
    return time.perf_counter() - began, *peaks


def seconds_until(text, command, cwd):
    """How long the command takes to print `text`. It then runs to its end."""
    with subprocess.Popen(command, cwd=cwd, stdout=subprocess.PIPE, text=True) as child:
        waited = seconds(lambda: next(line for line in child.stdout if text in line))
        child.stdout.read()
    return waited

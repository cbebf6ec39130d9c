"""A PostgreSQL server on loopback, from the machine's own build or else conda-forge's."""

import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

PASSWORD = "marker-pg-5c1e"
SECRETS = {"db-user": "lab", "db-password": PASSWORD}


def _installed():
    # Debian and Ubuntu keep the server off PATH.
    found = [shutil.which("initdb"), *sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), reverse=True)]
    folders = (Path(initdb).resolve().parent for initdb in found if initdb)
    return next((folder for folder in folders if (folder / "postgres").exists()), None)


def _from_conda_forge(prefix):
    installer = next(filter(shutil.which, ("micromamba", "mamba", "conda")), None)
    if not installer:
        raise RuntimeError(
            "These tests need PostgreSQL's server: `apt install postgresql`, `brew install postgresql`, "
            "or micromamba on PATH to have it installed."
        )
    only = ["--override-channels", "-c", "conda-forge"]
    subprocess.run([installer, "create", "-qy", "-p", prefix, *only, "postgresql"], check=True, stdout=2)
    return prefix / "bin"


class Postgres:
    def __enter__(self):
        self._folder = Path(tempfile.mkdtemp(prefix="lakehouse-postgres-"))
        # The server will not run as root.
        self._user = "nobody" if os.geteuid() == 0 else None
        self._programs = _installed() or _from_conda_forge(self._folder / "server")
        (self._folder / "password").write_text(PASSWORD)
        if self._user:
            shutil.chown(self._folder, self._user)
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self._port = probe.getsockname()[1]
        self.url = f"jdbc:postgresql://127.0.0.1:{self._port}/postgres"
        self._run(
            "initdb",
            "-U",
            "lab",
            "-A",
            "scram-sha-256",
            "--pwfile=password",
            "-E",
            "UTF8",
            "--no-sync",
            "--locale=C",
        )
        self.control("start")
        return self

    def __exit__(self, *error):
        self.control("stop")
        shutil.rmtree(self._folder)

    def control(self, action):
        options = f"-p {self._port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off"
        self._run("pg_ctl", action, "-w", "-m", "fast", "-l", "log", "-o", options)

    def sql(self, statements, data=None):
        """`data` feeds a `COPY … FROM STDIN`."""
        where = ["-h", "127.0.0.1", "-p", str(self._port), "-U", "lab", "postgres"]
        return self._run("psql", "-XAtq", "-v", "ON_ERROR_STOP=1", "-c", statements, *where, data=data)

    def _run(self, program, *arguments, data=None):
        command = [self._programs / program, *arguments]
        env = {
            "PGDATA": str(self._folder / "data"),
            "PGPASSWORD": PASSWORD,
            "PGCLIENTENCODING": "UTF8",
            "PATH": os.defpath,
        }
        done = subprocess.run(
            command, cwd=self._folder, env=env, user=self._user, input=data, capture_output=True, text=True
        )
        if done.returncode:
            raise RuntimeError(done.stdout + done.stderr)
        return done.stdout.strip()

"""A scratch PostgreSQL server on a Unix socket, and a client that feels like sqlite3's."""

import ctypes
import os
import re
import shutil
import signal
import sqlite3
import subprocess
import tempfile
import time
from pathlib import Path

OWNER = "owner"
NOBODY = 65534

libpq = ctypes.CDLL("libpq.so.5")
for name, result, *arguments in [
        ("connectdb", "p", "s"), ("status", "i", "p"), ("errorMessage", "s", "p"),
        ("finish", "i", "p"), ("exec", "p", "p", "s"), ("clear", "i", "p"),
        ("resultErrorField", "s", "p", "i"), ("ntuples", "i", "p"), ("nfields", "i", "p"),
        ("fname", "s", "p", "i"), ("ftype", "i", "p", "i"), ("getvalue", "s", "p", "i", "i"),
        ("getisnull", "i", "p", "i", "i"), ("consumeInput", "i", "p"), ("notifies", "p", "p"),
        ("freemem", "i", "p")]:
    kinds = dict(p=ctypes.c_void_p, s=ctypes.c_char_p, i=ctypes.c_int)
    function = getattr(libpq, f"PQ{name}")
    function.restype, function.argtypes = kinds[result], [kinds[kind] for kind in arguments]


class Notification(ctypes.Structure):
    _fields_ = [("channel", ctypes.c_char_p), ("pid", ctypes.c_int), ("payload", ctypes.c_char_p)]


class ServerError(Exception):
    def __init__(self, message, state=None):
        super().__init__(message)
        self.state = state


class Refusal(ServerError, sqlite3.IntegrityError):
    pass


def iso_timestamp(text):
    return re.sub(r"([+-]\d\d)$", r"\1:00", text.replace(" ", "T"))


# By the type's oid: boolean, the integers, the fractions and timestamptz.
CONVERSIONS = {16: "t".__eq__, 20: int, 21: int, 23: int, 701: float, 1700: float,
               1184: iso_timestamp}


class Record(tuple):
    names = ()

    def keys(self):
        return self.names

    def __getitem__(self, key):
        return super().__getitem__(self.names.index(key) if isinstance(key, str) else key)


class Records(list):
    def fetchone(self):
        return self[0] if self else None

    def fetchall(self):
        return self

    @property
    def lastrowid(self):
        return self[0]["id"] if self and "id" in self[0].keys() else None


def literal(value):
    if value is None:
        return "NULL"
    if isinstance(value, (int, float)):
        return repr(value + 0)
    return "'" + str(value).replace("'", "''") + "'"


def in_dialect(sql, parameters):
    """What the manual says that a statement needs: a plain BEGIN, quotes on a reserved word, and
    a name for a list of VALUES."""
    sql = re.sub(r"(?s)(, \(VALUES.*?\)\))(?=\s+WHERE)", r"\1 AS list", sql)
    sql = re.sub(r'(?<!")\bsymmetric\b', '"symmetric"', sql.replace("BEGIN IMMEDIATE", "BEGIN"))
    values = iter(parameters)
    return re.sub(r"\?", lambda _: literal(next(values)), sql) if parameters else sql


def read_records(result):
    columns = range(libpq.PQnfields(result))
    names = [libpq.PQfname(result, column).decode() for column in columns]
    convert = [CONVERSIONS.get(libpq.PQftype(result, column), str) for column in columns]
    records = Records()
    for row in range(libpq.PQntuples(result)):
        records.append(Record(
            None if libpq.PQgetisnull(result, row, column)
            else convert[column](libpq.PQgetvalue(result, row, column).decode())
            for column in columns))
        records[-1].names = names
    return records


class Client:
    def __init__(self, conninfo):
        options = "-c search_path=haulplan,public -c TimeZone=UTC -c client_min_messages=error"
        self.handle = libpq.PQconnectdb(
            f"{conninfo} client_encoding=UTF8 options='{options} -c DateStyle=ISO'".encode())
        if libpq.PQstatus(self.handle):
            message = libpq.PQerrorMessage(self.handle).decode()
            self.close()
            raise ServerError(message)

    def execute(self, sql, parameters=()):
        result = libpq.PQexec(self.handle, in_dialect(sql, parameters).encode())
        try:
            state = libpq.PQresultErrorField(result, ord("C"))
            if state or libpq.PQstatus(self.handle):
                state = state and state.decode()
                kind = Refusal if state and state.startswith("23") else ServerError
                raise kind(libpq.PQerrorMessage(self.handle).decode(), state)
            return read_records(result)
        finally:
            libpq.PQclear(result)

    executescript = execute

    def executemany(self, sql, rows):
        self.execute(";".join(in_dialect(sql, row) for row in rows))

    def value(self, sql, *parameters):
        row = self.execute(sql, parameters).fetchone()
        return row and row[0]

    def notifications(self):
        libpq.PQconsumeInput(self.handle)
        while pointer := libpq.PQnotifies(self.handle):
            yield Notification.from_address(pointer).payload.decode()
            libpq.PQfreemem(pointer)

    def close(self):
        libpq.PQfinish(self.handle)
        self.handle = None


def server_programs():
    """Debian keeps them off the PATH."""
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"),
                   key=lambda path: float(path.parts[-3]))
    return found[-1].parent if found else Path(shutil.which("initdb")).parent


class Cluster:
    """It listens on no network. Roles named secret_* need a password, and the others none."""

    def __init__(self, **settings):
        self.folder = Path(tempfile.mkdtemp(prefix="haulplan-pg-"))
        self.data = self.folder / "data"
        self.programs = server_programs()
        self.process = None
        # The server refuses to run as root.
        self.as_user = {"cwd": "/"}
        if os.geteuid() == 0:
            os.chown(self.folder, NOBODY, NOBODY)
            self.as_user |= {"user": NOBODY, "group": NOBODY, "extra_groups": []}
        subprocess.run([self.programs / "initdb", "--no-sync", "--auth=trust", "--locale=C.UTF-8",
                        f"--username={OWNER}", self.data],
                       check=True, stdout=subprocess.DEVNULL, **self.as_user)
        (self.data / "pg_hba.conf").write_text(
            "local all secret_link scram-sha-256\nlocal all all trust\n")
        settings = {"listen_addresses": "", "unix_socket_directories": self.folder, "port": 5432,
                    "fsync": "off"} | settings
        with open(self.data / "postgresql.conf", "a") as file:
            file.writelines(f"{name} = '{value}'\n" for name, value in settings.items())
        self.start()

    def conninfo(self, database="postgres", user=OWNER):
        return f"host={self.folder} port=5432 dbname={database} user={user}"

    def start(self):
        """After a kill, the server will not start until its last processes have gone."""
        for _ in range(3000):
            if not self.process or self.process.poll() is not None:
                with open(self.folder / "log", "ab") as log:
                    self.process = subprocess.Popen(
                        ["setpriv", "--pdeathsig", "QUIT", self.programs / "postgres", "-D",
                         self.data], stdout=log, stderr=log, **self.as_user)
            try:
                return Client(self.conninfo()).close()
            except ServerError:
                time.sleep(0.02)
        raise AssertionError((self.folder / "log").read_text())

    def stop(self, how=signal.SIGQUIT):
        """SIGINT is a clean stop. After SIGQUIT or SIGKILL the next start replays the log."""
        self.process.send_signal(how)
        self.process.wait(60)

    def run(self, sql):
        client = Client(self.conninfo())
        try:
            return client.execute(sql)
        finally:
            client.close()

    def close(self):
        self.stop()
        shutil.rmtree(self.folder)

"""`make install`, the systemd units, the manual pages, shell completion and the demo."""

import os
import re
import shutil
import sqlite3
import subprocess
import tempfile
import unittest
from contextlib import closing
from pathlib import Path

from harness import RELEASE_BINARY, ROOT, needs_root

needs_systemd = unittest.skipUnless(shutil.which("systemd-analyze"), "systemd is not installed")


def run(*command, **options):
    return subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          check=True, **options)


def make(target, **variables):
    """The program is taken as built, since other suites are running it."""
    return run("make", "-C", ROOT, "--old-file=build/haulplan", target,
               *(f"{name}={value}" for name, value in variables.items()),
               env=os.environ | {"MAKEFLAGS": ""})


class Installed(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        cls.prefix = cls.folder / "prefix"
        cls.program = cls.prefix / "bin/haulplan"
        cls.unit = cls.prefix / "lib/systemd/system/haulplan.service"
        cls.examples = cls.prefix / "share/doc/haulplan/examples"
        make("install", PREFIX=cls.prefix)

    def test_it_plans_the_mining_case_outside_the_checkout(self):
        run(self.program, "init", "--db", "mining.db", cwd=self.folder)
        with closing(sqlite3.connect(self.folder / "mining.db")) as db:
            db.executescript((self.examples / "mining.sql").read_text())
            run(self.program, "daemon", "--once", "--db", "mining.db", cwd=self.folder)
            self.assertEqual(db.execute("SELECT total_cost, quality FROM plans").fetchall(),
                             [(32560, "optimal")])

    def test_destdir_holds_everything_and_the_configuration_is_never_overwritten(self):
        stage = self.folder / "stage"
        make("install", DESTDIR=stage, PREFIX="/usr")
        self.assertIn("ExecStart=/usr/bin/haulplan daemon",
                      (stage / "usr/lib/systemd/system/haulplan.service").read_text())
        configuration = stage / "etc/haulplan/haulplan.conf"
        run(self.program, "check-config", "--config", configuration)
        configuration.write_text("workers = 1;\n")
        make("install", DESTDIR=stage, PREFIX="/usr")
        make("uninstall", DESTDIR=stage, PREFIX="/usr")
        self.assertEqual([path for path in stage.rglob("*") if path.is_file()], [configuration])
        self.assertEqual(configuration.read_text(), "workers = 1;\n")

    @needs_systemd
    def test_the_units_verify_cleanly(self):
        done = run("systemd-analyze", "verify", *self.unit.parent.iterdir(),
                   *self.examples.glob("haulplan-nightly*"),
                   env=os.environ | {"MANPATH": str(self.prefix / "share/man")})
        self.assertEqual(done.stdout + done.stderr, "")

    @needs_systemd
    def test_the_service_is_hardened(self):
        for unit in self.unit, self.unit.with_stem("haulplan-link"):
            report = run("systemd-analyze", "security", "--offline=true", unit).stdout
            self.assertLessEqual(float(re.search(r"level for \S+ ([\d.]+)", report)[1]), 2.0)

    def test_the_package_depends_on_what_the_service_runs(self):
        depends = re.search(r"^Depends: (.*)", (ROOT / "packaging/debian/control").read_text(),
                            re.M)
        programs = set(re.findall(r"^Exec\w+=-?(/\S+)", self.unit.read_text(), re.M))
        for program in programs - {str(self.program)}:
            owner = subprocess.run(["dpkg-query", "--search", program, f"/usr{program}"],
                                   capture_output=True, text=True).stdout.partition(":")[0]
            self.assertIn(owner, depends[1].split(", "))

    def test_the_documented_settings_for_a_database_under_home_verify(self):
        page = (ROOT / "docs/manual/operations.md").read_text()
        [settings
         ] = [block for block in re.findall(r"(?s)```ini\n(.*?)```", page) if "/home" in block]
        # ProtectHome=yes would hide the folder, whatever else names it.
        self.assertRegex(settings, r"(?s)ProtectHome=tmpfs\nBindPaths=(\S+)\nReadWritePaths=\1\n")
        unit = self.folder / "haulplan-home.service"
        unit.write_text(f"{self.unit.read_text()}\n{settings}")
        self.assertEqual(run("systemd-analyze", "verify", "--man=no", unit).stderr, "")

    def test_the_nightly_service_fails_when_its_batch_is_missing(self):
        unit = (self.examples / "haulplan-nightly.service").read_text()
        script = re.search(r"^ExecStart=/bin/sh -c '(.*)'$", unit, re.M)[1]
        run(self.program, "init", "--db", "night.db", cwd=self.folder)
        with self.assertRaises(subprocess.CalledProcessError) as failure:
            run("sh", "-c", script.replace("$$", "$").replace("%%", "%") + " --db night.db",
                cwd=self.folder)
        self.assertRegex(failure.exception.stderr, r"night-\d{4}-\d\d-\d\d")

    @needs_root
    @needs_systemd
    def test_sysusers_and_tmpfiles_let_writers_write_and_readers_read(self):
        root = self.folder / "root"
        (root / "etc").mkdir(parents=True)
        self.folder.chmod(0o755)
        (root / "etc/passwd").write_text("root:x:0:0::/root:/bin/sh\n"
                                         "haulplan:x:61001:61001::/:/bin/false\n")
        (root / "etc/group").write_text("root:x:0:\nhaulplan:x:61001:\n")
        run("systemd-sysusers", "--root", root, self.prefix / "lib/sysusers.d/haulplan.conf")
        readers = int(re.search(r"haulplan-read:x:(\d+)", (root / "etc/group").read_text())[1])
        # Names in an access list are looked up on the host, whatever --root says.
        rules = (self.prefix / "lib/tmpfiles.d/haulplan.conf").read_text()
        run("systemd-tmpfiles", "--root", root, "--create", "-",
            input=rules.replace("haulplan-read", str(readers)))
        state = root / "var/lib/haulplan"
        if "system.posix_acl_default" not in os.listxattr(state):
            self.skipTest("the file system has no access lists")
        database = state / "haulplan.db"

        def as_user(user, groups, *command, **options):
            return run(*command, user=user, group=user, extra_groups=groups, cwd="/", **options)

        as_user(61001, [], self.program, "init", "--db", database, umask=0o007)
        as_user(61002, [61001], "sqlite3", "-bail", database,
                input=(self.examples / "mining.sql").read_text())
        as_user(61001, [], self.program, "daemon", "--once", "--db", database, umask=0o007)
        query = ("sqlite3", database, "SELECT total_cost FROM plans")
        self.assertEqual(float(as_user(61003, [readers], *query).stdout), 32560)
        with self.assertRaises(subprocess.CalledProcessError):
            as_user(61003, [readers], "sqlite3", database, "DELETE FROM batches")
        with self.assertRaises(subprocess.CalledProcessError):
            as_user(61004, [], *query)

    def manual(self, page):
        done = run("man", "--warnings", "-l", self.prefix / "share/man" / page,
                   env=os.environ | {"MANWIDTH": "200", "LC_ALL": "C.UTF-8"})
        self.assertEqual(done.stderr, "")
        return done.stdout

    def test_the_manual_pages_cover_commands_options_exit_codes_and_settings(self):
        for text in ("haulplan check-config", "--older-than DAYS", "--once", "bad configuration"):
            self.assertIn(text, self.manual("man1/haulplan.1"))
        self.assertIn("pg_service.conf", self.manual("man8/haulplan-link.8"))
        page = self.manual("man5/haulplan.conf.5")
        settings = re.findall(r"^#(\w+ = )", (ROOT / "etc/haulplan.conf").read_text(), re.M)
        self.assertIn("time_limit_s = ", settings)
        for setting in settings:
            self.assertIn(setting, page)

    def complete(self, *words):
        script = ('. "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1));'
                  ' _haulplan "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"')
        completion = self.prefix / "share/bash-completion/completions/haulplan"
        done = run("bash", "-c", script, "-", completion, self.program, *words)
        return sorted(done.stdout.split())

    def test_completion_offers_commands_options_and_choices(self):
        self.assertEqual(self.complete("s"), ["show", "status", "submit"])
        self.assertEqual(self.complete("submit", "--wa"), ["--wait"])
        self.assertEqual(self.complete("show", "night", "--format", "c"), ["classic", "csv"])
        self.assertEqual(self.complete("import", "o"), ["orders"])


class Demo(unittest.TestCase):
    def test_it_prints_what_the_readme_shows_and_leaves_a_report(self):
        with tempfile.TemporaryDirectory() as folder:
            output = run("packaging/demo.sh", RELEASE_BINARY, folder, cwd=ROOT).stdout
            self.assertIn("</html>", Path(folder, "report.html").read_text())
        readme = (ROOT / "README.md").read_text()
        shown = re.search(r"^vehicle  loads.*?(?=```)", readme, re.M | re.S)
        self.assertIn(shown[0], output)

"""The configuration file, and that its sample and its page agree with the program."""

import re

from harness import ROOT, DatabaseTest


class Configuration(DatabaseTest):
    def check(self, text, expect=0):
        self.config = self.folder / "haulplan.conf"
        self.config.write_bytes(text if isinstance(text, bytes) else text.encode())
        done = self.haulplan("check-config", self.config, "--show", db=False, expect=expect)
        return done.stderr if expect else dict(re.findall(r"(?m)^(\w+) = (.*);$", done.stdout))

    def test_the_sample_lists_every_setting_at_its_default(self):
        sample = (ROOT / "etc/haulplan.conf").read_text()
        defaults = self.check(sample)
        self.assertEqual(defaults, self.check(""))
        self.assertEqual(dict(re.findall(r"(?m)^#(\w+) = (.*);$", sample)), defaults)
        self.assertEqual(self.check(re.sub(r"(?m)^#(?=\w)", "", sample)), defaults)

    def test_the_page_and_the_sample_give_every_default_and_range(self):
        rows = re.findall(r"(?m)^\| `(\w+)` \| `(.*?)` \| (.*?) \|",
                          (ROOT / "docs/manual/configuration.md").read_text())
        self.assertEqual({name: default for name, default, _ in rows}, self.check(""))
        sample = (ROOT / "etc/haulplan.conf").read_text().replace("\n# ", " ")
        for name, default, values in rows:
            if " from " in values:
                self.assertIn(f"{name} must be a {values}\n", self.check(f"{name} = -1;", 78))
                self.assertRegex(sample, rf"from {values.split(' from ')[1]}\..*\n#{name} ")
            elif " or " in values:
                self.assertIn(f"must be {values},", self.check(f'{name} = "x";', 78))

    def test_a_fault_is_named_with_its_file_and_line(self):
        faults = {
            "wrokers = 2;": "unknown setting 'wrokers'",
            'workers = "2";': "without quotes",
            "workers = 2.5;": "workers must be a whole number",
            "workers = true;": "workers must be a whole number",
            "workers = 65;": "from 1 to 64",
            "workers = 4294967298;": "from 1 to 64",
            "max_loads = 9; workers : 0x100000002;": "from 1 to 64",
            "workers = [2];": "workers must be",
            "database = 5;": "text in double quotes",
            'database = "";': "from 1 to 511 bytes",
            'time_zone = "Mars/Olympus\\n";': r'not "Mars/Olympus\n"',
            "journal_mode = wal;": "syntax error",
            "threads = 2;": "duplicate setting name",
            '  @include "/"': "@include is not supported",
            "/* for the night\nworkers = 4;": "is not closed with */",
            "/*/ workers = 4;": "is not closed with */",
            "/* for the night\nworkers = 4; /* or 8 */": "is not closed with */",
            'workers = 4;"\ntime_limit_s = 600;': "quote is not closed",
            'database = "a.db;\ntime_zone = "UTC";': "quote is not closed",
            'database = "a.db\\";': "quote is not closed",
        }
        for line, complaint in faults.items():
            with self.subTest(line):
                error = self.check(f"# a comment\nthreads = 1;\n{line}\n", 78)
                self.assertIn(f"{self.config}:3: ", error)
                self.assertIn(complaint, error)

    def test_quotes_in_comments_and_comments_in_quotes_open_nothing(self):
        settings = self.check(
            '# 5" /*\n// "\n/* "\n /srv/*.db */ database = "/a/*#\\"b"; workers = 3;')
        self.assertEqual((settings["database"], settings["workers"]), (r'"/a/*#\"b"', "3"))

    def test_files_as_editors_save_them_are_read(self):
        settings = self.check(b'\xef\xbb\xbftime_limit_s = 5\r\nlock_wait_s = 0.5;\r\n'
                              b'database = "sub/plans.db"; # no line end')
        self.assertEqual((settings["time_limit_s"], settings["lock_wait_s"]), ("5", "0.5"))
        self.assertEqual(settings["database"], f'"{self.folder}/sub/plans.db"')
        self.assertIn("UTF-8", self.check("workers = 2;".encode("utf-16"), 78))

    def test_a_file_that_cannot_be_read_stops_every_command(self):
        for path in self.folder, self.folder / "absent.conf", "/dev/zero":
            error = self.haulplan("init", "--config", path, expect=78).stderr
            self.assertIn(str(path), error)

    def test_the_database_comes_from_the_file_unless_the_command_line_names_one(self):
        self.check('database = "configured.db"; journal_mode = "delete";')
        self.haulplan("--config", self.config, "init", "--db", self.folder / "named.db", db=False)
        self.assertFalse((self.folder / "configured.db").exists())
        self.haulplan("init", f"--config={self.config}", db=False)
        self.assertEqual(self.value("PRAGMA journal_mode"), "wal")
        self.path = self.folder / "configured.db"
        self.db = self.connect()
        self.assertEqual(self.value("PRAGMA journal_mode"), "delete")

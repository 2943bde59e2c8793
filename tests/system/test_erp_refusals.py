"""The daemon and `prune` beside an ERP's own triggers and foreign keys."""

from daemon_harness import DaemonTest, shuttle
from harness import wait_until

RAISES = ("ABORT, 'credit hold'", "FAIL, 'credit hold'", "ROLLBACK, 'credit hold'", "IGNORE")
BAD_ORDER = [dict(origin="Quarry", destination="Nowhere")]


class ErpTest(DaemonTest):
    def refuse(self, event, when, how, name="erp"):
        self.db.executescript(f"DROP TRIGGER IF EXISTS {name}; CREATE TRIGGER {name} BEFORE {event}"
                              f" WHEN {when} BEGIN SELECT RAISE({how}); END")

    def assert_explained(self, text, how):
        self.assertIn("ignored" if how == "IGNORE" else "credit hold", text)


class Refusals(ErpTest):
    def pair(self, orders, name):
        """The batch to be refused, and one behind it in the queue."""
        return self.submit(orders, f"refused {name}",
                           seed=13), self.submit(shuttle(), f"free {name}")

    def test_a_refused_claim_skips_that_batch_and_says_why(self):
        for how in RAISES:
            with self.subTest(how):
                self.refuse("UPDATE OF status ON batches", "NEW.status = 'solving' AND NEW.seed",
                            how)
                held, free = self.pair(shuttle(), how)
                self.assert_explained(self.drain(), how)
                self.assertEqual((self.status(held), self.status(free)), ("ready", "done"))
                self.assert_explained(self.batch(held)["error"], how)

    def test_a_skipped_batch_is_logged_once_and_planned_when_the_hold_is_lifted(self):
        self.db.executescript("CREATE TABLE holds (n); INSERT INTO holds VALUES (1)")
        self.refuse("UPDATE OF status ON batches",
                    "NEW.status = 'solving' AND NEW.seed AND EXISTS (SELECT 1 FROM holds)",
                    RAISES[0])
        held, free = self.pair(shuttle(), "")
        daemon = self.start()
        self.assertEqual((self.outcome(free), self.status(held)), ("done", "ready"))
        self.db.execute("DELETE FROM holds")
        self.assertEqual((self.outcome(held), self.batch(held)["error"]), ("done", None))
        self.assertEqual(daemon.log().count("credit hold"), 1)

    def test_a_claim_that_a_trigger_undoes_does_not_spin(self):
        self.db.execute(
            "CREATE TRIGGER erp AFTER UPDATE OF status ON batches WHEN NEW.status = 'solving'"
            " AND NEW.seed BEGIN UPDATE batches SET status = 'ready' WHERE id = NEW.id; END")
        held, free = self.pair(shuttle(), "")
        self.assertIn("undid", self.drain())
        self.assertEqual((self.status(held), self.status(free)), ("ready", "done"))

    def test_a_refused_result_fails_that_batch_alone(self):
        seeded = "(SELECT seed FROM batches WHERE id = NEW.batch_id)"
        events = [("INSERT ON route_loads", f"NEW.seq = 290 AND {seeded}"),
                  ("INSERT ON batch_messages", seeded),
                  ("UPDATE OF status ON batches", "NEW.status = 'partial' AND NEW.seed")]
        for event, when in events:
            for how in RAISES:
                with self.subTest(event=event, how=how):
                    self.refuse(event, when, how)
                    held, free = self.pair(shuttle(300) + BAD_ORDER, event + how)
                    self.drain()
                    self.assertEqual((self.status(held), self.status(free)), ("failed", "done"))
                    self.assert_explained(self.batch(held)["error"], how)
                    self.assertEqual(self.results("route_loads", held), [])

    def test_a_trigger_that_stumbles_on_one_batchs_values_fails_that_batch(self):
        self.db.execute(
            "CREATE TRIGGER erp AFTER INSERT ON route_loads BEGIN SELECT json(NEW.cargo); END")
        held, free = self.pair([shuttle()[0] | dict(cargo="{")], "")
        self.drain()
        self.assertEqual((self.status(held), self.status(free)), ("failed", "done"))
        self.assertIn("JSON", self.batch(held)["error"])

    def test_old_results_that_may_not_be_deleted_are_never_mixed_with_new_ones(self):
        batch = self.plan(shuttle())
        self.refuse("DELETE ON route_loads", "1", "IGNORE")
        self.db.executescript(
            "UPDATE vehicles SET code = 'T2'; UPDATE batches SET status = 'ready'")
        self.drain()
        self.assertEqual(self.status(batch), "failed")
        self.assertEqual({row["vehicle"] for row in self.results("route_loads", batch)}, {"T1"})

    def test_a_batch_whose_status_may_not_leave_solving_does_not_block_the_queue(self):
        for allowed, status in ("'ready'", "ready"), ("'solving'", "solving"):
            for how in RAISES[0], "IGNORE":
                with self.subTest(allowed=allowed, how=how):
                    self.refuse("UPDATE OF status ON batches",
                                f"OLD.status = 'solving' AND NEW.status <> {allowed} AND NEW.seed",
                                how)
                    held, free = self.pair(shuttle(), allowed + how)
                    self.assert_explained(self.drain(), how)
                    self.assertEqual((self.status(held), self.status(free)), (status, "done"))
                    self.db.execute("DELETE FROM batches")

    def test_a_crash_is_recorded_although_its_message_is_refused(self):
        self.refuse("INSERT ON batch_messages", "1", RAISES[0])
        crashing, free = self.submit(shuttle(), "crash"), self.submit(shuttle(), "free")
        self.drain()
        self.assertEqual((self.status(crashing), self.status(free)), ("failed", "done"))

    def test_a_refused_heartbeat_stops_no_planning(self):
        self.refuse("INSERT ON daemon_heartbeat", "1", RAISES[0])
        batch = self.submit(shuttle())
        self.assertIn("the heartbeat cannot be written", self.drain())
        self.assertEqual(self.status(batch), "done")

    def test_submit_and_cancel_say_when_a_trigger_ignores_them(self):
        self.insert("batches", reference="draft")
        self.refuse("UPDATE ON batches", "1", "IGNORE")
        for command in "submit", "cancel":
            self.assertIn("ignored", self.haulplan(command, "draft", expect=1).stderr)


class OwnWrites(ErpTest):
    def test_the_conflict_clauses_inside_triggers_hold(self):
        self.db.executescript(
            "CREATE TABLE first (k PRIMARY KEY, v); CREATE TABLE last (k PRIMARY KEY, v)")
        for table, value in dict(route_loads="NEW.seq", daemon_heartbeat="NEW.state").items():
            self.db.execute(f"""CREATE TRIGGER erp_{table} AFTER INSERT ON {table} BEGIN
                INSERT OR IGNORE INTO first VALUES ('{table}', {value});
                INSERT OR REPLACE INTO last VALUES ('{table}', {value}); END""")
        self.assertEqual(self.status(self.plan(shuttle(320))), "done")
        self.assertEqual([
            tuple(row) for row in self.db.execute(
                "SELECT first.v, last.v FROM first JOIN last USING (k) ORDER BY k")
        ], [("running", "stopped"), (1, 320)])

    def test_a_batch_that_the_daemons_own_write_makes_ready_is_planned(self):
        for event in "INSERT ON daemon_heartbeat", "UPDATE OF claim ON batches", "INSERT ON plans":
            with self.subTest(event):
                self.db.executescript(
                    f"""DROP TRIGGER IF EXISTS erp; CREATE TRIGGER erp AFTER {event} BEGIN
                    UPDATE batches SET status = 'ready' WHERE status = 'draft'; END""")
                draft = self.insert("batches", reference=event)
                if "heartbeat" not in event:
                    self.submit(shuttle(), f"first {event}")
                daemon = self.launch()
                wait_until(lambda: self.status(draft) == "done", seconds=30)
                daemon.stop()

    def test_a_priority_that_is_blank_counts_as_zero(self):
        self.db.executescript("""CREATE TABLE claims (reference);
            CREATE TRIGGER erp AFTER UPDATE OF claim ON batches WHEN NEW.claim <> OLD.claim
            BEGIN INSERT INTO claims VALUES (NEW.reference); END""")
        for name, priority in dict(low=-1, zero=0, blank=" ", word="soon", high=5).items():
            self.submit(shuttle(), name, priority=priority)
        self.drain()
        self.assertEqual(self.value("SELECT group_concat(reference) FROM claims"),
                         "high,zero,blank,word,low")


class Pruning(ErpTest):
    def setUp(self):
        super().setUp()
        for name in "abcd":
            self.submit(shuttle(), name)
        self.drain()

    def prune(self, *more):
        return self.haulplan("prune", "--older-than", 0, *more).stdout

    def assert_left(self, *batches):
        for table, column in dict(batches="id", orders="batch_id", plans="batch_id").items():
            self.assertEqual(
                [row[0] for row in self.db.execute(f"SELECT {column} FROM {table} ORDER BY 1")],
                list(batches))
        self.assertEqual(self.rows("PRAGMA foreign_key_check"), [])

    def test_a_batch_that_a_foreign_key_refers_to_is_kept_and_listed(self):
        self.db.executescript("""
            CREATE TABLE invoices (batch REFERENCES batches,
                                   "order" REFERENCES orders ON DELETE RESTRICT,
                                   plan REFERENCES plans DEFERRABLE INITIALLY DEFERRED);
            INSERT INTO invoices VALUES (1, 2, 3)""")
        self.assertIn("Would keep batch 3 (c)", self.prune("--dry-run"))
        self.assert_left(1, 2, 3, 4)
        output = self.prune()
        self.assertIn("Deleted 1 batch ", output)
        self.assertRegex(output,
                         r"(?s)Kept batch 1 \(a\).*foreign key.*Kept batch 2 \(b\).*Kept batch 3")
        self.assert_left(1, 2, 3)

    def test_a_foreign_keys_own_action_is_carried_out(self):
        self.db.executescript("""
            CREATE TABLE notes (batch REFERENCES batches ON DELETE CASCADE,
                                "order" REFERENCES orders ON DELETE SET NULL);
            INSERT INTO notes VALUES (1, NULL), (NULL, 2)""")
        self.prune()
        self.assert_left()
        self.assertEqual(self.rows("SELECT * FROM notes"), [dict(batch=None, order=None)])

    def test_a_batch_that_a_trigger_holds_on_to_is_kept_whole(self):
        for how in RAISES:
            for event, when in ("DELETE ON batches", "OLD.id = 3"), ("DELETE ON orders",
                                                                     "OLD.batch_id = 3"):
                with self.subTest(event=event, how=how):
                    self.refuse(event, when, how)
                    output = self.prune("--dry-run")
                    self.assertRegex(output,
                                     r"^Would delete 3 batches.*\nWould keep batch 3 \(c\).*\n$")
                    self.assert_explained(output, how)
        self.refuse("DELETE ON orders", "OLD.batch_id = 3", RAISES[2])
        self.assertIn("Deleted 3 batches", self.prune())
        self.assert_left(3)

    def test_rows_that_a_trigger_orphaned_are_removed(self):
        self.db.executescript(
            """CREATE TRIGGER erp AFTER DELETE ON batches BEGIN SELECT RAISE(IGNORE); END;
                                 DELETE FROM batches WHERE id = 2""")
        self.assertEqual(len(self.results("orders", 2)), 1)
        self.prune()
        self.assert_left()

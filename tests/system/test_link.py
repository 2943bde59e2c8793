"""Running links: leases, notifications, restarts, an ERP's triggers, passwords and systemd."""

import os
import signal
from pathlib import Path

from daemon_harness import is_alive, shuttle
from harness import wait_until
from link_harness import LinkTest, cluster
from test_daemon_systemd import SocketTest

PASSWORD = "s3cret-w0rd"


class Queue(LinkTest):
    def test_a_commit_wakes_the_link_and_a_finished_batch_is_announced_once(self):
        self.configure(link_poll_interval_ms=10000)
        link = self.start()
        wait_until(lambda: self.value("SELECT pid FROM daemon_heartbeat") == link.pid)
        listener = self.connect("report")
        listener.execute("LISTEN haulplan")
        batches = [self.submit(shuttle()), self.submit(shuttle(), "no fleet", fleet="none")]
        wait_until(lambda: [*map(self.status, batches)] == ["done", "failed"], seconds=9)
        listener.execute("SELECT")
        self.assertCountEqual(listener.notifications(), map(str, batches))
        self.assertEqual(link.stop(), 0)
        self.assertEqual(self.value("SELECT state FROM daemon_heartbeat"), "stopped")
        self.assertEqual(self.rows("SELECT * FROM haulplan_leases"), [])
        self.assertEqual([path.name for path in self.folder.glob("link.db*")], ["link.db"])

    def test_polling_finds_a_batch_whose_time_has_come_or_that_sent_no_notification(self):
        self.configure(link_poll_interval_ms=50)
        self.db.execute("SET haulplan.notify = off; LISTEN haulplan_queue")
        batch = self.submit(shuttle(), not_before="2999-01-01")
        self.assertEqual(list(self.db.notifications()), [])
        self.drain()
        self.assertEqual(self.status(batch), "ready")
        self.start()
        self.db.execute("UPDATE batches SET not_before = now() + interval '0.5 s'")
        self.assertEqual(self.outcome(batch), "done")
        self.assertTrue(self.value("SELECT started_at >= date_trunc('second', not_before) "
                                   "AND finished_at >= started_at AND attempts = 1 FROM batches"))

    def test_an_edit_restarts_a_solve_and_cancelling_keeps_the_earlier_plan(self):
        link = self.start()
        batch = self.submit(shuttle())
        self.outcome(batch)
        earlier = self.results("plans", batch)
        self.db.execute("UPDATE batches SET reference = 'held', status = 'ready'")
        for start, change in [(2, "orders SET quantity = 125"),
                              (3, "batches SET status = 'cancelled'")]:
            worker = self.worker_of(link, batch, start)
            self.db.execute(f"UPDATE {change}")
            wait_until(lambda: not is_alive(worker), "the worker to end")
        link.wait_for_log("was cancelled")
        self.assertEqual(self.results("plans", batch), earlier)
        self.open_gate()
        self.db.execute("UPDATE batches SET status = 'ready'")
        self.outcome(batch)
        self.assert_all_planned()

    def test_a_batch_that_keeps_crashing_fails_and_loses_its_earlier_plan(self):
        batch = self.plan(shuttle())
        self.db.execute("UPDATE batches SET reference = 'crash', status = 'ready'")
        other = self.submit(shuttle(), "other")
        self.drain()
        row = self.batch(batch)
        self.assertEqual((row["status"], row["attempts"]), ("failed", 3))
        self.assertEqual(self.status(other), "done")
        self.assertIn("given up after 3 attempts", row["error"])
        self.assertEqual(self.results("plans", batch), [])
        self.assertEqual([m["code"] for m in self.results("batch_messages", batch)],
                         ["worker_crashed"])

    def test_it_needs_no_working_file_and_refuses_a_daemons(self):
        batch = self.submit(shuttle())
        for command in ["init"], ["generate", "--batch", "mine"]:
            self.haulplan(*command)
        before = self.path.read_bytes()
        self.assertIn("holds batches", self.drain(expect=1))
        self.assertEqual(self.path.read_bytes(), before)
        scratch = self.folder / "scratch"
        scratch.mkdir()
        self.haulplan("daemon", "--once", db=False, env=os.environ | {"TMPDIR": str(scratch)})
        self.assertEqual((self.status(batch), list(scratch.iterdir())), ("done", []))


class Leases(LinkTest):
    def setUp(self):
        super().setUp()
        self.configure(link_lease_s=1, link_poll_interval_ms=50)

    def expiry(self):
        return self.value("SELECT extract(epoch FROM expires_at) FROM haulplan_leases")

    def test_a_live_link_keeps_its_batch_and_a_dead_ones_is_taken_at_no_cost_in_attempts(self):
        self.configure(link_lease_s=2, link_poll_interval_ms=50)
        first = self.start()
        batch, worker = self.hold(first)
        os.kill(worker, signal.SIGKILL)
        worker = self.worker_of(first, batch, 2)
        second = self.start()
        expiry = self.expiry()
        wait_until(lambda: self.expiry() > expiry + 2, "the lease to outlast its first term")
        self.assertNotIn("batch", second.log())
        first.stop(signal.SIGKILL)
        self.worker_of(second, batch)
        self.assertFalse(is_alive(worker))
        self.open_gate()
        self.assertEqual((self.outcome(batch), self.batch(batch)["attempts"]), ("done", 2))

    def test_a_link_that_is_stopped_gives_its_batch_back_at_once(self):
        self.configure()
        link = self.start()
        batch, _ = self.hold(link)
        self.assertEqual(link.stop(), 0)
        self.assertEqual((self.status(batch), self.batch(batch)["attempts"]), ("ready", 0))

    def test_a_link_that_comes_back_late_writes_nothing(self):
        late = self.start()
        batch, _ = self.hold(late)
        [courier] = late.workers()
        for pid in late.pid, courier:
            os.kill(pid, signal.SIGSTOP)
        self.db.execute("UPDATE vehicles SET code = 'T2'")
        self.open_gate()
        self.start()
        self.outcome(batch)
        os.kill(courier, signal.SIGCONT)
        wait_until(lambda: not is_alive(courier), "the late courier to end")
        os.kill(late.pid, signal.SIGCONT)
        self.assertEqual(late.stop(), 0)
        self.assertEqual(self.value("SELECT vehicle FROM routes"), "T2")
        self.assertNotIn("done", late.log())

    def test_a_link_that_freezes_in_the_middle_of_a_delivery_does_not_hold_the_batch(self):
        gate = self.stall_deliveries()
        frozen = self.start()
        batch = self.submit(shuttle())
        backend = self.wait_for_stall()
        for pid in frozen.pid, *frozen.workers():
            os.kill(pid, signal.SIGSTOP)
        self.start()
        wait_until(lambda: not is_alive(backend), "the frozen link's session to be ended")
        gate.close()
        self.outcome(batch)
        self.assert_all_planned()

    def test_a_solve_outlasts_a_restart_of_the_server(self):
        self.configure()
        link = self.start()
        batch, _ = self.hold(link)
        cluster().stop(signal.SIGINT)
        self.open_gate()
        link.wait_for_log("cannot connect")
        cluster().start()
        self.db = self.connect()
        self.outcome(batch)
        self.outcome(self.submit(shuttle(), "next"))
        self.assert_all_planned()
        self.assertEqual(link.log().count("is being planned"), 2)
        self.assertIn("planning has resumed", link.log())


class ErpTriggers(LinkTest):
    def trigger(self, event, condition, action="RAISE 'not today'"):
        name = f"erp_{self.value('SELECT count(*) FROM pg_trigger')}"
        self.db.execute(f"CREATE FUNCTION public.{name}() RETURNS trigger LANGUAGE plpgsql AS"
                        f" $$ BEGIN {action}; END $$; CREATE TRIGGER {name} {event} FOR EACH ROW"
                        f" WHEN ({condition}) EXECUTE FUNCTION {name}()")
        return name

    def test_refused_results_fail_that_batch_alone(self):
        self.trigger("AFTER INSERT ON route_loads", "NEW.batch_id < 3")
        self.trigger("BEFORE INSERT ON batch_messages", "NEW.batch_id = 2")
        self.trigger("BEFORE INSERT ON daemon_heartbeat", "true")
        batches = [self.submit(shuttle(), name) for name in "abc"]
        self.drain()
        self.assertEqual([*map(self.status, batches)], ["failed", "failed", "done"])
        self.assertIn("not today", self.batch(2)["error"])
        self.assertEqual(self.rows("SELECT batch_id, code FROM batch_messages"),
                         [dict(batch_id=1, code="plan_not_stored")])
        self.assertEqual(self.rows("SELECT batch_id FROM plans"), [dict(batch_id=3)])

    def test_a_result_row_that_is_ignored_fails_the_batch(self):
        self.trigger("BEFORE INSERT ON route_loads", "NEW.seq = 2", "RETURN NULL")
        batch = self.plan(shuttle())
        self.assertEqual((self.status(batch), self.results("route_loads", batch)), ("failed", []))

    def test_a_status_that_is_refused_or_ignored_holds_up_no_other_batch(self):
        holds = [self.trigger("BEFORE UPDATE OF status ON batches", *rule) for rule in [
            ("NEW.id = 1 AND NEW.status = 'solving'",),
            ("NEW.id = 2 AND NEW.status = 'solving'", "RETURN NULL"),
            ("NEW.id = 3 AND OLD.status = 'solving'",)]]
        batches = [self.submit(shuttle(), name) for name in "abcd"]
        self.assertEqual(self.drain(expect=1).count("is skipped for now"), 3)
        self.assertEqual([*map(self.status, batches)], ["ready", "ready", "solving", "done"])
        self.assertIn("not today", self.batch(1)["error"])
        self.start().wait_for_log("is skipped for now", 3)
        for name in holds:
            self.db.execute(f"DROP FUNCTION {name} CASCADE")
        for batch in batches:
            self.outcome(batch)
        self.assert_all_planned()


class Passwords(LinkTest):
    def once(self, *conninfo, expect=0, **variables):
        done = self.haulplan("link", *conninfo, "--once", expect=expect, env=os.environ | variables)
        for part in PASSWORD.split("-"):
            self.assertNotIn(part, done.stdout + done.stderr)
        return done.stderr

    def test_they_come_from_where_libpq_looks_and_are_never_shown(self):
        cluster().run(f"CREATE USER secret_link PASSWORD '{PASSWORD}' IN ROLE haulplan_link")
        conninfo = self.conninfo("secret_link")
        services, passwords = self.folder / "services", self.folder / "passwords"
        services.write_text("[erp]\n" + conninfo.replace(" ", "\n") + "\n")
        passwords.write_text(f"*:*:*:secret_link:{PASSWORD}\n")
        passwords.chmod(0o600)
        batch = self.submit(shuttle())
        self.once("service=erp", PGSERVICEFILE=str(services), PGPASSFILE=str(passwords))
        self.assertEqual(self.status(batch), "done")
        self.once(conninfo, PGPASSWORD=PASSWORD)
        self.assertIn("authentication failed",
                      self.once(f"{conninfo} password={PASSWORD}x", expect=1))
        self.assertIn("does not exist",
                      self.once(f"{conninfo} dbname={PASSWORD}", PGPASSWORD=PASSWORD, expect=1))
        link = self.start(conninfo=f"{conninfo} password={PASSWORD}")
        self.assertNotIn(PASSWORD, Path(f"/proc/{link.pid}/cmdline").read_text())

    def test_a_malformed_connection_string_is_not_quoted(self):
        host = str(cluster().folder).replace("/", "%2F")
        first, second = PASSWORD.split("-")
        for conninfo in (f"{self.conninfo()} password={first} {second}",
                         f"{self.conninfo()} password='{PASSWORD}",
                         f"{self.conninfo()};password={PASSWORD}",
                         f"postgresql://link:{first}%zz{second}@{host}/erp",
                         f"postgresql://link:{first}@{second}@{host}/erp?host={host}&port={second}",
                         f"postgresql://:{first}/{second}@{host}/erp",
                         f"postgres:/link:{PASSWORD}@{host}/erp"):
            self.assertIn("not well formed",
                          self.once(conninfo, expect=1, PGHOST=str(cluster().folder)))
        self.assertIn("one argument", self.once(self.conninfo(), f"password={PASSWORD}", expect=2))


class Systemd(SocketTest, LinkTest):
    def test_it_reports_its_state_and_feeds_the_watchdog_while_it_waits_for_its_schema(self):
        self.db.execute("UPDATE haulplan_format SET version = version - 1")
        self.listen(self.folder / "notify")
        link = self.launch(env=self.environment(NOTIFY_SOCKET=str(self.folder / "notify"),
                                                WATCHDOG_USEC="400000"))
        self.assertRegex(self.hear(READY="1")[-1]["STATUS"], "^Blocked: .*--init")
        self.hear(WATCHDOG="1")
        self.db.execute("UPDATE haulplan_format SET version = version + 1")
        self.submit(shuttle(), "held")
        self.hear(STATUS="Planning 1 batch")
        self.configure(workers=1)
        link.process.send_signal(signal.SIGHUP)
        self.hear(RELOADING="1")
        self.hear(READY="1")
        link.process.terminate()
        self.hear(STOPPING="1")
        self.assertEqual(link.process.wait(60), 0)

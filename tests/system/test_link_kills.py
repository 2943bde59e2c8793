"""Two links and several writers, while links, their processes and the server are killed."""

import os
import random
import signal
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

from daemon_harness import FULL_SIZE
from harness import wait_until
from link_harness import WRONG_PLANS, LinkTest, cluster
from postgresql import Client, ServerError

KILLS = 150 if FULL_SIZE else 12
WRITERS = 3

# An ERP's record of each change of status, which is as durable as the change.
HISTORY = """
    CREATE TABLE public.history (n serial, batch_id bigint, old text, new text, claim bigint);
    CREATE FUNCTION public.remember() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER AS
    'BEGIN INSERT INTO public.history VALUES (DEFAULT, NEW.id, OLD.status, NEW.status, NEW.claim);
     RETURN NULL; END';
    CREATE TRIGGER remember AFTER UPDATE OF status ON batches FOR EACH ROW
    EXECUTE FUNCTION remember()"""

ADD_ORDER = ("INSERT INTO orders (batch_id, reference, origin, destination, quantity)"
             " SELECT id, ?, 'Quarry', 'Site', ? FROM batches WHERE reference = ?")


class Kills(LinkTest):
    def keep_at(self, user, work):
        """Repeat the work until told to stop, through any loss of the server."""
        while not self.stopping.is_set():
            try:
                with closing(Client(self.conninfo(user))) as client:
                    while not self.stopping.wait(0.1):
                        work(client)
            except ServerError as error:
                if error.state and not error.state.startswith(("57P", "08")):
                    raise
                time.sleep(0.05)

    def write(self, number):
        """Returns the orders whose COMMIT was answered."""
        rng = random.Random(number)
        batches, committed = [], []

        def work(erp):
            name = f"{number}/{rng.getrandbits(40)}"
            is_new = not batches or rng.random() < 0.3
            batch = name if is_new else rng.choice(batches[-3:])
            erp.execute("BEGIN")
            if is_new:
                erp.execute("INSERT INTO batches (reference, status) VALUES (?, 'ready')", [batch])
            erp.execute(ADD_ORDER, [name, 25 * rng.choice([1, 3, 400]), batch])
            time.sleep(rng.random() * 0.2)
            if rng.random() < 0.5:
                erp.execute("UPDATE batches SET status = ? WHERE reference = ?",
                            [rng.choice(["ready", "ready", "cancelled"]), batch])
            erp.execute("COMMIT")
            committed.append(name)
            batches.extend([batch] * is_new)

        self.keep_at("erp", work)
        return committed

    def audit(self):
        self.keep_at("erp", lambda erp: self.assertEqual(erp.execute(WRONG_PLANS), []))

    def strike(self, rng, links, victim):
        link = rng.choice(links)
        if victim == "server":
            cluster().stop(rng.choice([signal.SIGINT, signal.SIGQUIT, signal.SIGKILL]))
            cluster().start()
        elif victim == "session":
            cluster().run("SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
                          " WHERE usename = 'link'")
        elif victim == "courier":
            for pid in link.workers():
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
        elif victim == "freeze":
            os.killpg(link.pid, signal.SIGSTOP)
            time.sleep(1.3)
            os.killpg(link.pid, signal.SIGCONT)
        else:
            link.stop(rng.choice([signal.SIGKILL, signal.SIGKILL, signal.SIGTERM]))
            links[links.index(link)] = self.start(start_new_session=True)

    def test_nothing_is_lost_torn_written_twice_or_stuck(self):
        self.configure(link_lease_s=1, link_poll_interval_ms=100)
        self.db.execute(HISTORY)
        links = [self.start(start_new_session=True) for _ in range(2)]
        rng = random.Random(1)
        victims = ["server", "session", "courier", "freeze", "link", "link"] * (KILLS // 6)
        rng.shuffle(victims)
        self.stopping = threading.Event()
        with ThreadPoolExecutor(WRITERS + 1) as pool:
            auditor = pool.submit(self.audit)
            writers = [pool.submit(self.write, number) for number in range(WRITERS)]
            try:
                for victim in victims:
                    time.sleep(rng.random() * 0.8)
                    self.strike(rng, links, victim)
            finally:
                self.stopping.set()
        auditor.result()
        committed = {name for writer in writers for name in writer.result()}

        self.db = self.connect()
        self.wait_for_empty_queue()
        self.assertEqual(self.rows(WRONG_PLANS), [])
        self.db.execute("UPDATE batches SET status = 'ready' WHERE status ~ 'stale|cancelled'")
        self.wait_for_empty_queue()
        self.assert_all_planned()
        self.assertGreater(len(committed), KILLS)
        self.assertLessEqual(committed, {row[0] for row in self.db.execute(
            "SELECT order_reference FROM route_loads GROUP BY 1")})
        self.assertEqual(self.value("SELECT max(attempts) FROM batches"), 1)
        finishes = self.rows("SELECT batch_id, claim, old FROM history WHERE new = 'done'")
        self.assertEqual({row["old"] for row in finishes}, {"solving"})
        self.assertEqual(max(Counter((r["batch_id"], r["claim"]) for r in finishes).values()), 1)
        for link in links:
            self.assertEqual(link.stop(), 0)

    def wait_for_empty_queue(self):
        queued = "SELECT 1 FROM batches WHERE status IN ('ready', 'solving')"
        wait_until(lambda: not self.rows(queued), "the queue to empty", seconds=240)

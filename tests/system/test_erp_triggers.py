"""Random mixes of an ERP's triggers and conflict clauses on `batches`, against a model.

The model is the same SQL on bare tables, without haulplan's triggers. There each row of `batches`
gets a serial number when it is written, and each order notes the serial of the batch that it was
given to. The rows that must remain are those whose serial is still in `batches`.
"""

import itertools
import os
import random
import sqlite3
from contextlib import closing

from harness import DatabaseTest

SEEDS = 2000 if os.environ.get("HAULPLAN_FULL_SIZE") else 120
NAMES = ["'monday'", "'tuesday'", "'backlog'", "NULL"]
POOL = 40  # a batch that is never replaced, from which triggers take orders
CLAUSES = ["", "OR IGNORE", "OR REPLACE", "OR REPLACE", "OR FAIL", "OR ABORT"]

MODEL = """
    CREATE TABLE batches (id INTEGER PRIMARY KEY AUTOINCREMENT, reference TEXT UNIQUE, seed,
                          serial DEFAULT (next_number()));
    CREATE TABLE orders (id INTEGER PRIMARY KEY AUTOINCREMENT, batch_id, origin, destination,
                         serial);
    CREATE TABLE baseline_loads (batch_id, vehicle, seq, order_id, serial);
""" + "".join(f"""
    CREATE TRIGGER {table}_{event[:6]} AFTER {event} ON {table} BEGIN
      UPDATE {table} SET serial = (SELECT serial FROM batches WHERE id = NEW.batch_id)
      WHERE rowid = NEW.rowid;
    END;""" for table in ("orders", "baseline_loads") for event in ("INSERT", "UPDATE OF batch_id"))


def fill(which):
    source = f"FROM batches NOT INDEXED WHERE {which}"
    return [f"INSERT INTO orders (batch_id, origin, destination)"
            f" SELECT id, next_seq(), 'B' {source}",
            "INSERT INTO baseline_loads (batch_id, vehicle, seq, order_id)"
            f" SELECT id, 'T1', next_seq(), 1 {source}"]


def write_batch(rng, in_trigger):
    name, number, clause = rng.choice(NAMES), rng.randint(1, 4), rng.choice(CLAUSES)
    writes = [
        f"INSERT {clause} INTO batches (reference) VALUES ({name})",
        f"INSERT INTO batches (reference) VALUES ({name}) ON CONFLICT DO NOTHING",
        f"INSERT INTO batches (reference) VALUES ({name}) ON CONFLICT DO UPDATE SET seed = 1",
        f"UPDATE {clause} batches SET reference = {name} WHERE id = {number}",
        f"UPDATE {clause} batches SET reference = {name} WHERE reference = {rng.choice(NAMES)}",
        f"UPDATE batches SET seed = 2 WHERE id = {number}",
        f"DELETE FROM batches WHERE reference = {name}"
    ]
    # A trigger must not insert the id of a batch that is being replaced, so it has one of its own.
    row = "30, 'own'" if in_trigger else f"{number}, {name}"
    by_id = f"INSERT {clause} INTO batches (id, reference) VALUES ({row})"
    return rng.choice(writes + [by_id] * (1 if in_trigger else 4))


def erp_trigger(rng, number, may_stop_ours):
    time = rng.choice(["BEFORE", "AFTER", "AFTER"])
    event = rng.choice(["INSERT", "INSERT", "UPDATE OF reference", "DELETE"])
    row = "OLD" if event == "DELETE" else "NEW"
    # Rows that a BEFORE trigger gives to the batch that is about to be replaced may go or stay.
    others = f"reference = {rng.choice(NAMES)} AND id <> {row}.id"
    actions = [write_batch(rng, True), write_batch(rng, True), *fill(others)]
    if time == "AFTER":
        actions += fill(f"id = {row}.id") * 2
        actions += [f"UPDATE orders SET batch_id = {row}.id WHERE batch_id = {POOL}"
                    f" AND EXISTS (SELECT 1 FROM batches WHERE id = {row}.id)"]
    if time == "BEFORE" or may_stop_ours:
        actions += [f"SELECT RAISE({how}) WHERE {row}.reference = {rng.choice(NAMES)}"
                    for how in ("IGNORE", "ABORT, 'no'", *["FAIL, 'no'"] * may_stop_ours)]
    body = "".join(f"{action}; " for action in rng.choices(actions, k=rng.randint(1, 2)))
    return f"CREATE TRIGGER erp_{number} {time} {event} ON batches BEGIN {body}END"


def connect():
    db = sqlite3.connect(":memory:", isolation_level=None)
    db.create_function("next_number", 0, itertools.count().__next__)
    db.create_function("next_seq", 0, itertools.count().__next__)
    return db


def attempt(db, sql):
    try:
        db.execute(sql)
    except sqlite3.IntegrityError:
        return False
    return True


def rows_of(db, condition="1"):
    return {*db.execute(f"SELECT 'order', batch_id, origin + 0 FROM orders WHERE {condition}"),
            *db.execute(f"SELECT 'baseline', batch_id, seq FROM baseline_loads WHERE {condition}")}


def run_ours_first(db):
    """SQLite runs the newest trigger first, as happens to ours after a migration."""
    for name, sql in db.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'"
                                " AND tbl_name = 'batches' AND name LIKE 'haulplan%'").fetchall():
        db.executescript(f"DROP TRIGGER {name}; {sql}")


class RandomMixes(DatabaseTest):
    def play(self, seed, may_stop_ours):
        rng = random.Random(seed)
        script = [f"INSERT INTO batches (reference) VALUES ({name})" for name in NAMES]
        script += [f"INSERT INTO batches (id) VALUES ({POOL})", *fill("1")]
        script += [erp_trigger(rng, n, may_stop_ours) for n in range(rng.randint(1, 3))]
        with closing(connect()) as real, closing(connect()) as model:
            self.db.backup(real)
            model.executescript(MODEL)
            for db in real, model:
                db.executescript(";".join(script))
            if seed % 3 == 0:
                run_ours_first(real)
            for _ in range(12):
                script.append(
                    write_batch(rng, False) if rng.random() < 0.8 else rng.choice(fill("1")))
                story = f"seed {seed}:\n" + ";\n".join(script)
                succeeded = attempt(model, script[-1])
                self.assertEqual(attempt(real, script[-1]), succeeded, story)
                batches = "SELECT id, reference FROM batches ORDER BY id"
                self.assertEqual(
                    real.execute(batches).fetchall(),
                    model.execute(batches).fetchall(), story)
                live = rows_of(model, "serial IN (SELECT serial FROM batches)")
                self.assertEqual(live - rows_of(real), set(), f"lost rows, {story}")
                # A statement that fails under OR FAIL keeps its change but skips later triggers.
                may_stop_ours |= not succeeded and "OR FAIL" in story
                if not may_stop_ours:
                    self.assertEqual(rows_of(real) - live, set(), f"orphans, {story}")
                for table in "orders", "baseline_loads":
                    model.execute(
                        f"DELETE FROM {table} WHERE serial NOT IN (SELECT serial FROM batches)")

    def test_exactly_the_rows_of_batches_that_are_gone_are_removed(self):
        for seed in range(SEEDS):
            self.play(seed, may_stop_ours=False)

    def test_no_live_row_is_lost_when_a_trigger_stops_ours_from_running(self):
        for seed in range(SEEDS // 2):
            self.play(seed, may_stop_ours=True)


class Replacement(DatabaseTest):
    def test_an_order_that_a_trigger_upserts_into_a_replaced_batch_stays(self):
        self.submit(
            [dict(reference=name, origin="A", destination="B") for name in ("old", "again")])
        self.db.executescript("""
            CREATE TRIGGER erp AFTER INSERT ON batches BEGIN
              INSERT INTO orders (batch_id, reference, origin, destination)
              VALUES (NEW.id, 'again', 'C', 'D')
              ON CONFLICT DO UPDATE SET origin = excluded.origin;
            END;
            REPLACE INTO batches (id) VALUES (1)""")
        self.assertEqual(self.rows("SELECT reference, origin FROM orders"),
                         [dict(reference="again", origin="C")])

    def test_an_id_that_went_unnoticed_keeps_the_rows_that_it_is_given_on_its_return(self):
        self.insert("batches", reference="monday")
        self.db.executescript("""
            CREATE TRIGGER erp_stop AFTER DELETE ON batches BEGIN SELECT RAISE(IGNORE); END;
            CREATE TRIGGER erp_fill AFTER INSERT ON batches BEGIN
              INSERT INTO baseline_loads VALUES (NEW.id, 'T1', 1, 1, 1);
            END;
            DELETE FROM batches;
            UPDATE haulplan_known_batches SET marked_at = marked_at - 1;
            INSERT INTO batches (id) VALUES (1)""")
        self.assertEqual(len(self.results("baseline_loads", 1)), 1)

    def test_a_batch_that_a_trigger_puts_back_keeps_only_its_new_orders(self):
        self.submit([dict(reference="old", origin="A", destination="B")])
        self.db.executescript("""
            CREATE TRIGGER erp AFTER DELETE ON batches BEGIN
              INSERT INTO batches (id) VALUES (OLD.id);
              INSERT INTO orders (batch_id, reference, origin, destination)
              VALUES (OLD.id, 'new', 'C', 'D');
            END;
            DELETE FROM batches""")
        self.assertEqual(self.rows("SELECT reference FROM orders"), [dict(reference="new")])

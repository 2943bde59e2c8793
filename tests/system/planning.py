"""Short ways to set up legs and trucks, and to read what a batch gave."""

from harness import DatabaseTest


def order(reference="SO-1", origin="A", destination="B", **more):
    return dict(reference=reference, origin=origin, destination=destination, **more)


class PlanningTest(DatabaseTest):
    def leg(self, origin, destination, **values):
        self.insert("costs", origin=origin, destination=destination, **values)

    def truck(self, code="T1", location="A", **values):
        self.insert("vehicles", code=code, location=location, **values)

    def shuttle(self, **values):
        """A to B loaded costs 100 and takes an hour; back empty costs 60 and takes 45 minutes."""
        self.leg("A", "B", loaded_cost=100, loaded_minutes=60, **values)
        self.leg("B", "A", empty_cost=60, empty_minutes=45, **values)

    def column(self, table, column, batch):
        return [row[column] for row in self.results(table, batch)]

    def total(self, batch):
        return self.value("SELECT total_cost FROM plans WHERE batch_id = ?", batch)

    def quantities(self, batch, reference="SO-1"):
        return [row["quantity"] for row in self.rows(
            "SELECT quantity FROM route_loads WHERE batch_id = ? AND order_reference = ?"
            " ORDER BY load_no", batch, reference)]

    def reasons(self, batch):
        return {row["order_reference"]: row["reason"] for row in self.results("unassigned", batch)}

    def messages(self, batch, code, key=None):
        return [row["message"] for row in self.results("batch_messages", batch)
                if row["code"] == code and key in (None, row["source_key"])]

    def assert_message(self, batch, code, key, *words):
        found = self.messages(batch, code, key)
        self.assertTrue(any(all(word in text for word in words) for text in found),
                        (code, key, words, self.results("batch_messages", batch)))

    def assert_refused(self, batch, code, *words):
        self.assertEqual((self.status(batch), self.results("plans", batch)), ("failed", []))
        self.assert_message(batch, code, None, *words)
        self.assertIn(self.value("SELECT error FROM batches WHERE id = ?", batch),
                      self.messages(batch, code))

-- A report that a plan has taken in is history, until its row is written anew. The same values
-- written again count too: the vehicle is still where it was.

CREATE TRIGGER haulplan_report_inserted AFTER INSERT ON vehicle_reports
BEGIN
  UPDATE plan_reports SET reported_as = NULL
  WHERE batch_id = NEW.batch_id AND reported_as = NEW.vehicle;
END;

CREATE TRIGGER haulplan_report_rewritten AFTER UPDATE OF loads_done, location, free_at
ON vehicle_reports
BEGIN
  UPDATE plan_reports SET reported_as = NULL
  WHERE batch_id = NEW.batch_id AND reported_as = NEW.vehicle;
END;

-- The built-in drivers' hours. docs/manual/hours.md gives their sources, and what they leave out.

INSERT INTO hours_rules (name, pause, pause_minutes, max_driving_minutes, max_work_minutes,
                         max_elapsed_minutes, handling_counts) VALUES
  ('eu', 'break',         45,  270,  360, NULL, 0),
  ('eu', 'rest',         660,  540, NULL,  780, 0),
  ('eu', 'weekly_rest', 2700, 3360, 3600, 8640, 0),
  ('us', 'break',         30,  480, NULL, NULL, 1),
  ('us', 'rest',         600,  660, NULL,  840, 0),
  ('us', 'weekly_rest', 2040, NULL, 4200, NULL, 0),
  ('br', 'break',         30,  330, NULL, NULL, 0),
  ('br', 'rest',         660, NULL,  600,  780, 0),
  ('br', 'weekly_rest', 2100, NULL, NULL, 8640, 0);

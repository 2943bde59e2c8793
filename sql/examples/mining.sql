-- A month of ore haulage with four trucks: the case study of T. D. Barros, "Otimização no
-- escalonamento de veículos para atendimento de pedidos pré-estabelecidos" (UTFPR, 2014).

BEGIN IMMEDIATE;

INSERT INTO costs (origin, destination, loaded_cost) VALUES
  ('Mina 1', 'Cliente 1', 466), ('Mina 1', 'Cliente 2', 397), ('Mina 1', 'Cliente 3', 650),
  ('Mina 2', 'Cliente 1', 146), ('Mina 2', 'Cliente 2', 418), ('Mina 2', 'Cliente 3', 550),
  ('Mina 3', 'Cliente 1', 333), ('Mina 3', 'Cliente 2', 461), ('Mina 3', 'Cliente 3', 354);

INSERT INTO costs (origin, destination, empty_cost) VALUES
  ('Cliente 1', 'Mina 1', 413), ('Cliente 1', 'Mina 2', 122), ('Cliente 1', 'Mina 3', 289),
  ('Cliente 2', 'Mina 1', 333), ('Cliente 2', 'Mina 2', 360), ('Cliente 2', 'Mina 3', 382),
  ('Cliente 3', 'Mina 1', 600), ('Cliente 3', 'Mina 2', 130), ('Cliente 3', 'Mina 3', 354);

INSERT INTO vehicles (code, location) VALUES
  ('T1', 'Cliente 1'), ('T2', 'Cliente 1'), ('T3', 'Cliente 1'), ('T4', 'Cliente 1');

INSERT INTO batches (reference) VALUES ('mining');

-- Quantities count truckloads here, so a load's size is 1.
INSERT INTO orders (batch_id, reference, origin, destination, quantity, load_size)
SELECT id, column1, column2, column3, column4, 1 FROM batches, (VALUES
  ('SO-1', 'Mina 1', 'Cliente 1', 9),
  ('SO-2', 'Mina 2', 'Cliente 1', 24),
  ('SO-3', 'Mina 2', 'Cliente 2', 22),
  ('SO-4', 'Mina 3', 'Cliente 1', 10))
WHERE reference = 'mining';

UPDATE batches SET status = 'ready' WHERE reference = 'mining';

COMMIT;

-- Templates for the triggers on `orders`. Each runs a million times for a large batch, so there is
-- one for each event, and its WHEN clause rules out the usual case.
--
-- OR REPLACE deletes the orders in its way without running their delete triggers. So a BEFORE
-- trigger notes them in haulplan_displaced, and the AFTER trigger deals with those that did go.
-- SQLite gives -1 for an id that it has yet to choose.

{each orders}
CREATE TRIGGER haulplan_orders_before_insert BEFORE INSERT ON orders
WHEN {blank NEW.reference} OR {just_marked NEW.batch_id} OR {has_order_rows batch_id = NEW.batch_id}
  OR NEW.id <> -1 AND (EXISTS (SELECT 1 FROM orders WHERE id = NEW.id)
                       OR EXISTS (SELECT 1 FROM haulplan_displaced))
BEGIN
  UPDATE orders SET reference = NULL
  WHERE {blank NEW.reference} AND batch_id = NEW.batch_id AND reference = NEW.reference;
  INSERT INTO haulplan_newcomers
  SELECT NEW.batch_id, 'orders', NEW.id WHERE {just_marked NEW.batch_id};
  INSERT INTO haulplan_newcomers SELECT NEW.batch_id, 'orders', id FROM orders
  WHERE {just_marked NEW.batch_id} AND batch_id = NEW.batch_id AND reference = NEW.reference;
  DELETE FROM haulplan_displaced WHERE order_id = NEW.id OR EXISTS (
    SELECT 1 FROM orders WHERE id = order_id AND batch_id = haulplan_displaced.batch_id);
  INSERT INTO haulplan_displaced SELECT batch_id, id FROM orders
  WHERE id = NEW.id OR batch_id = NEW.batch_id AND reference = NEW.reference;
END;

CREATE TRIGGER haulplan_orders_insert AFTER INSERT ON orders
WHEN {minds_edit NEW.batch_id} OR EXISTS (SELECT 1 FROM haulplan_displaced)
BEGIN
  {edit NEW.batch_id};
  {edit (SELECT batch_id FROM haulplan_displaced WHERE order_id = NEW.id)};
{each of_order}
  UPDATE {table} SET batch_id = NEW.batch_id WHERE order_id = NEW.id AND batch_id <> NEW.batch_id;
  DELETE FROM {table} WHERE order_id IN (
    SELECT order_id FROM haulplan_displaced
    WHERE NOT EXISTS (SELECT 1 FROM orders WHERE id = haulplan_displaced.order_id));
{end}
  DELETE FROM haulplan_displaced WHERE 1;
END;

CREATE TRIGGER haulplan_orders_before_rekey BEFORE UPDATE OF id, batch_id, reference ON orders
WHEN NEW.id <> OLD.id OR NEW.batch_id <> OLD.batch_id OR NEW.reference IS NOT OLD.reference
BEGIN
  UPDATE orders SET reference = NULL
  WHERE {blank NEW.reference} AND batch_id = NEW.batch_id AND reference = NEW.reference;
  INSERT INTO haulplan_newcomers SELECT NEW.batch_id, 'orders', NEW.id
  WHERE NEW.batch_id <> OLD.batch_id AND {just_marked NEW.batch_id};
  DELETE FROM haulplan_displaced WHERE order_id = NEW.id;
  INSERT INTO haulplan_displaced SELECT batch_id, id FROM orders
  WHERE id <> OLD.id AND (id = NEW.id OR batch_id = NEW.batch_id AND reference = NEW.reference);
END;

CREATE TRIGGER haulplan_orders_rekey AFTER UPDATE OF id, batch_id, reference ON orders
WHEN NEW.id <> OLD.id OR NEW.batch_id <> OLD.batch_id OR NEW.reference IS NOT OLD.reference
BEGIN
  {edit (SELECT batch_id FROM haulplan_displaced WHERE order_id = NEW.id)};
{each of_order}
  DELETE FROM {table} WHERE order_id IN (
    SELECT order_id FROM haulplan_displaced WHERE order_id = NEW.id
    OR NOT EXISTS (SELECT 1 FROM orders WHERE id = haulplan_displaced.order_id));
  UPDATE {table} SET batch_id = NEW.batch_id, order_id = NEW.id
  WHERE order_id = OLD.id AND (batch_id <> NEW.batch_id OR order_id <> NEW.id);
{end}
  DELETE FROM haulplan_displaced WHERE 1;
END;

CREATE TRIGGER haulplan_orders_delete AFTER DELETE ON orders
WHEN {minds_edit OLD.batch_id} OR {has_order_rows order_id = OLD.id}
BEGIN
  {edit OLD.batch_id};
{each of_order}
  DELETE FROM {table}
  WHERE order_id = OLD.id AND NOT EXISTS (SELECT 1 FROM orders WHERE id = OLD.id);
{end}
END;
{end}

/* The model's units as the result tables hold them. */
#include "store/output/writer.h"

#include <math.h>

enum { METRES_PER_KM = 1000 };

void bind_instant(StampedInserter *table, bool known, Instant instant) {
    if (!known) {
        bind_null(table->inserter.current);
        return;
    }
    TimestampText *stamp = &table->stamps[table->next_stamp];
    table->next_stamp = (table->next_stamp + 1) % ARRAY_LENGTH(table->stamps);
    *stamp = timestamp_format(instant, table->zone);
    bind_text(table->inserter.current, stamp->text);
}

void bind_window(StampedInserter *table, Window window) {
    bind_instant(table, window.from != -FOREVER, window.from);
    bind_instant(table, window.until != FOREVER, window.until);
}

void bind_optional_integer(Statement *statement, bool known, int64_t value) {
    bind_cell(statement, (Cell){.type = known ? CELL_INTEGER : CELL_NULL, .integer = value});
}

void bind_money(Statement *statement, Money money) { bind_real(statement, money_to_amount(money)); }

void bind_minutes(Statement *statement, Seconds seconds) {
    bind_real(statement, seconds_to_minutes(seconds));
}

void bind_km(Statement *statement, double km) {
    bind_real(statement, round(km * METRES_PER_KM) / METRES_PER_KM);
}

void bind_weight(Statement *statement, const Problem *problem, Weight weight) {
    if (problem->objective == OBJECTIVE_TIME) {
        bind_minutes(statement, weight);
    } else {
        bind_money(statement, weight);
    }
}

void bind_breakdown(Statement *statement, const Breakdown *breakdown) {
    bind_money(statement, breakdown->loaded_cost);
    bind_money(statement, breakdown->positioning_cost);
    bind_money(statement, breakdown->empty_cost);
    bind_money(statement, breakdown->return_cost);
    bind_money(statement, breakdown->vehicle_cost);
    bind_money(statement, breakdown->total_cost);
    bind_minutes(statement, breakdown->loaded_time);
    bind_minutes(statement, breakdown->empty_time);
    bind_minutes(statement, breakdown->handling_time);
    bind_minutes(statement, breakdown->waiting_time);
    bind_km(statement, breakdown->loaded_km);
    bind_km(statement, breakdown->empty_km);
    bind_money(statement, breakdown->time_cost);
    bind_money(statement, breakdown->late_cost);
}

void bind_quality(Statement *statement, bool optimal) {
    bind_text(statement, optimal ? "optimal" : "feasible");
}

/* Reads a stored plan back into the model's units. */
#include "store/replan/replan_reader.h"

#include <stdlib.h>
#include <string.h>

#define OF_ROUTE " WHERE batch_id = ? AND vehicle = ?"

Instant column_instant(Statement *statement, int column, TimeZone *zone, Instant fallback) {
    const char *text = column_text(statement, column);
    Instant instant = 0;
    return text && timestamp_parse(text, zone, TIMESTAMP_FROM, &instant) ? instant : fallback;
}

/* Takes a row's values from left to right. */
typedef struct Columns {
    ReplanReader *reader;
    Statement *statement;
    int next;
} Columns;

static bool next_row(Columns *row) {
    row->next = 0;
    return statement_next(row->statement);
}

static int64_t take_integer(Columns *row) { return column_integer(row->statement, row->next++); }
static double take_real(Columns *row) { return column_real(row->statement, row->next++); }

static Money take_money(Columns *row) {
    double amount = take_real(row);
    return amount >= 0 ? money_from_amount(amount) : UNKNOWN;
}

static Seconds take_minutes(Columns *row) {
    double minutes = take_real(row);
    return minutes >= 0 ? seconds_from_minutes(minutes) : UNKNOWN;
}

static Instant take_instant(Columns *row, Instant fallback) {
    return column_instant(row->statement, row->next++, row->reader->batch->problem->zone, fallback);
}

static const char *take_text(Columns *row) {
    return arena_text(&row->reader->replan->arena, column_text(row->statement, row->next++));
}

static PlaceId take_place(Columns *row) {
    Cell code = column_cell(row->statement, row->next++);
    bool is_code = code.type == CELL_TEXT && text_characters(code.bytes, (size_t)code.length) > 0 &&
                   !text_is_blank(code.bytes, (size_t)code.length);
    return is_code ? reader_place(row->reader->batch, code) : NONE;
}

static Leg take_empty_leg(Columns *row) {
    Leg leg = {.empty_cost = take_money(row)};
    leg.empty_time = take_minutes(row);
    leg.km = take_real(row);
    return leg;
}

static DayLoad take_load(Columns *row, VehicleId vehicle) {
    DayLoad load = {.order_id = take_integer(row), .vehicle = vehicle};
    load.reference = take_text(row);
    load.number = (int32_t)take_integer(row);
    load.quantity = take_real(row);
    return load;
}

/* A plan of format 1 did not store its orders' terms. */
static const Order *take_terms(Columns *row) {
    Order *order = arena_zeroed(&row->reader->replan->arena, 1, sizeof *order);
    order->pickup.from = take_instant(row, -FOREVER);
    order->pickup.until = take_instant(row, FOREVER);
    order->delivery.from = take_instant(row, -FOREVER);
    order->delivery.until = take_instant(row, FOREVER);
    order->priority = take_integer(row);
    return row->reader->stored_digest ? order : NULL;
}

static DayLoad take_routed_load(Columns *row) {
    DayLoad load = take_load(row, NONE);
    StopResult *stop = &load.stop;
    load.cargo = take_text(row);
    stop->empty_from = take_place(row);
    load.origin = take_place(row);
    load.destination = take_place(row);
    stop->approach = take_empty_leg(row);
    Leg haul = take_empty_leg(row);
    stop->haul =
        (Leg){.loaded_cost = haul.empty_cost, .loaded_time = haul.empty_time, .km = haul.km};
    stop->depart_at = take_instant(row, FOREVER);
    stop->load_at = take_instant(row, FOREVER);
    stop->unload_at = take_instant(row, FOREVER);
    stop->finish_at = take_instant(row, FOREVER);
    load.timed = max64(max64(stop->depart_at, stop->load_at),
                       max64(stop->unload_at, stop->finish_at)) < FOREVER;
    stop->slack = take_minutes(row);
    stop->late_cost = max64(take_money(row), 0);
    load.lateness = take_minutes(row);
    load.handling = max64(take_minutes(row), 0);
    load.as_ordered = take_terms(row);
    return load;
}

typedef struct RouteQueries {
    Columns loads, steps, shifts;
} RouteQueries;

static Columns *of_route(Columns *query, const char *code) {
    statement_reset(query->statement);
    bind_integer(query->statement, query->reader->batch->batch_id);
    bind_text(query->statement, code);
    return query;
}

static bool read_loads(Columns *row, DayRoute *route, int32_t count) {
    route->loads = arena_zeroed(&row->reader->replan->arena, (size_t)count, sizeof(DayLoad));
    while (route->load_count < count && next_row(row)) {
        const DayLoad *load = &route->loads[route->load_count];
        route->loads[route->load_count++] = take_routed_load(row);
        route->scheduled &= load->timed;
        if (min32(min32(load->origin, load->destination), load->stop.empty_from) == NONE) {
            return false;
        }
    }
    return count > 0 && route->load_count == count;
}

static bool read_steps(Columns *row, DayRoute *route) {
    RouteStep *steps = NULL;
    int32_t capacity = 0;
    bool sound = true;
    RESERVE(steps, capacity, 1);
    while (sound && route->scheduled && next_row(row)) {
        RouteStep step = {.stop = (int32_t)take_integer(row) - 1};
        const char *kind = column_text(row->statement, row->next++);
        while (kind && step.kind < STEP_WEEKLY_REST &&
               strcmp(kind, step_kind_name(step.kind)) != 0) {
            step.kind++;
        }
        step.start = take_instant(row, FOREVER);
        step.end = take_instant(row, -FOREVER);
        bool handles = step.kind == STEP_LOAD || step.kind == STEP_UNLOAD;
        sound = step.start <= step.end && step.stop >= (handles ? 0 : NONE) &&
                step.stop < route->load_count;
        RESERVE(steps, capacity, route->step_count + 1);
        steps[route->step_count++] = step;
    }
    route->steps =
        arena_zeroed(&row->reader->replan->arena, (size_t)route->step_count, sizeof *steps);
    memcpy(route->steps, steps, (size_t)route->step_count * sizeof *steps);
    free(steps);
    for (int pass = 0; sound && pass < 2; pass++) {
        for (const RouteStep *step = route->steps; step < route->steps + route->step_count;
             step++) {
            if (step->kind == STEP_LOAD || step->kind == STEP_UNLOAD) {
                Seconds *handling = &route->loads[step->stop].handling;
                *handling = pass == 0 ? 0 : *handling + step->end - step->start;
            }
        }
    }
    return sound;
}

static Outing take_outing(Columns *row) {
    Outing outing = {.loads = (int32_t)take_integer(row)};
    outing.start = take_instant(row, 0);
    outing.end = take_instant(row, 0);
    outing.end_place = take_place(row);
    outing.home = take_empty_leg(row);
    return outing;
}

/* A route without rows in route_shifts is one outing. */
static bool read_outings(Columns *row, DayRoute *route, Outing whole) {
    route->outings =
        arena_zeroed(&row->reader->replan->arena, (size_t)route->load_count, sizeof(Outing));
    int64_t loads = 0;
    while (route->outing_count < route->load_count && next_row(row)) {
        Outing outing = take_outing(row);
        outing.resumed = take_integer(row) && route->outing_count > 0;
        if (outing.loads <= 0 || outing.end_place == NONE) {
            return false;
        }
        loads += outing.loads;
        route->outings[route->outing_count++] = outing;
    }
    if (route->outing_count == 0) {
        route->outings[route->outing_count++] = whole;
        loads = whole.loads;
    }
    return loads == route->load_count && whole.end_place != NONE;
}

static bool read_route(Columns *row, RouteQueries *queries) {
    const char *code = take_text(row);
    Outing whole = take_outing(row);
    DayRoute route = {.scheduled = true, .vehicle_cost = max64(take_money(row), 0)};
    route.time_cost = max64(take_money(row), 0);
    DayVehicle *vehicle =
        whole.loads == take_integer(row) ? replan_vehicle(row->reader, code) : NULL;
    bool sound = vehicle && read_loads(of_route(&queries->loads, code), &route, whole.loads) &&
                 read_steps(of_route(&queries->steps, code), &route) &&
                 read_outings(of_route(&queries->shifts, code), &route, whole);
    if (sound) {
        vehicle->stored = route;
    }
    return sound;
}

static Columns open_query(ReplanReader *reader, const char *sql) {
    return (Columns){reader, statement_open(reader->batch->database, sql), 0};
}

static void read_unrouted(ReplanReader *reader) {
    Replan *replan = reader->replan;
    Database *database = reader->batch->database;
    int64_t count =
        database_integer(database,
                         "SELECT (SELECT count(*) FROM carrier_loads WHERE batch_id = ?1)"
                         " + (SELECT count(*) FROM unassigned WHERE batch_id = ?1)",
                         reader->batch->batch_id);
    replan->unrouted = arena_zeroed(&replan->arena, (size_t)count, sizeof(DayLoad));
    Columns row = open_query(
        reader, "SELECT 1, order_id, order_reference, load_no, quantity FROM carrier_loads"
                " WHERE batch_id = ?1 UNION ALL"
                " SELECT 0, order_id, order_reference, load_no, quantity FROM unassigned"
                " WHERE batch_id = ?1");
    bind_integer(row.statement, reader->batch->batch_id);
    while (replan->unrouted_count < count && next_row(&row)) {
        VehicleId vehicle = take_integer(&row) ? WITH_CARRIER : NONE;
        replan->unrouted[replan->unrouted_count++] = take_load(&row, vehicle);
    }
    statement_close(row.statement);
}

bool read_stored_routes(ReplanReader *reader) {
    RouteQueries queries = {
        .loads = open_query(
            reader,
            "SELECT l.order_id, order_reference, load_no, quantity, cargo, empty_from, origin,"
            " destination, empty_cost, empty_minutes, empty_km, loaded_cost, loaded_minutes,"
            " loaded_km, depart_at, load_at, unload_at, finish_at, slack_minutes, late_cost,"
            " late_minutes, coalesce(o.load_minutes, a.load_minutes)"
            " + coalesce(o.unload_minutes, b.unload_minutes),"
            " pickup_from, pickup_until, deliver_from, deliver_until, priority"
            " FROM route_loads AS l"
            " LEFT JOIN plan_orders AS o ON o.batch_id = l.batch_id AND o.order_id = l.order_id"
            " LEFT JOIN plan_places AS a ON a.batch_id = l.batch_id AND a.code = origin"
            " LEFT JOIN plan_places AS b ON b.batch_id = l.batch_id AND b.code = destination"
            " WHERE l.batch_id = ? AND vehicle = ? ORDER BY seq"),
        .steps = open_query(reader, "SELECT seq, kind, start_at, end_at FROM route_steps" OF_ROUTE
                                    " ORDER BY step_no"),
        .shifts =
            open_query(reader, "SELECT loads, start_at, end_at, end_location, return_cost,"
                               " return_minutes, return_km, resumed FROM route_shifts" OF_ROUTE
                               " ORDER BY shift_no")};
    Columns row = open_query(
        reader,
        "SELECT vehicle, loads, start_at, end_at, end_location, return_cost, return_minutes,"
        " return_km, vehicle_cost, time_cost, (SELECT count(*) FROM route_loads"
        " WHERE batch_id = r.batch_id AND vehicle = r.vehicle)"
        " FROM routes AS r WHERE batch_id = ? ORDER BY vehicle_no");
    bind_integer(row.statement, reader->batch->batch_id);
    bool sound = true;
    while (sound && next_row(&row)) {
        sound = read_route(&row, &queries);
    }
    statement_close(row.statement);
    statement_close(queries.loads.statement);
    statement_close(queries.steps.statement);
    statement_close(queries.shifts.statement);
    read_unrouted(reader);
    return sound;
}

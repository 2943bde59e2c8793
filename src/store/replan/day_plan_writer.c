/* Writes a DayPlan, whose rows are all there, to the result tables. */
#include "store/replan/replan_writer.h"

#include "haulplan/rules/worked.h"
#include "store/output/steps.h"

typedef struct DayTables {
    const Writer *writer;
    const Place *places;
    StampedInserter routes, loads, steps, shifts;
} DayTables;

static StampedInserter open_table(const Writer *writer, const char *table, const char *columns,
                                  int64_t rows) {
    return (StampedInserter){.zone = writer->problem->zone,
                             .inserter = writer_insert(writer, table, columns, rows)};
}

void write_final_hours(const Writer *writer, VehicleId vehicle, const RouteStep *steps,
                       int32_t count, Instant until) {
    VehicleSpec spec = writer->problem->vehicles[vehicle].spec;
    if (!spec.hours) {
        return;
    }
    spec_after_steps(&spec, steps, count, until);
    Inserter inserter = writer_insert(
        writer, "plan_driver_hours",
        "vehicle, pause, pause_minutes, driving_minutes, work_minutes, elapsed_minutes",
        ANY_ROW_COUNT);
    for (int32_t i = 0; i < spec.hours->count; i++) {
        if (spec.used[i].given) {
            Statement *row = inserter_row(&inserter);
            bind_text(row, writer->problem->vehicles[vehicle].code);
            bind_text(row, step_kind_name((StepKind)(STEP_BREAK + spec.hours->limits[i].kind)));
            bind_minutes(row, spec.hours->limits[i].pause);
            bind_minutes(row, spec.used[i].driving);
            bind_minutes(row, spec.used[i].work);
            bind_minutes(row, spec.used[i].elapsed);
        }
    }
    inserter_close(&inserter);
}

/* A vehicle that may start anywhere starts at its first pickup. */
static const char *start_of(const DayTables *tables, const DayLoad *load) {
    PlaceId from = load->stop.empty_from;
    return tables
        ->places[tables->writer->input->place_notes[from].is_anywhere ? load->origin : from]
        .code;
}

static void bind_identity(Statement *row, const DayLoad *load) {
    bind_integer(row, load->order_id);
    bind_text(row, load->reference);
    bind_integer(row, load->number);
}

static void bind_cargo(Statement *row, const Place *places, const DayLoad *load) {
    bind_identity(row, load);
    bind_real(row, load->quantity);
    bind_text(row, load->cargo);
    bind_text(row, places[load->origin].code);
    bind_text(row, places[load->destination].code);
}

static void bind_empty_leg(Statement *row, Leg leg) {
    bind_money(row, leg.empty_cost);
    bind_minutes(row, leg.empty_time);
    bind_km(row, leg.km);
}

static void write_load(DayTables *tables, const char *code, const DayLoad *load, int32_t seq,
                       int32_t shift_no) {
    const StopResult *stop = &load->stop;
    Statement *row = inserter_row(&tables->loads.inserter);
    bind_text(row, code);
    bind_integer(row, seq);
    bind_cargo(row, tables->places, load);
    bind_text(row, start_of(tables, load));
    bind_empty_leg(row, stop->approach);
    bind_empty_leg(row, (Leg){.empty_cost = stop->haul.loaded_cost,
                              .empty_time = stop->haul.loaded_time,
                              .km = stop->haul.km});
    const Instant times[] = {stop->depart_at, stop->load_at, stop->unload_at, stop->finish_at};
    for (int32_t i = 0; i < ARRAY_LENGTH(times); i++) {
        bind_instant(&tables->loads, load->timed, times[i]);
    }
    bind_optional_integer(row, shift_no > 0, shift_no);
    bind_minutes(row, stop->slack);
    bind_money(row, stop->late_cost);
    bind_minutes(row, load->lateness);
    bind_text(row, load_mark_name(load->mark));
}

/* Returns the sum of the ways home. */
static Leg write_outings(DayTables *tables, const char *code, const DayRoute *route,
                         bool numbered) {
    Leg home = {0};
    for (int32_t o = 0, seq = 0; o < route->outing_count; o++) {
        const Outing *outing = &route->outings[o];
        for (int32_t i = 0; i < outing->loads; i++, seq++) {
            write_load(tables, code, &route->loads[seq], seq + 1, numbered ? o + 1 : 0);
        }
        home.empty_time = add_known(home.empty_time, outing->home.empty_time);
        home.km += outing->home.km;
        if (numbered) {
            Statement *row = inserter_row(&tables->shifts.inserter);
            bind_text(row, code);
            bind_integer(row, o + 1);
            bind_integer(row, outing->loads);
            bind_window(&tables->shifts, (Window){outing->start, outing->end});
            bind_integer(row, seq);
            bind_text(row, tables->places[outing->end_place].code);
            bind_empty_leg(row, outing->home);
            bind_integer(row, outing->resumed);
        }
    }
    return home;
}

static Window write_route(DayTables *tables, VehicleId v) {
    const Writer *writer = tables->writer;
    const DayRoute *route = &writer->day->routes[v];
    const char *code = writer->input->replan->vehicles[v].code;
    const Outing *last = &route->outings[route->outing_count - 1];
    bool has_shifts =
        v < writer->problem->vehicle_count && writer->problem->vehicles[v].spec.shifts.items;
    Leg home = write_outings(tables, code, route, has_shifts || route->outing_count > 1);
    Breakdown breakdown = day_route_breakdown(route);
    Window span = route->scheduled ? (Window){route->outings[0].start, last->end} : WINDOW_OPEN;
    Statement *row = inserter_row(&tables->routes.inserter);
    bind_text(row, code);
    bind_integer(row, v + 1);
    bind_integer(row, route->load_count);
    bind_text(row, start_of(tables, route->loads));
    bind_text(row, tables->places[last->end_place].code);
    bind_window(&tables->routes, span);
    bind_minutes(row, home.empty_time);
    bind_km(row, home.km);
    bind_breakdown(row, &breakdown);
    write_steps(&tables->steps, code, route->steps, route->step_count);
    return span;
}

static const char *holder_name(const Writer *writer, const DayLoad *load) {
    return !load                           ? NULL
           : load->vehicle == WITH_CARRIER ? "carrier"
                                           : writer->input->replan->vehicles[load->vehicle].code;
}

static void write_changes(const Writer *writer) {
    const DayPlan *day = writer->day;
    StampedInserter table = open_table(writer, "plan_changes",
                                       "order_id, order_reference, load_no, change, old_vehicle, "
                                       "new_vehicle, old_load_at, new_load_at, change_no",
                                       day->change_count);
    for (int32_t i = 0; i < day->change_count; i++) {
        const PlanChange *change = &day->changes[i];
        const DayLoad *sides[] = {change->before, change->after};
        Statement *row = inserter_row(&table.inserter);
        bind_identity(row, sides[change->after != NULL]);
        bind_text(row, change_kind_name(change->kind));
        bind_text(row, holder_name(writer, change->before));
        bind_text(row, holder_name(writer, change->after));
        for (int32_t side = 0; side < ARRAY_LENGTH(sides); side++) {
            bool timed = sides[side] && sides[side]->timed;
            bind_instant(&table, timed, timed ? sides[side]->stop.load_at : 0);
        }
        bind_integer(row, i + 1);
    }
    inserter_close(&table.inserter);
}

static void write_reports(const Writer *writer) {
    const Replan *replan = writer->input->replan;
    StampedInserter table = open_table(writer, "plan_reports",
                                       "vehicle, loads_done, ways_home_done, location, free_at, "
                                       "out_of_service, reported_as, report_digest",
                                       ANY_ROW_COUNT);
    for (VehicleId v = 0; v < replan->vehicle_count; v++) {
        const VehicleReport *report = &writer->day->reports[v];
        if (report->given) {
            Statement *row = inserter_row(&table.inserter);
            bind_text(row, replan->vehicles[v].code);
            bind_integer(row, report->loads_done);
            bind_integer(row, report->ways_home_done);
            bind_text(row, report->location == NONE
                               ? NULL
                               : writer->problem->network.places[report->location].code);
            bind_instant(&table, report->free_at != -FOREVER, report->free_at);
            bind_integer(row, replan->vehicles[v].out_of_service);
            bind_text(row, report->reported_as);
            bind_text(row, report->digest);
        }
    }
    inserter_close(&table.inserter);
}

static void write_sold_loads(const Writer *writer) {
    const DayPlan *day = writer->day;
    Inserter inserter = writer_insert(
        writer, "carrier_loads",
        "order_id, order_reference, load_no, quantity, cargo, origin, destination, cost",
        day->sold_count);
    for (const DayLoad *load = day->sold; load < day->sold + day->sold_count; load++) {
        Statement *row = inserter_row(&inserter);
        bind_cargo(row, writer->problem->network.places, load);
        bind_money(row, load->carrier_cost);
    }
    inserter_close(&inserter);
}

/* As the view vehicle_ends has it: the end of the route, or a later free_at that still holds. */
static void write_hours_at_end(const Writer *writer, VehicleId v) {
    const DayRoute *route = &writer->day->routes[v];
    const VehicleReport *report = &writer->day->reports[v];
    Instant end = route->load_count > 0 ? route->outings[route->outing_count - 1].end
                                        : writer->problem->vehicles[v].spec.shift.from;
    bool holds = report->loads_done == route->load_count;
    write_final_hours(writer, v, route->steps, route->step_count,
                      holds ? max64(end, report->free_at) : end);
}

Window write_day_plan(const Writer *writer) {
    const DayPlan *day = writer->day;
    DayTables tables = {writer,
                        writer->problem->network.places,
                        open_table(writer, "routes", ROUTE_COLUMNS, day->vehicles_used),
                        open_table(writer, "route_loads",
                                   "vehicle, seq, order_id, order_reference, load_no, quantity, "
                                   "cargo, origin, destination, "
                                   "empty_from, empty_cost, empty_minutes, empty_km, loaded_cost, "
                                   "loaded_minutes, loaded_km, "
                                   "depart_at, load_at, unload_at, finish_at, shift_no, "
                                   "slack_minutes, late_cost, late_minutes, mark",
                                   day->loads),
                        open_table(writer, "stored_route_steps", STEP_COLUMNS, ANY_ROW_COUNT),
                        open_table(writer, "route_shifts", SHIFT_COLUMNS, ANY_ROW_COUNT)};
    Window span = {FOREVER, -FOREVER};
    for (VehicleId v = 0; v < writer->input->replan->vehicle_count; v++) {
        Window own = day->routes[v].load_count > 0 ? write_route(&tables, v) : WINDOW_OPEN;
        if (!window_is_open(own)) {
            span = (Window){min64(span.from, own.from), max64(span.until, own.until)};
        }
        if (v < writer->problem->vehicle_count) {
            write_hours_at_end(writer, v);
        }
    }
    inserter_close(&tables.routes.inserter);
    inserter_close(&tables.loads.inserter);
    inserter_close(&tables.steps.inserter);
    inserter_close(&tables.shifts.inserter);
    write_sold_loads(writer);
    write_changes(writer);
    write_reports(writer);
    return span;
}

/* Stores a route's steps where the view route_steps could not work them out, and its shifts. */
#include "store/output/steps.h"

static bool stores_steps(const Problem *problem) { return problem->needs_walk; }

void step_tables_open(StepTables *tables, const Writer *writer) {
    int64_t rows = stores_steps(writer->problem) ? ANY_ROW_COUNT : 0;
    tables->steps = (StampedInserter){
        .zone = writer->problem->zone,
        .inserter = writer_insert(writer, "stored_route_steps", STEP_COLUMNS, rows)};
    tables->shifts =
        (StampedInserter){.zone = writer->problem->zone,
                          .inserter = writer_insert(writer, "route_shifts", SHIFT_COLUMNS, rows)};
}

static void write_shifts(StampedInserter *table, const Problem *problem, const Vehicle *vehicle,
                         const ClassId *stops, const RouteDetails *details) {
    for (int32_t s = 0, last_seq = 0; s < details->shift_count; s++) {
        const RouteShift *shift = &details->shifts[s];
        last_seq += shift->loads;
        PlaceId last_place = problem->classes[stops[last_seq - 1]].destination;
        PlaceId end = vehicle->spec.end == NONE ? last_place : vehicle->spec.end;
        Leg home = problem_leg_home(problem, &vehicle->spec, last_place);
        Statement *row = inserter_row(&table->inserter);
        bind_text(row, vehicle->code);
        bind_integer(row, s + 1);
        bind_integer(row, shift->loads);
        bind_instant(table, true, shift->start);
        bind_instant(table, true, shift->end);
        bind_integer(row, last_seq);
        bind_text(row, problem->network.places[end].code);
        bind_money(row, home.empty_cost);
        bind_minutes(row, home.empty_time);
        bind_km(row, home.km);
        bind_integer(row, 0); /* only a re-plan sends a vehicle out again */
    }
}

void write_steps(StampedInserter *table, const char *vehicle, const RouteStep *steps,
                 int32_t count) {
    for (int32_t i = 0; i < count; i++) {
        Statement *row = inserter_row(&table->inserter);
        bind_text(row, vehicle);
        bind_integer(row, i + 1);
        bind_optional_integer(row, steps[i].stop != NONE, steps[i].stop + 1);
        bind_text(row, step_kind_name(steps[i].kind));
        bind_window(table, (Window){steps[i].start, steps[i].end});
    }
}

void step_tables_write(StepTables *tables, const Problem *problem, VehicleId vehicle,
                       const ClassId *stops, const RouteDetails *details) {
    write_steps(&tables->steps, problem->vehicles[vehicle].code, details->steps,
                stores_steps(problem) ? details->step_count : 0);
    if (problem->vehicles[vehicle].spec.shifts.items) {
        write_shifts(&tables->shifts, problem, &problem->vehicles[vehicle], stops, details);
    }
}

void step_tables_close(StepTables *tables) {
    inserter_close(&tables->steps.inserter);
    inserter_close(&tables->shifts.inserter);
}

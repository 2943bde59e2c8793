/* Writes `routes` and `route_loads`, in the order of their keys so that SQLite only appends. */
#include "store/output/writer.h"

#include "haulplan/rules/evaluate.h"
#include "store/output/steps.h"
#include "store/replan/replan_writer.h"

#include <stdlib.h>
#include <string.h>

enum { GATHERED_LOADS = 128 };

#define LOAD_COLUMNS                                                                               \
    "vehicle, seq, order_id, order_reference, load_no, quantity, cargo, empty_from, "              \
    "origin, destination, empty_cost, loaded_cost, depart_at, load_at, unload_at, "                \
    "finish_at, empty_minutes, loaded_minutes, empty_km, loaded_km"

/* A batch without time limits leaves these at their defaults, which is quicker. */
#define TIMING_COLUMNS "shift_no, slack_minutes, late_cost, late_minutes"

static void write_route(StampedInserter *table, const Problem *problem, const Route *route,
                        PlaceId start, const RouteResult *result) {
    const Vehicle *vehicle = &problem->vehicles[route->vehicle];
    Statement *row = inserter_row(&table->inserter);
    bind_text(row, vehicle->code);
    bind_integer(row, route->vehicle + 1);
    bind_integer(row, route->count);
    bind_text(row, problem->network.places[start].code);
    bind_text(row, problem->network.places[result->end].code);
    bind_instant(table, result->scheduled, result->start_at);
    bind_instant(table, result->scheduled, result->end_at);
    bind_minutes(row, result->return_leg.empty_time);
    bind_km(row, result->return_leg.km);
    bind_breakdown(row, &result->breakdown);
}

/* What one row of `route_loads` takes from the problem. */
typedef struct Carried {
    Load load;
    int64_t order_id;
    const char *reference, *cargo;
    PlaceId origin, destination;
} Carried;

/* A large plan's stops are scattered over memory. In a loop of their own the cache misses overlap;
 * between SQLite's calls each would be waited for. */
static void gather(const Problem *problem, const ClassId *stops, const int32_t *loads,
                   int32_t count, Carried *carried) {
    for (int32_t i = 0; i < count; i++) {
        const LoadClass *load_class = &problem->classes[stops[i]];
        carried[i] = (Carried){.load = problem->loads[loads[i]],
                               .origin = load_class->origin,
                               .destination = load_class->destination};
    }
    for (int32_t i = 0; i < count; i++) {
        const Order *order = &problem->orders[carried[i].load.order];
        carried[i].order_id = order->id;
        carried[i].reference = order->reference;
        carried[i].cargo = order->cargo;
        __builtin_prefetch(order->reference);
        __builtin_prefetch(order->cargo);
    }
}

/* Binds from order_id to loaded_km. */
static void bind_load(StampedInserter *table, const Place *places, const Carried *carried,
                      const StopResult *stop, bool scheduled) {
    Statement *row = table->inserter.current;
    bind_integer(row, carried->order_id);
    bind_text(row, carried->reference);
    bind_integer(row, carried->load.number);
    bind_real(row, carried->load.quantity);
    bind_text(row, carried->cargo);
    bind_text(row, places[stop->empty_from].code);
    bind_text(row, places[carried->origin].code);
    bind_text(row, places[carried->destination].code);
    bind_money(row, stop->approach.empty_cost);
    bind_money(row, stop->haul.loaded_cost);
    bind_instant(table, scheduled, stop->depart_at);
    bind_instant(table, scheduled, stop->load_at);
    bind_instant(table, scheduled, stop->unload_at);
    bind_instant(table, scheduled, stop->finish_at);
    bind_minutes(row, stop->approach.empty_time);
    bind_minutes(row, stop->haul.loaded_time);
    bind_km(row, stop->approach.km);
    bind_km(row, stop->haul.km);
}

static void bind_timing(Statement *row, const Vehicle *vehicle, const LoadClass *load,
                        const StopResult *stop) {
    bind_optional_integer(row, vehicle->spec.shifts.items, stop->shift + 1);
    bind_minutes(row, stop->slack);
    bind_money(row, stop->late_cost);
    bind_minutes(row, load->terms.due == FOREVER ? UNKNOWN
                                                 : max64(stop->unload_at - load->terms.due, 0));
}

typedef struct RouteTables {
    StampedInserter routes, loads;
    StepTables steps;
    const int32_t *load_of_stop;
    const BayCalendar *bays; /* or NULL */
    RouteDetails details;    /* of the route in hand */
    Window span;             /* of the routes so far */
} RouteTables;

static void write_loads(RouteTables *tables, const Problem *problem, const Route *route,
                        const ClassId *stops, bool scheduled) {
    const Vehicle *vehicle = &problem->vehicles[route->vehicle];
    for (int32_t first = 0; first < route->count; first += GATHERED_LOADS) {
        Carried carried[GATHERED_LOADS];
        int32_t count = min32(GATHERED_LOADS, route->count - first);
        gather(problem, stops + first, tables->load_of_stop + route->first + first, count, carried);
        for (int32_t i = 0; i < count; i++) {
            const StopResult *stop = &tables->details.stops[first + i];
            Statement *row = inserter_row(&tables->loads.inserter);
            bind_text(row, vehicle->code);
            bind_integer(row, first + i + 1);
            bind_load(&tables->loads, problem->network.places, &carried[i], stop, scheduled);
            if (problem->timed) {
                bind_timing(row, vehicle, &problem->classes[stops[first + i]], stop);
            }
        }
    }
}

static void write_whole_route(RouteTables *tables, const Writer *writer, int32_t index) {
    const Problem *problem = writer->problem;
    const Route *route = &writer->outcome->plan.routes[index];
    RouteQuery query = query_of_route(&writer->outcome->plan, index, tables->bays);
    RouteResult result = evaluate_query(problem, &query, &tables->details);
    PlaceId *start = &tables->details.stops[0].empty_from;
    if (writer->input->place_notes[*start].is_anywhere) {
        *start = problem->classes[query.stops[0]].origin;
    }
    write_route(&tables->routes, problem, route, *start, &result);
    write_loads(tables, problem, route, query.stops, result.scheduled);
    step_tables_write(&tables->steps, problem, route->vehicle, query.stops, &tables->details);
    write_final_hours(writer, route->vehicle, tables->details.steps, tables->details.step_count,
                      result.end_at);
    tables->span = (Window){min64(tables->span.from, result.start_at),
                            max64(tables->span.until, result.end_at)};
}

static int compare_vehicle_codes(const void *left, const void *right, void *context) {
    const Writer *writer = context;
    const Route *routes = writer->outcome->plan.routes;
    const Vehicle *fleet = writer->problem->vehicles;
    return strcmp(fleet[routes[*(const int32_t *)left].vehicle].code,
                  fleet[routes[*(const int32_t *)right].vehicle].code);
}

static void write_idle_hours(const Writer *writer) {
    const Problem *problem = writer->problem;
    const Plan *plan = &writer->outcome->plan;
    for (VehicleId v = 0, r = 0; v < problem->vehicle_count; v++) {
        if (r < plan->route_count && plan->routes[r].vehicle == v) {
            r++;
        } else {
            write_final_hours(writer, v, NULL, 0, problem->vehicles[v].spec.shift.from);
        }
    }
}

Window write_routes(const Writer *writer) {
    const Problem *problem = writer->problem;
    const Plan *plan = &writer->outcome->plan;
    int32_t *load_of_stop = plan_deal_loads(problem, plan);
    BayCalendar *bays =
        problem->needs_bookings && plan->booked ? bay_calendar_of_plan(problem, plan) : NULL;
    RouteTables tables = {.routes.zone = problem->zone,
                          .loads.zone = problem->zone,
                          .load_of_stop = load_of_stop,
                          .bays = bays,
                          .span = {FOREVER, -FOREVER}};
    tables.routes.inserter = writer_insert(writer, "routes", ROUTE_COLUMNS, plan->route_count);
    tables.loads.inserter = writer_insert(
        writer, "route_loads", problem->timed ? LOAD_COLUMNS ", " TIMING_COLUMNS : LOAD_COLUMNS,
        plan->stop_count);
    step_tables_open(&tables.steps, writer);
    int32_t *sorted = NEW_ARRAY(int32_t, plan->route_count);
    for (int32_t r = 0; r < plan->route_count; r++) {
        sorted[r] = r;
    }
    Writer context = *writer;
    qsort_r(sorted, (size_t)plan->route_count, sizeof *sorted, compare_vehicle_codes, &context);
    for (int32_t r = 0; r < plan->route_count; r++) {
        write_whole_route(&tables, writer, sorted[r]);
    }
    write_idle_hours(writer);
    inserter_close(&tables.routes.inserter);
    inserter_close(&tables.loads.inserter);
    step_tables_close(&tables.steps);
    route_details_free(&tables.details);
    if (bays) {
        bay_calendar_free(bays);
    }
    free(load_of_stop);
    free(sorted);
    return tables.span;
}

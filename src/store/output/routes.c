/* Writes `routes` and `route_loads`, in the order of their keys so that SQLite only appends. */
#include "store/output/writer.h"

#include "haulplan/rules/evaluate.h"

#include <stdlib.h>
#include <string.h>

enum { GATHERED_LOADS = 128 };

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
    Leg haul;
} Carried;

/* A large plan's stops are scattered over memory. In a loop of their own the cache misses overlap;
 * between SQLite's calls each would be waited for. */
static void gather(const Problem *problem, const ClassId *stops, const int32_t *loads,
                   int32_t count, Carried *carried) {
    for (int32_t i = 0; i < count; i++) {
        const LoadClass *load_class = &problem->classes[stops[i]];
        carried[i] = (Carried){.load = problem->loads[loads[i]],
                               .origin = load_class->origin,
                               .destination = load_class->destination,
                               .haul = load_class->leg};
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

/* Binds all that follows `seq`. */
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
    bind_money(row, carried->haul.loaded_cost);
    bind_instant(table, scheduled, stop->depart_at);
    bind_instant(table, scheduled, stop->load_at);
    bind_instant(table, scheduled, stop->unload_at);
    bind_instant(table, scheduled, stop->finish_at);
    bind_minutes(row, stop->approach.empty_time);
    bind_minutes(row, carried->haul.loaded_time);
    bind_km(row, stop->approach.km);
    bind_km(row, carried->haul.km);
}

static void write_route_and_loads(StampedInserter *routes, StampedInserter *loads,
                                  const Writer *writer, const Route *route,
                                  const int32_t *load_of_stop) {
    const Problem *problem = writer->problem;
    const ClassId *stops = writer->outcome->plan.stops + route->first;
    StopResult *details = NEW_ARRAY(StopResult, route->count);
    RouteResult result = evaluate_route(problem, route->vehicle, stops, route->count, details);
    if (writer->input->place_notes[details[0].empty_from].is_anywhere) {
        details[0].empty_from = problem->classes[stops[0]].origin;
    }
    write_route(routes, problem, route, details[0].empty_from, &result);
    for (int32_t first = 0; first < route->count; first += GATHERED_LOADS) {
        Carried carried[GATHERED_LOADS];
        int32_t count = min32(GATHERED_LOADS, route->count - first);
        gather(problem, stops + first, load_of_stop + route->first + first, count, carried);
        for (int32_t i = 0; i < count; i++) {
            Statement *row = inserter_row(&loads->inserter);
            bind_text(row, problem->vehicles[route->vehicle].code);
            bind_integer(row, first + i + 1);
            bind_load(loads, problem->network.places, &carried[i], &details[first + i],
                      result.scheduled);
        }
    }
    free(details);
}

static int compare_vehicle_codes(const void *left, const void *right, void *vehicles) {
    const Vehicle *fleet = vehicles;
    return strcmp(fleet[((const Route *)left)->vehicle].code,
                  fleet[((const Route *)right)->vehicle].code);
}

void write_routes(const Writer *writer) {
    const Problem *problem = writer->problem;
    const Plan *plan = &writer->outcome->plan;
    StampedInserter routes = {
        .zone = problem->zone,
        .inserter = writer_insert(
            writer, "routes",
            "vehicle, vehicle_no, loads, start_location, end_location, start_at, end_at, "
            "return_minutes, return_km, " BREAKDOWN_COLUMNS,
            plan->route_count)};
    StampedInserter loads = {
        .zone = problem->zone,
        .inserter = writer_insert(
            writer, "route_loads",
            "vehicle, seq, order_id, order_reference, load_no, quantity, cargo, empty_from, "
            "origin, destination, empty_cost, loaded_cost, depart_at, load_at, unload_at, "
            "finish_at, empty_minutes, loaded_minutes, empty_km, loaded_km",
            plan->stop_count)};
    Route *sorted = COPY_ARRAY(plan->routes, plan->route_count);
    qsort_r(sorted, (size_t)plan->route_count, sizeof *sorted, compare_vehicle_codes,
            problem->vehicles);
    int32_t *load_of_stop = plan_deal_loads(problem, plan);
    for (int32_t r = 0; r < plan->route_count; r++) {
        write_route_and_loads(&routes, &loads, writer, &sorted[r], load_of_stop);
    }
    inserter_close(&routes.inserter);
    inserter_close(&loads.inserter);
    free(load_of_stop);
    free(sorted);
}

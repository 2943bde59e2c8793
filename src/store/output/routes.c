/* Writes `routes` and `route_loads`, in the order of their keys so that SQLite only appends. */
#include "store/output/writer.h"

#include <stdlib.h>
#include <string.h>

/* Each row binds at most this many timestamps. */
enum { STAMPS_PER_ROW = 4 };

/* A table being filled, with room for the timestamps of the rows that are bound and unwritten. */
typedef struct Table {
    Inserter inserter;
    TimeZone *zone;
    TimestampText stamps[INSERTER_ROWS * STAMPS_PER_ROW];
    int32_t next_stamp;
} Table;

static void bind_instant(Table *table, bool scheduled, Instant instant) {
    if (!scheduled) {
        bind_null(table->inserter.current);
        return;
    }
    TimestampText *stamp = &table->stamps[table->next_stamp];
    table->next_stamp = (table->next_stamp + 1) % ARRAY_LENGTH(table->stamps);
    *stamp = timestamp_format(instant, table->zone);
    bind_text(table->inserter.current, stamp->text);
}

static void write_route(Table *table, const Problem *problem, const Route *route,
                        const RouteResult *result) {
    const Vehicle *vehicle = &problem->vehicles[route->vehicle];
    Statement *row = inserter_row(&table->inserter);
    bind_text(row, vehicle->code);
    bind_integer(row, route->vehicle + 1);
    bind_integer(row, route->count);
    bind_text(row, problem->network.places[vehicle->spec.start].code);
    bind_text(row, problem->network.places[result->end].code);
    bind_instant(table, result->scheduled, result->start_at);
    bind_instant(table, result->scheduled, result->end_at);
    bind_minutes(row, result->return_leg.empty_time);
    bind_km(row, result->return_leg.km);
    bind_breakdown(row, &result->breakdown);
}

typedef struct Carried {
    const char *vehicle;
    int32_t seq;
    const Load *load;
    const LoadClass *load_class;
    const StopResult *stop;
    bool scheduled;
} Carried;

static void write_load(Table *table, const Problem *problem, Carried carried) {
    const Place *places = problem->network.places;
    const Order *order = &problem->orders[carried.load->order];
    const StopResult *stop = carried.stop;
    const Leg *haul = &carried.load_class->leg;
    Statement *row = inserter_row(&table->inserter);
    bind_text(row, carried.vehicle);
    bind_integer(row, carried.seq);
    bind_integer(row, order->id);
    bind_text(row, order->reference);
    bind_integer(row, carried.load->number);
    bind_real(row, carried.load->quantity);
    bind_text(row, order->cargo);
    bind_text(row, places[stop->empty_from].code);
    bind_text(row, places[order->origin].code);
    bind_text(row, places[order->destination].code);
    bind_money(row, stop->approach.empty_cost);
    bind_money(row, haul->loaded_cost);
    bind_instant(table, carried.scheduled, stop->depart_at);
    bind_instant(table, carried.scheduled, stop->load_at);
    bind_instant(table, carried.scheduled, stop->unload_at);
    bind_instant(table, carried.scheduled, stop->finish_at);
    bind_minutes(row, stop->approach.empty_time);
    bind_minutes(row, haul->loaded_time);
    bind_km(row, stop->approach.km);
    bind_km(row, haul->km);
}

static int compare_vehicle_codes(const void *left, const void *right, void *vehicles) {
    const Vehicle *fleet = vehicles;
    return strcmp(fleet[((const Route *)left)->vehicle].code,
                  fleet[((const Route *)right)->vehicle].code);
}

void write_routes(const Writer *writer) {
    const Problem *problem = writer->problem;
    const Plan *plan = &writer->outcome->plan;
    Table routes = {
        .zone = problem->zone,
        .inserter = writer_insert(
            writer, "routes",
            "vehicle, vehicle_no, loads, start_location, end_location, start_at, end_at, "
            "return_minutes, return_km, " BREAKDOWN_COLUMNS,
            plan->route_count)};
    Table loads = {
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
    StopResult *details = NULL;
    int32_t room = 0;
    for (const Route *route = sorted; route < sorted + plan->route_count; route++) {
        const ClassId *stops = plan->stops + route->first;
        RESERVE(details, room, route->count);
        RouteResult result = evaluate_route(problem, route->vehicle, stops, route->count, details);
        write_route(&routes, problem, route, &result);
        for (int32_t i = 0; i < route->count; i++) {
            write_load(&loads, problem,
                       (Carried){problem->vehicles[route->vehicle].code, i + 1,
                                 &problem->loads[load_of_stop[route->first + i]],
                                 &problem->classes[stops[i]], &details[i], result.scheduled});
        }
    }
    inserter_close(&routes.inserter);
    inserter_close(&loads.inserter);
    free(details);
    free(load_of_stop);
    free(sorted);
}

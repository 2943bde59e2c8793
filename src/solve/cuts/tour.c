/* Makes a tour from a plan, and a plan from a tour. */
#include "solve/cuts/tour.h"

#include "solve/cuts/tuning.h"

#include <stdlib.h>
#include <string.h>

enum { TOUR_ITEM_STOP_WORK = 10, TOUR_NEIGHBOUR_WORK = 25 };

/* Splits the draft's routes into strings. Route r has those from first_string[r] on. */
static void find_strings(LinkedTour *tour, const Plan *draft, Random *random,
                         int32_t *first_string) {
    const MoveGraph *graph = tour->graph;
    uint64_t seen_count = (uint64_t)graph_node_count(graph) * TOUR_SEEN_PER_NODE;
    bool *seen = NEW_ARRAY(bool, seen_count); /* arcs by hash; a clash only loses an opening */
    uint64_t salt = random_next(random);
    int32_t written = 0;
    for (int32_t r = 0; r < draft->route_count; r++) {
        const ClassId *stops = plan_stops(draft, r);
        first_string[r] = tour->string_count;
        for (int32_t i = 0; i < draft->routes[r].count; i++) {
            bool opens = i == 0;
            if (!opens) {
                int32_t tail = graph->delivery_of[stops[i - 1]];
                uint64_t arc = (uint64_t)tail << 32 | (uint64_t)graph->pickup_of[stops[i]];
                bool *known = &seen[(random_mix(arc ^ salt) >> 32) * seen_count >> 32];
                opens = !*known ||
                        random_below(random, graph->tails[tail].trucks) < TOUR_OPENINGS_PER_TAIL;
                *known = true;
            }
            if (opens) {
                tour->first_stop[tour->string_count++] = written;
            }
            tour->stops[written++] = stops[i];
        }
    }
    first_string[draft->route_count] = tour->string_count;
    tour->first_stop[tour->string_count] = written;
    free(seen);
}

/* The draft's vehicles in its order, then a few idle ones from each start. */
static void choose_vehicles(LinkedTour *tour, const Plan *draft) {
    const MoveGraph *graph = tour->graph;
    bool *works = NEW_ARRAY(bool, graph->problem->vehicle_count);
    int32_t *idle_at = NEW_ARRAY(int32_t, graph->tail_count);
    for (int32_t r = 0; r < draft->route_count; r++) {
        tour->vehicles[tour->route_count++] = draft->routes[r].vehicle;
        works[draft->routes[r].vehicle] = true;
    }
    tour->working = tour->route_count;
    for (VehicleId vehicle = 0; vehicle < graph->problem->vehicle_count; vehicle++) {
        if (!works[vehicle] && idle_at[graph->start_of[vehicle]]++ < TOUR_IDLE_PER_START) {
            tour->vehicles[tour->route_count++] = vehicle;
        }
    }
    free(works);
    free(idle_at);
}

static void append_item(LinkedTour *tour, int32_t last, int32_t item) {
    tour_link(tour, last, item);
    tour->items[item].route = tour->items[last].route;
    tour->items[item].position = tour->items[last].position + 1;
}

static void make_items(LinkedTour *tour) {
    const MoveGraph *graph = tour->graph;
    tour->items = NEW_ARRAY(TourItem, tour_end(tour, tour->route_count));
    for (int32_t string = 0; string < tour->string_count; string++) {
        tour->items[string].head = graph->pickup_of[tour->stops[tour->first_stop[string]]];
        tour->items[string].tail =
            graph->delivery_of[tour->stops[tour->first_stop[string + 1] - 1]];
    }
    for (int32_t route = 0; route < tour->route_count; route++) {
        int32_t start = graph->start_of[tour->vehicles[route]];
        tour->items[tour_start(tour, route)] =
            (TourItem){.tail = start, .head = NONE, .previous = NONE, .route = route};
        tour->items[tour_end(tour, route)] =
            (TourItem){.tail = NONE, .head = graph->tails[start].end, .next = NONE, .route = route};
        append_item(tour, tour_start(tour, route), tour_end(tour, route));
    }
}

static void add_neighbour(TourNeighbour *list, int32_t *count, TourNeighbour neighbour) {
    int32_t at = (*count)++;
    for (; at > 0 && neighbour.cost < list[at - 1].cost; at--) {
        list[at] = list[at - 1];
    }
    list[at] = neighbour;
}

static int32_t list_neighbours(const LinkedTour *tour, const Buckets *at_head, int32_t from,
                               Random *random, TourNeighbour *list) {
    const ArcSet *arcs = tour->candidates;
    int32_t tail = tour->items[from].tail;
    int32_t count = 0;
    for (int32_t a = arcs->first[tail]; a < arcs->first[tail + 1]; a++) {
        int32_t head = arcs->items[a];
        int32_t size = buckets_size(at_head, head);
        int32_t offset = size > TOUR_ITEMS_PER_HEAD ? random_below(random, size) : 0;
        for (int32_t i = 0; i < min32(size, TOUR_ITEMS_PER_HEAD) && count < TOUR_NEIGHBOURS; i++) {
            int32_t to = at_head->items[at_head->first[head] + (offset + i) % size];
            Weight cost = tour_cost(tour, from, to);
            if (to != from && cost != NO_ARC) {
                add_neighbour(list, &count, (TourNeighbour){to, cost});
            }
        }
    }
    return count;
}

static void find_neighbours(LinkedTour *tour, Random *random) {
    int32_t item_count = tour_end(tour, tour->route_count);
    int32_t leaving_count = tour_end(tour, 0);
    int32_t *head_of = NEW_ARRAY(int32_t, item_count);
    for (int32_t item = 0; item < item_count; item++) {
        head_of[item] = tour->items[item].head;
    }
    Buckets at_head = buckets_of(head_of, item_count, tour->graph->head_count);
    tour->neighbours = NEW_ARRAY(TourNeighbour, (int64_t)leaving_count * TOUR_NEIGHBOURS);
    tour->first_neighbour = NEW_ARRAY(int32_t, leaving_count + 1);
    for (int32_t from = 0; from < leaving_count; from++) {
        int32_t first = tour->first_neighbour[from];
        tour->first_neighbour[from + 1] =
            first + list_neighbours(tour, &at_head, from, random, tour->neighbours + first);
    }
    budget_spend(tour->budget, (Work)tour->first_neighbour[leaving_count] * TOUR_NEIGHBOUR_WORK);
    buckets_free(&at_head);
    free(head_of);
}

void linked_tour_init(LinkedTour *tour, const MoveGraph *graph, const ArcSet *candidates,
                      FleetRange fleet, const Plan *draft, Random *random, Budget *budget) {
    *tour = (LinkedTour){.graph = graph,
                         .candidates = candidates,
                         .budget = budget,
                         .fleet = fleet,
                         .vehicles = NEW_ARRAY(VehicleId, graph->problem->vehicle_count),
                         .stops = NEW_ARRAY(ClassId, draft->stop_count),
                         .first_stop = NEW_ARRAY(int32_t, draft->stop_count + 1)};
    int32_t *first_string = NEW_ARRAY(int32_t, draft->route_count + 1);
    find_strings(tour, draft, random, first_string);
    choose_vehicles(tour, draft);
    make_items(tour);
    find_neighbours(tour, random);
    for (int32_t route = 0; route < draft->route_count; route++) {
        int32_t last = tour_start(tour, route);
        for (int32_t string = first_string[route]; string < first_string[route + 1]; string++) {
            append_item(tour, last, string);
            last = string;
        }
        append_item(tour, last, tour_end(tour, route));
    }
    budget_spend(budget, (Work)draft->stop_count * TOUR_ITEM_STOP_WORK);
    free(first_string);
}

void linked_tour_free(LinkedTour *tour) {
    free(tour->items);
    free(tour->vehicles);
    free(tour->stops);
    free(tour->first_stop);
    free(tour->neighbours);
    free(tour->first_neighbour);
}

void linked_tour_to_plan(const LinkedTour *tour, Plan *plan) {
    ClassId *stops = NEW_ARRAY(ClassId, tour->first_stop[tour->string_count]);
    plan_clear(plan);
    for (int32_t route = 0; route < tour->route_count; route++) {
        int32_t count = 0;
        for (int32_t string = tour->items[tour_start(tour, route)].next;
             string < tour->string_count; string = tour->items[string].next) {
            int32_t length = tour->first_stop[string + 1] - tour->first_stop[string];
            memcpy(stops + count, tour->stops + tour->first_stop[string],
                   (size_t)length * sizeof *stops);
            count += length;
        }
        plan_add_route(plan, tour->vehicles[route], stops, count);
    }
    free(stops);
}

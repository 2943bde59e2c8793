/* Tabulates the connections between places, and keeps each station's best heads. */
#include "solve/flow/timetable.h"

#include <stdlib.h>

enum { STATION_WORK = 2, STATION_SEARCH_WORK = 25, STATION_HEAD_WORK = 4 };

int32_t timetable_most_stations(const Problem *problem) {
    int32_t places = problem->network.place_count;
    return min32(places, problem->class_count) + min32(places + 1, problem->type_count);
}

static void find_stations(Timetable *timetable) {
    const MoveGraph *graph = timetable->graph;
    const Terminal *heads = timetable->graph->heads;
    timetable->first_head = NEW_ARRAY(int32_t, graph->head_count + 1);
    for (int32_t head = 0; head < graph->head_count; head++) {
        if (head == 0 || head >= graph->pickup_count ||
            heads[head].place != heads[head - 1].place) {
            timetable->first_head[timetable->station_count++] = head;
        }
    }
    timetable->first_head[timetable->station_count] = graph->head_count;
}

static void fill_row(const Timetable *timetable, PlaceId from, MoveLeg *row) {
    for (int32_t station = 0; station < timetable->station_count; station++) {
        PlaceId to = timetable->graph->heads[timetable->first_head[station]].place;
        row[station] = move_leg_between(timetable->graph->problem, from, to);
    }
}

Timetable timetable_of(const MoveGraph *graph, const int32_t *row_of, int32_t rows,
                       Budget *budget) {
    Timetable timetable = {.graph = graph, .best_from = NEW_ARRAY(int32_t, graph->head_count)};
    find_stations(&timetable);
    int64_t width = timetable.station_count;
    timetable.connections = NEW_ARRAY(MoveLeg, rows * width);
    /* Rows are numbered as they first occur. A budget that has ended prices nothing. */
    for (int32_t tail = 0, row = 0; row < rows; tail++) {
        if (row_of[tail] == row) {
            if (!budget_spend(budget, width * NETWORK_COST_WORK)) {
                break;
            }
            fill_row(&timetable, graph->tails[tail].place, timetable.connections + row++ * width);
        }
    }
    return timetable;
}

void timetable_free(Timetable *timetable) {
    free(timetable->first_head);
    free(timetable->connections);
    free(timetable->best_from);
}

/* Among equals the earliest wins, so that tails of different times do not all ask for one head. */
void timetable_set_potentials(Timetable *timetable, const Weight *head_potentials) {
    timetable->potentials = head_potentials;
    for (int32_t station = 0; station < timetable->station_count; station++) {
        int32_t best = timetable->first_head[station + 1] - 1;
        for (int32_t head = best; head >= timetable->first_head[station]; head--) {
            best = head_potentials[head] >= head_potentials[best] ? head : best;
            timetable->best_from[head] = best;
        }
    }
}

/* The first head in [low, high) that is still open at `arrival`, or `high`. */
static int32_t first_open(const Terminal *heads, int32_t low, int32_t high, Instant arrival) {
    while (low < high) {
        int32_t middle = low + (high - low) / 2;
        if (heads[middle].at < arrival) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static Work visit_station(const Timetable *timetable, const TimetableSearch *search,
                          int32_t station, MoveLeg connection) {
    const MoveGraph *graph = timetable->graph;
    int32_t end = timetable->first_head[station + 1];
    int32_t first = first_open(graph->heads, timetable->first_head[station], end,
                               graph->tails[search->tail].at + connection.time);
    if (first == end) {
        return STATION_SEARCH_WORK;
    }
    int32_t best = timetable->best_from[first];
    if (!search->exhaustive && !graph_is_one_load(graph, search->tail, best)) {
        search->visit(search->context, best, connection.weight);
        return STATION_SEARCH_WORK;
    }
    for (int32_t head = first; head < end; head++) {
        if (!graph_is_one_load(graph, search->tail, head)) {
            search->visit(search->context, head, connection.weight);
        }
    }
    return STATION_SEARCH_WORK + (Work)(end - first) * STATION_HEAD_WORK;
}

Work timetable_search(const Timetable *timetable, const TimetableSearch *search) {
    const MoveLeg *row = timetable->connections + (int64_t)search->row * timetable->station_count;
    Work work = (Work)timetable->station_count * STATION_WORK;
    for (int32_t station = 0; station < timetable->station_count; station++) {
        Weight highest =
            timetable->potentials[timetable->best_from[timetable->first_head[station]]];
        Weight weight = row[station].weight;
        if (weight != UNKNOWN && (search->weightless ? 0 : weight) - highest < *search->limit) {
            work += visit_station(timetable, search, station, row[station]);
        }
    }
    return work;
}

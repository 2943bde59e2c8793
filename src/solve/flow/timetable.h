/* Finds the moves of a flow in time: the heads that a tail can reach before they close.
 *
 * The heads of one place lie together, by ascending time, so a tail can reach the last so many of
 * them, all at one cost. A search takes time by places, not by heads. */
#ifndef HAULPLAN_SOLVE_FLOW_TIMETABLE_H
#define HAULPLAN_SOLVE_FLOW_TIMETABLE_H

#include "haulplan/solve/budget.h"
#include "solve/graph/move_graph.h"

/* A station is the pickups of one place, or one end. */
typedef struct Timetable {
    const MoveGraph *graph;
    int32_t station_count;
    int32_t *first_head;      /* by station, and one more */
    MoveLeg *connections;     /* a row of stations for each place that has a tail */
    const Weight *potentials; /* by head */
    int32_t *best_from;       /* by head: of those from it to its station's last, the highest */
} Timetable;

/* An upper limit on the stations, and on the rows. */
int32_t timetable_most_stations(const Problem *problem);

/* `row_of` is by tail, and numbers their places. */
Timetable timetable_of(const MoveGraph *graph, const int32_t *row_of, int32_t rows, Budget *budget);
void timetable_free(Timetable *timetable);

void timetable_set_potentials(Timetable *timetable, const Weight *head_potentials);

typedef struct TimetableSearch {
    int32_t tail, row;
    bool weightless;
    bool exhaustive;     /* the visitor may refuse a station's best head, so show it all */
    const Weight *limit; /* the visitor may lower it */
    void (*visit)(void *context, int32_t head, Weight weight);
    void *context;
} TimetableSearch;

/* Visits the best head that can be reached at each station, where the weight less its potential
 * could be below the limit. Returns the work done. */
Work timetable_search(const Timetable *timetable, const TimetableSearch *search);

#endif

/* Tracks the loads' seats, and keeps a copy of each tour that a trial changes. */
#include "solve/search/board.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SAVE_WORK = 30, SAVED_STOP_WORK = 3, SPARE_TOURS = 2 };

/* Tours are reused, so there are hardly more of them than loads. */
static int32_t most_tours(const Instance *part) { return part->job_count + SPARE_TOURS; }

void board_init(Board *board, const Instance *part, uint64_t seed) {
    int32_t loads = part->job_count;
    *board = (Board){.part = part,
                     .random = {seed},
                     .seats = NEW_ARRAY(Seat, loads),
                     .tour_of_type = NEW_ARRAY(int32_t, part->truck_count),
                     .left_out = NEW_ARRAY(ClassId, loads),
                     .scratch = {NEW_ARRAY(ClassId, loads), NEW_ARRAY(ClassId, loads)},
                     .saved = NEW_ARRAY(Saved, most_tours(part)),
                     .saved_as = NEW_ARRAY(int32_t, most_tours(part)),
                     .pending = NEW_ARRAY(ClassId, loads)};
    memset(board->seats, NONE, (size_t)loads * sizeof(Seat));
    memset(board->saved_as, NONE, (size_t)most_tours(part) * sizeof(int32_t));
    fleet_init(&board->fleet, part);
    fleet_spare_tour(&board->fleet, 0);
    neighbours_init(&board->neighbours, part, &board->random);
}

void board_free(Board *board) {
    for (int32_t i = 0; board->saved && i < most_tours(board->part); i++) {
        free(board->saved[i].tour.gaps);
    }
    fleet_free(&board->fleet);
    neighbours_free(&board->neighbours);
    free(board->seats);
    free(board->tour_of_type);
    free(board->left_out);
    free(board->scratch[0]);
    free(board->scratch[1]);
    free(board->before.left_by_rank);
    free(board->saved);
    free(board->saved_as);
    free(board->pending);
    *board = (Board){0};
}

static void seat_from(Board *board, int32_t t, int32_t at) {
    const Tour *tour = &board->fleet.tours[t];
    for (int32_t i = at; i < tour->count; i++) {
        board->seats[tour->gaps[i].next] = (Seat){t, i};
    }
    if (tour->count > 0) {
        board->tour_of_type[tour->type] = t;
    }
}

/* A load that has just been put into another tour keeps its seat there. */
static void unseat(Board *board, int32_t t, int32_t at, int32_t count) {
    const Gap *gaps = board->fleet.tours[t].gaps;
    for (int32_t i = at; i < at + count; i++) {
        Seat *seat = &board->seats[gaps[i].next];
        seat->tour = seat->tour == t ? NONE : seat->tour;
    }
}

void board_splice(Board *board, int32_t tour, Splice splice) {
    unseat(board, tour, splice.at, splice.removed);
    fleet_splice(&board->fleet, tour, splice);
    seat_from(board, tour, splice.at);
}

void board_load(Board *board, const Plan *list) {
    for (int32_t t = 0; t < board->fleet.tour_count; t++) {
        board_splice(board, t, (Splice){.removed = board->fleet.tours[t].count});
    }
    for (int32_t r = 0; r < list->route_count; r++) {
        const Route *route = &list->routes[r];
        board_splice(board, fleet_spare_tour(&board->fleet, route->vehicle),
                     (Splice){.stops = plan_stops(list, r), .added = route->count});
    }
    board->left_out_count = 0;
    for (ClassId load = 0; load < board->part->job_count; load++) {
        if (!board_is_seated(board, load)) {
            board->left_out[board->left_out_count++] = load;
        }
    }
}

Weight board_burden(const Board *board, TypeId type, Effort effort) {
    const Packing *packing = &board->packing;
    if (packing->rate == 0) {
        return effort.weight;
    }
    const Truck *truck = &board->part->trucks[type];
    double available = (double)min64(
        truck->max_duration, truck->arrive.latest + truck->arrive.duration - truck->leave.earliest);
    double spare = available - (double)effort.duration;
    double knee = packing->knee;
    double charged =
        (double)effort.duration + knee * knee * (1 / (available + knee) - 1 / (spare + knee));
    return effort.weight + (Weight)fmin(packing->rate * charged, (double)WEIGHT_MAX);
}

void trial_begin(Board *board) {
    standing_copy(&board->before, &board->fleet.standing, board->part);
    board->pending_count = 0;
    board->recalled = 0;
    board->fleet.work += SAVE_WORK + board->part->rank_count;
}

void trial_recall(Board *board, int32_t index) {
    ClassId load = board->left_out[index];
    int32_t last = board->left_out_count - ++board->recalled;
    board->left_out[index] = board->left_out[last];
    board->left_out[last] = load;
    board->pending[board->pending_count++] = load;
}

Saved *trial_save(Board *board, int32_t tour) {
    if (board->saved_as[tour] == NONE) {
        board->saved_as[tour] = board->saved_count;
        Saved *saved = &board->saved[board->saved_count++];
        tour_copy(&saved->tour, &board->fleet.tours[tour]);
        saved->index = tour;
        saved->broken_at = NONE;
        board->fleet.work += SAVE_WORK + (Work)saved->tour.count * SAVED_STOP_WORK;
    }
    return &board->saved[board->saved_as[tour]];
}

void trial_remove(Board *board, int32_t tour, int32_t at, int32_t count) {
    Saved *saved = trial_save(board, tour);
    const Tour *changed = &board->fleet.tours[tour];
    tour_read(changed, at, count, board->pending + board->pending_count);
    board->pending_count += count;
    board_splice(board, tour, (Splice){.at = at, .removed = count});
    saved->broken_at = tour_holds_at(changed, board->part, at) ? NONE : at;
}

static void forget_saved(Board *board) {
    for (int32_t i = 0; i < board->saved_count; i++) {
        board->saved_as[board->saved[i].index] = NONE;
    }
    board->saved_count = 0;
}

void trial_keep(Board *board) {
    board->left_out_count -= board->recalled;
    for (int32_t i = 0; i < board->pending_count; i++) {
        if (!board_is_seated(board, board->pending[i])) {
            board->left_out[board->left_out_count++] = board->pending[i];
        }
    }
    forget_saved(board);
}

void trial_undo(Board *board) {
    for (int32_t i = 0; i < board->saved_count; i++) {
        Saved *saved = &board->saved[i];
        unseat(board, saved->index, 0, board->fleet.tours[saved->index].count);
        fleet_swap_tour(&board->fleet, saved->index, &saved->tour);
        seat_from(board, saved->index, 0);
    }
    forget_saved(board);
}

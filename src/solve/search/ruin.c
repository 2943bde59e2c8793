/* String removals, after Christiaens and Vanden Berghe's SISR (2020). A load has two ends, so
 * nearness has a direction: each string is cut where a load already taken out could go. */
#include "solve/search/moves.h"

#define SPLIT_CHANCE 0.3
#define TRUCK_CHANCE 0.1       /* of cutting the tour of a vehicle that suits the load */
#define SAME_ANCHOR_CHANCE 0.3 /* of making room for the first load again, not for any */

enum {
    MEAN_REMOVED = 5,
    MEAN_REMOVED_FROM_LONG_TOURS = 10,
    LONGEST_STRING = 10,
    MOST_RECALLED = 8,
    TRIES_PER_STRING = 4,
    PICK_WORK = 25,
};

/* Of two random loads, the one of higher priority, or else the shorter. */
static void recall_left_out(Board *board) {
    int32_t count = min32(board->left_out_count, MOST_RECALLED);
    for (int32_t i = 0; i < count; i++) {
        int32_t one = random_below(&board->random, board->left_out_count - i);
        int32_t other = random_below(&board->random, board->left_out_count - i);
        const Job *jobs = board->part->jobs;
        const Job *a = &jobs[board->left_out[one]];
        const Job *b = &jobs[board->left_out[other]];
        bool first = a->rank != b->rank ? a->rank < b->rank : a->span.duration <= b->span.duration;
        trial_recall(board, first ? one : other);
    }
}

/* A stop in whose place, or beside which, `load` could go; or any stop. */
static Seat seat_near(Board *board, ClassId load) {
    const Neighbours *neighbours = &board->neighbours;
    const Kind *kind = neighbours_of(neighbours, load);
    bool follows = board_chance(board, 0.5);
    ClassId near =
        neighbours_pick(neighbours, follows ? &kind->before : &kind->after, &board->random);
    if (board_chance(board, TRUCK_CHANCE)) {
        int32_t type = near_list_pick(&kind->trucks, &board->random);
        int32_t t = type == NONE ? NONE : board->tour_of_type[type];
        if (t != NONE && board->fleet.tours[t].count > 0) {
            return (Seat){t, random_below(&board->random, board->fleet.tours[t].count)};
        }
        near = NONE;
    }
    if (near == NONE) {
        return board->seats[random_below(&board->random, board->part->job_count)];
    }
    Seat seat = board->seats[near];
    if (seat.tour != NONE) {
        int32_t last = board->fleet.tours[seat.tour].count - 1;
        seat.at = follows ? min32(seat.at + 1, last) : max32(seat.at - 1, 0);
    }
    return seat;
}

/* Sometimes a few stops inside the string stay. */
static void remove_string(Board *board, Seat seat, int32_t longest) {
    Random *random = &board->random;
    int32_t count = board->fleet.tours[seat.tour].count;
    int32_t length = 1 + random_below(random, min32(count, longest));
    int32_t kept = 0;
    if (length > 1 && length < count && board_chance(board, SPLIT_CHANCE)) {
        kept = 1 + random_below(random, min32(count - length, LONGEST_STRING));
    }
    int32_t lowest = max32(seat.at + 1 - length - kept, 0);
    int32_t highest = min32(seat.at, count - length - kept);
    int32_t first = lowest + random_below(random, highest - lowest + 1);
    int32_t ahead = kept > 0 ? 1 + random_below(random, length - 1) : length;
    trial_remove(board, seat.tour, first, ahead);
    if (kept > 0 && trial_save(board, seat.tour)->broken_at == NONE) {
        trial_remove(board, seat.tour, first + kept, length - ahead);
    }
}

/* A tour is cut again only while it is valid. */
static bool may_cut(const Board *board, Seat seat, bool again) {
    if (seat.tour == NONE) {
        return false;
    }
    int32_t saved = board->saved_as[seat.tour];
    return saved == NONE || (again && board->saved[saved].broken_at == NONE);
}

void ruin(Board *board) {
    Random *random = &board->random;
    const Standing *standing = &board->fleet.standing;
    int32_t seated = board->part->job_count - standing->left;
    int32_t mean_tour = (seated + standing->used) / max32(standing->used, 1);
    int32_t longest = max32(min32(mean_tour, LONGEST_STRING), 2);
    bool long_tours = mean_tour > LONGEST_STRING + 2;
    double most_strings =
        4.0 * (long_tours ? MEAN_REMOVED_FROM_LONG_TOURS : MEAN_REMOVED) / (1 + longest) - 0.5;
    int32_t strings = 1 + (int32_t)(random_unit(random) * most_strings);
    recall_left_out(board);
    /* Half of the trials make room for a left-out load. */
    int32_t first_anchor =
        board->recalled > 0 && board_chance(board, 0.5) ? board->recalled - 1 : board->recalled;
    for (int32_t tries = strings * TRIES_PER_STRING; strings > 0 && tries > 0; tries--) {
        int32_t anchors = board->pending_count - first_anchor;
        Seat seat = board->seats[random_below(random, board->part->job_count)];
        if (anchors > 0) {
            int32_t anchor =
                board_chance(board, SAME_ANCHOR_CHANCE) ? 0 : random_below(random, anchors);
            seat = seat_near(board, board->pending[first_anchor + anchor]);
        }
        board->fleet.work += PICK_WORK;
        if (may_cut(board, seat, long_tours || tries < strings * 2)) {
            remove_string(board, seat, longest);
            strings--;
        }
    }
}

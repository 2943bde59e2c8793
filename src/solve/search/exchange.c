/* Exchanges of tails and of short stretches between two tours, and of neighbouring stretches within
 * one. None reverses a stretch. An idle vehicle counts as an empty tour, so a tail exchange also
 * splits a route, joins two, or moves one to another vehicle. */
#include "solve/search/moves.h"

/* Of moving a load to the start of a vehicle, rather than after a neighbour. */
#define START_CHANCE 0.075
#define START_CHANCE_OF_FIRST_LOAD 0.45
#define ANY_TRUCK_CHANCE 0.1
#define BACKWARD_CHANCE 0.3

enum {
    LONGEST_STRETCH = 3, /* between two tours */
    LONGEST_SHIFT = 50,  /* within one */
    PICK_WORK = 50,
    TAIL_WORK = 20,
    PAIR_WORK = 6,
    STOP_WORK = 10,
};

/* A gap of a tour. */
typedef struct Cut {
    int32_t tour, at;
} Cut;

/* Swaps `a_count` stops after one cut with `b_count` after the other, if that is valid and adds
 * less than the allowance. */
static bool try_swap(Board *board, Cut a, int32_t a_count, Cut b, int32_t b_count,
                     Weight allowance) {
    Fleet *fleet = &board->fleet;
    const Tour *first = &fleet->tours[a.tour];
    const Tour *second = &fleet->tours[b.tour];
    int32_t opened = (first->count == 0) - (second->count - b_count + a_count == 0);
    if (fleet->standing.used + opened > fleet->max_used || (board->part->wants_all && opened < 0)) {
        return false;
    }
    Splice into_first = {a.at, a_count, board->scratch[0], b_count};
    Splice into_second = {b.at, b_count, board->scratch[1], a_count};
    fleet->work += (Work)(a_count + b_count + 2) * STOP_WORK;
    tour_read(second, b.at, b_count, board->scratch[0]);
    Effort first_effort = tour_weigh_splice(first, board->part, into_first);
    if (first_effort.weight == UNKNOWN) {
        return false;
    }
    tour_read(first, a.at, a_count, board->scratch[1]);
    Effort second_effort = tour_weigh_splice(second, board->part, into_second);
    if (second_effort.weight == UNKNOWN ||
        board_burden(board, first->type, first_effort) +
                board_burden(board, second->type, second_effort) - board_tour_burden(board, first) -
                board_tour_burden(board, second) >=
            allowance) {
        return false;
    }
    board_splice(board, a.tour, into_first);
    board_splice(board, b.tour, into_second);
    return true;
}

/* The hop from the stop before one gap to the stop after another. */
static inline Weight bridge(const Instance *part, const Gap *from, const Gap *to) {
    Weight weight = instance_hop(part, from->source, to->target).weight;
    return weight == UNKNOWN ? WEIGHT_MAX : weight;
}

/* What it would add to the weight to swap everything after the two gaps. */
static Weight weigh_tail_swap(const Instance *part, const Tour *first, const Gap *a,
                              const Tour *second, const Gap *b) {
    const Gap *a_end = &first->gaps[first->count];
    const Gap *b_end = &second->gaps[second->count];
    Weight added =
        bridge(part, a, b) + bridge(part, b_end, a_end) - b->hop.weight - b_end->hop.weight;
    added += first->count == 0 ? part->trucks[first->type].weight : -a->hop.weight;
    if (a != a_end) {
        return added + bridge(part, b, a) + bridge(part, a_end, b_end) - a_end->hop.weight;
    }
    return added +
           (b == second->gaps ? -part->trucks[second->type].weight : bridge(part, b, b_end));
}

/* A stretch of each length, moved to the other tour. */
typedef struct Moved {
    int32_t longest;                    /* that keeps its own windows there */
    Instant ready[LONGEST_STRETCH + 1]; /* by length: when it is done */
    Weight entry;                       /* of the hop into it, less that of the hop it had */
} Moved;

static inline Moved move_stretch(const Instance *part, const Gap *from, const Gap *to) {
    Moved moved = {.ready = {span_ready(to->before)}};
    Hop hop = instance_hop(part, to->source, from->target);
    moved.entry = hop.weight - from->hop.weight;
    for (; moved.longest < LONGEST_STRETCH && from->next != NONE; hop = (++from)->hop) {
        const Span *span = &part->jobs[from->next].span;
        Instant arrival = moved.ready[moved.longest] + hop.time;
        if (arrival > span->latest) {
            break;
        }
        moved.ready[++moved.longest] = max64(arrival, span->earliest) + span->duration;
    }
    return moved;
}

/* Tries each pair of lengths that passes a quick check of times and weights. */
static bool swap_stretches(Board *board, Cut a, Cut b, const Moved *from_b, Weight allowance) {
    const Instance *part = board->part;
    const Tour *second = &board->fleet.tours[b.tour];
    const Gap *a_gap = &board->fleet.tours[a.tour].gaps[a.at];
    const Gap *b_gap = &second->gaps[b.at];
    Moved from_a = move_stretch(part, a_gap, b_gap);
    Weight bar = allowance + board->packing.margin - from_b->entry;
    board->fleet.work += PICK_WORK + (Work)from_b->longest * (from_a.longest + 1) * PAIR_WORK;
    for (int32_t b_count = 1; b_count <= from_b->longest; b_count++) {
        const Gap *b_end = b_gap + b_count;
        for (int32_t a_count = 0; a_count <= from_a.longest; a_count++) {
            const Gap *a_end = a_gap + a_count;
            Hop to_a = instance_hop(part, b_end->source, a_end->target);
            Hop to_b =
                instance_hop(part, a_count > 0 ? a_end->source : b_gap->source, b_end->target);
            if (a_count == 0 && b_count == second->count) {
                to_b = (Hop){-part->trucks[second->type].weight, 0};
            }
            Weight added = (a_count > 0 ? from_a.entry : 0) + to_a.weight + to_b.weight -
                           a_end->hop.weight - b_end->hop.weight;
            if (((added < bar) & (from_b->ready[b_count] + to_a.time <= a_end->after.latest) &
                 (from_a.ready[a_count] + to_b.time <= b_end->after.latest)) &&
                try_swap(board, a, a_count, b, b_count, allowance)) {
                return true;
            }
        }
    }
    return false;
}

/* There is a stop after cut `b`. */
static bool exchange_between(Board *board, Cut a, Cut b, Weight allowance) {
    const Instance *part = board->part;
    const Tour *first = &board->fleet.tours[a.tour];
    const Tour *second = &board->fleet.tours[b.tour];
    const Gap *a_gap = &first->gaps[a.at];
    const Gap *b_gap = &second->gaps[b.at];
    Moved from_b = move_stretch(part, b_gap, a_gap);
    if (from_b.longest == 0) {
        return false;
    }
    if (part->wants_all && first->count == 0 && second->count > 1 &&
        board->fleet.standing.used < board->fleet.max_used) {
        return try_swap(board, a, 0, b, 1, 4 * WEIGHT_MAX);
    }
    int32_t b_rest = second->count - b.at;
    board->fleet.work += TAIL_WORK;
    if (from_b.longest == min32(b_rest, LONGEST_STRETCH) &&
        weigh_tail_swap(part, first, a_gap, second, b_gap) < allowance + board->packing.margin &&
        try_swap(board, a, first->count - a.at, b, b_rest, allowance)) {
        return true;
    }
    return first->count > 0 && swap_stretches(board, a, b, &from_b, allowance);
}

/* Makes the stops [middle, end) come before [start, middle), if that is valid and cheap enough. */
static bool try_shift(Board *board, int32_t t, int32_t start, int32_t middle, int32_t end,
                      Weight allowance) {
    const Instance *part = board->part;
    const Tour *tour = &board->fleet.tours[t];
    const Gap *gaps = tour->gaps;
    Weight added = bridge(part, &gaps[start], &gaps[middle]) +
                   bridge(part, &gaps[end], &gaps[start]) +
                   bridge(part, &gaps[middle], &gaps[end]) - gaps[start].hop.weight -
                   gaps[middle].hop.weight - gaps[end].hop.weight;
    board->fleet.work += PAIR_WORK + part->hop_work;
    if (added >= allowance || span_ready(part->jobs[gaps[end - 1].next].span) >
                                  part->jobs[gaps[start].next].span.latest) {
        return false;
    }
    Splice splice = {start, end - start, board->scratch[0], end - start};
    tour_read(tour, middle, end - middle, board->scratch[0]);
    tour_read(tour, start, middle - start, board->scratch[0] + end - middle);
    board->fleet.work += (Work)splice.added * STOP_WORK;
    if (tour_weigh_splice(tour, part, splice).weight == UNKNOWN) {
        return false;
    }
    board_splice(board, t, splice);
    return true;
}

static bool exchange_within(Board *board, int32_t t, int32_t a, int32_t b, Weight allowance) {
    if (a < b) {
        int32_t last = min32(board->fleet.tours[t].count, b + LONGEST_SHIFT);
        for (int32_t end = b + 1; end <= last; end++) {
            if (try_shift(board, t, a, b, end, allowance)) {
                return true;
            }
        }
    }
    for (int32_t middle = a - 1; middle > max32(b, a - LONGEST_SHIFT); middle--) {
        if (try_shift(board, t, b, middle, a, allowance)) {
            return true;
        }
    }
    return false;
}

/* The start of a vehicle that suits the load, idle or not. */
static Cut cut_at_start(Board *board, const Kind *kind) {
    Fleet *fleet = &board->fleet;
    TypeId type = near_list_pick(&kind->trucks, &board->random);
    if (type == NONE || board_chance(board, ANY_TRUCK_CHANCE)) {
        type = random_below(&board->random, board->part->truck_count);
    }
    int32_t t = board->tour_of_type[type];
    bool working = fleet->tours[t].count > 0 && fleet->tours[t].type == type;
    if (fleet->idle[type] > 0 && (!working || board_chance(board, 0.5))) {
        return (Cut){fleet_spare_tour(fleet, type), 0};
    }
    return (Cut){working ? t : NONE, 0};
}

bool exchange(Board *board, Weight allowance) {
    ClassId load = random_below(&board->random, board->part->job_count);
    const Kind *kind = neighbours_of(&board->neighbours, load);
    board->fleet.work += PICK_WORK;
    if (!board_is_seated(board, load)) {
        return false;
    }
    Cut b = {board->seats[load].tour, board->seats[load].at};
    Cut a = {NONE, 0};
    if (board_chance(board, b.at == 0 ? START_CHANCE_OF_FIRST_LOAD : START_CHANCE)) {
        a = cut_at_start(board, kind);
    } else {
        ClassId near = neighbours_pick(&board->neighbours, &kind->before, &board->random);
        if (board_is_seated(board, near)) {
            a = (Cut){board->seats[near].tour, board->seats[near].at + 1};
        }
    }
    if (a.tour == NONE) {
        return false;
    }
    if (a.tour != b.tour && a.at > 0 && board_chance(board, BACKWARD_CHANCE)) {
        /* A stretch that ends with the neighbour moves instead, to come before the load. */
        Cut from = {a.tour, a.at - 1 - random_below(&board->random, min32(a.at, LONGEST_STRETCH))};
        b.at -= random_below(&board->random, min32(b.at, LONGEST_STRETCH) + 1);
        return exchange_between(board, b, from, allowance);
    }
    return a.tour == b.tour ? exchange_within(board, a.tour, a.at, b.at, allowance)
                            : exchange_between(board, a, b, allowance);
}

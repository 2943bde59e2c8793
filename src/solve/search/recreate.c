/* Puts pending loads back: by cheapest insertion, and by chains where one load alone will not do.
 */
#include "solve/search/moves.h"

#define CHAIN_CHANCE 0.1
#define OPENING_CHANCE 0.03
#define STUCK_OPENING_CHANCE 0.25 /* while loads are left out and vehicles idle */
#define RANK_FIRST_CHANCE 0.9
#define IDLE_FIRST_CHANCE 0.7 /* while more vehicles should be at work */
#define FULL_SCAN_CHANCE 0.1  /* for a load that fits in no near gap while some are left out */
#define SKIP_CHANCE 0.15      /* of a load in a chain, or of an idle vehicle */

enum {
    NEIGHBOURS_TRIED = 14, /* on each side */
    FAR_TYPES_TRIED = 64,
    MOST_SORTED = 128,
    LINK_WORK = 12,
    SORT_WORK = 30,
    NEIGHBOUR_WORK = 5,
};

typedef enum Sorting {
    SORT_RANDOMLY,
    SORT_LONGEST_FIRST,
    SORT_TIGHTEST_FIRST,
    SORT_EARLIEST_FIRST,
    SORT_LATEST_FIRST,
    SORT_SHORTEST_FIRST,
} Sorting;

/* The pending load that can come next at the least weight, or NONE. Loads that are already in the
 * chain have a count of 0 in `fleet.left`. */
static ClassId next_link(Board *board, const Tour *tour, const Gap *gap, Progress *progress) {
    const Instance *part = board->part;
    ClassId best = NONE;
    Weight least = INT64_MAX;
    Progress reached = *progress;
    for (int32_t i = 0; i < board->pending_count; i++) {
        ClassId load = board->pending[i];
        const Job *job = &part->jobs[load];
        Hop hop = instance_hop(part, progress->source, job->pickup);
        Progress next = *progress;
        if (board->fleet.left[load] > 0 && hop.weight < least &&
            progress_add(&next, hop.time, job) &&
            gap_can_close(gap, &part->trucks[tour->type], next.span, 0) &&
            instance_may_carry(part, tour->type, load) && !board_chance(board, SKIP_CHANCE)) {
            best = load;
            least = hop.weight;
            reached = next;
        }
    }
    board->fleet.work += (Work)board->pending_count * LINK_WORK;
    *progress = reached;
    return best;
}

/* Drives from load to nearest load, and keeps a start of that chain from which the rest of the tour
 * can follow. False if there is none. */
static bool fill_with_chain(Board *board, int32_t t, int32_t at) {
    const Tour *tour = &board->fleet.tours[t];
    const Truck *truck = &board->part->trucks[tour->type];
    const Gap *gap = &tour->gaps[at];
    ClassId *chain = board->scratch[0];
    Progress progress = gap_progress(gap);
    int32_t wanted = 1 + random_below(&board->random, max32(board->pending_count, 1));
    int32_t length = 0;
    int32_t closed = 0;
    while (length < truck->max_loads - tour->count && closed < wanted) {
        ClassId load = next_link(board, tour, gap, &progress);
        if (load == NONE) {
            break;
        }
        chain[length++] = load;
        board->fleet.left[load] = 0;
        Hop out = instance_hop(board->part, progress.source, gap->target);
        closed = gap_can_close(gap, truck, progress.span, out.time) ? length : closed;
    }
    for (int32_t i = 0; i < length; i++) {
        board->fleet.left[chain[i]] = 1;
    }
    if (closed > 0) {
        trial_save(board, t)->broken_at = NONE;
        board_splice(board, t, (Splice){at, 0, chain, closed});
    }
    return closed > 0;
}

/* Widens the gap until a chain, or nothing, bridges it. */
static void mend(Board *board, const Saved *saved) {
    while (saved->broken_at != NONE && !fill_with_chain(board, saved->index, saved->broken_at)) {
        int32_t at = saved->broken_at;
        bool backwards =
            at == board->fleet.tours[saved->index].count || (at > 0 && board_chance(board, 0.5));
        trial_remove(board, saved->index, backwards ? at - 1 : at, 1);
    }
}

/* Cheapest insertion never pays for a vehicle or a detour that only several loads together repay,
 * and cannot use a vehicle that can only get home by way of a second load. */
static void try_chain(Board *board) {
    Random *random = &board->random;
    Fleet *fleet = &board->fleet;
    bool stuck = board->left_out_count > 0 && fleet->standing.used < fleet->max_used;
    if (board_chance(board, stuck ? STUCK_OPENING_CHANCE : OPENING_CHANCE)) {
        ClassId load = board->pending[random_below(random, board->pending_count)];
        TypeId type = near_list_pick(&neighbours_of(&board->neighbours, load)->trucks, random);
        if (type == NONE || board_chance(board, 0.5)) {
            type = random_below(random, board->part->truck_count);
        }
        if (fleet_may_open(fleet, type)) {
            fill_with_chain(board, fleet_spare_tour(fleet, type), 0);
        }
    } else if (board->saved_count > 0 && board_chance(board, CHAIN_CHANCE)) {
        int32_t t = board->saved[random_below(random, board->saved_count)].index;
        if (fleet->tours[t].count > 0) {
            fill_with_chain(board, t, random_below(random, fleet->tours[t].count + 1));
        }
    }
}

static int64_t sort_key(Sorting sorting, Span span) {
    switch (sorting) {
    case SORT_LONGEST_FIRST:
        return -span.duration;
    case SORT_TIGHTEST_FIRST:
        return span.latest - span.earliest;
    case SORT_EARLIEST_FIRST:
        return span.latest;
    case SORT_LATEST_FIRST:
        return -span.earliest;
    case SORT_SHORTEST_FIRST:
        return span.duration;
    default:

        return 0;
    }
}

static Sorting choose_sorting(Board *board) {
    static const Sorting choices[] = {
        SORT_RANDOMLY,      SORT_RANDOMLY,       SORT_RANDOMLY,       SORT_LONGEST_FIRST,
        SORT_LONGEST_FIRST, SORT_LONGEST_FIRST,  SORT_TIGHTEST_FIRST, SORT_EARLIEST_FIRST,
        SORT_LATEST_FIRST,  SORT_SHORTEST_FIRST,
    };

    return choices[random_below(&board->random, ARRAY_LENGTH(choices))];
}

/* Ties fall at random. */
static void sort_pending(Board *board) {
    const Job *jobs = board->part->jobs;
    ClassId *pending = board->pending;
    Sorting sorting = choose_sorting(board);
    bool by_rank = board->left_out_count > 0 && board_chance(board, RANK_FIRST_CHANCE);
    for (int32_t i = 1; i < board->pending_count; i++) {
        int32_t other = random_below(&board->random, i + 1);
        ClassId load = pending[other];
        pending[other] = pending[i];
        pending[i] = load;
    }
    int64_t keys[MOST_SORTED];
    for (int32_t i = 0; i < min32(board->pending_count, MOST_SORTED); i++) {
        ClassId load = pending[i];
        int64_t key = sort_key(sorting, jobs[load].span);
        int32_t j = i;
        for (; j > 0; j--) {
            int32_t lead = by_rank ? jobs[load].rank - jobs[pending[j - 1]].rank : 0;
            if (lead > 0 || (lead == 0 && key >= keys[j - 1])) {
                break;
            }
            keys[j] = keys[j - 1];
            pending[j] = pending[j - 1];
        }
        keys[j] = key;
        pending[j] = load;
    }
    board->fleet.work += (Work)board->pending_count * SORT_WORK;
}

/* The cheapest idle vehicle for the load alone, or now and then the next. */
static void try_idle_vehicles(Board *board, ClassId load, Insertion *best) {
    Fleet *fleet = &board->fleet;
    const NearList *trucks = &neighbours_of(&board->neighbours, load)->trucks;
    if (fleet->standing.used >= fleet->max_used) {
        return;
    }
    TypeId chosen = NONE;
    for (int32_t i = 0; i < trucks->count; i++, fleet->work++) {
        if (fleet->idle[trucks->items[i]] > 0) {
            chosen = trucks->items[i];
            if (!board_chance(board, SKIP_CHANCE)) {
                break;
            }
        }
    }
    if (chosen != NONE) {
        fleet_try_idle(fleet, load, chosen, best);
    } else if (trucks->count == MOST_NEIGHBOURS && best->type == NONE) {
        int32_t types = board->part->truck_count;
        TypeId first = random_below(&board->random, types);
        for (int32_t i = 0; i < min32(types, FAR_TYPES_TRIED); i++) {
            fleet_try_idle(fleet, load, (first + i) % types, best);
        }
    }
}

static bool wants_another_vehicle(const Board *board) {
    const Standing *standing = &board->fleet.standing;
    return standing->deserted > 0 ||
           (board->part->wants_all && standing->used < board->fleet.max_used);
}

/* Every gap of the tours that the trial has changed, and the gaps beside the load's neighbours. */
static void try_near_tours(Board *board, ClassId load, Insertion *best) {
    Fleet *fleet = &board->fleet;
    const Neighbours *neighbours = &board->neighbours;
    const Kind *kind = neighbours_of(neighbours, load);
    Seconds duration = board->part->jobs[load].span.duration;
    for (int32_t i = 0; i < board->saved_count; i++) {
        if (fleet->rooms[board->saved[i].index] >= duration) {
            fleet_try_tour(fleet, load, board->saved[i].index, &board->random, best);
        }
    }
    uint32_t salt = (uint32_t)random_next(&board->random);
    for (int32_t side = 0; side < 2; side++) {
        const NearList *list = side ? &kind->before : &kind->after;
        for (int32_t i = 0; i < min32(list->count, NEIGHBOURS_TRIED); i++) {
            Seat seat = board->seats[kind_member(&neighbours->kinds[list->items[i]], salt)];
            fleet->work += NEIGHBOUR_WORK;
            if (seat.tour != NONE && fleet->rooms[seat.tour] >= duration) {
                fleet_try_gap(fleet, load, seat.tour, seat.at + side, &board->random, best);
            }
        }
    }
}

static bool insert(Board *board, ClassId load, Weight limit) {
    Fleet *fleet = &board->fleet;
    Insertion best = NO_INSERTION;
    best.added = limit == INT64_MAX ? limit : limit - fleet->standing.weight;
    bool idle_first = wants_another_vehicle(board) && board_chance(board, IDLE_FIRST_CHANCE);
    if (idle_first) {
        try_idle_vehicles(board, load, &best);
    }
    if (best.type == NONE) {
        try_near_tours(board, load, &best);
        if (best.type == NONE && limit == INT64_MAX && board_chance(board, FULL_SCAN_CHANCE)) {
            fleet_try_tours(fleet, load, &board->random, &best);
        }
        if (!idle_first) {
            try_idle_vehicles(board, load, &best);
        }
    }
    if (best.type == NONE) {
        return false;
    }
    int32_t t = best.tour == NONE ? fleet_spare_tour(fleet, best.type) : best.tour;
    trial_save(board, t);
    board_splice(board, t, (Splice){best.at, 0, &load, 1});
    return true;
}

bool recreate(Board *board, Weight limit) {
    if (board->pending_count == 0) {
        return false;
    }
    for (int32_t i = 0; i < board->saved_count; i++) {
        mend(board, &board->saved[i]);
    }
    try_chain(board);
    sort_pending(board);
    for (int32_t i = 0; i < board->pending_count; i++) {
        ClassId load = board->pending[i];
        if (!board_is_seated(board, load) && !insert(board, load, limit) && limit < INT64_MAX) {
            return false;
        }
    }
    return true;
}

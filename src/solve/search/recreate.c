/* Puts pending loads back: by cheapest insertion, and by chains where one load alone will not do.
 */
#include "solve/search/moves.h"

#include "solve/search/tuning.h"

enum {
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
static ClassId next_in_chain(SearchState *state, const Tour *tour, const Gap *gap,
                             RoutePrefix *prefix) {
    const Instance *part = state->part;
    ClassId best = NONE;
    Weight least = INT64_MAX;
    RoutePrefix reached = *prefix;
    for (int32_t i = 0; i < state->pending_count; i++) {
        ClassId load = state->pending[i];
        const InstanceClass *candidate = &part->classes[load];
        Deadhead deadhead = instance_deadhead(part, prefix->source, candidate->pickup);
        RoutePrefix next = *prefix;
        if (state->fleet.left[load] > 0 && deadhead.weight < least &&
            prefix_add(&next, deadhead.time, candidate) &&
            gap_can_close(gap, &part->types[tour->type], next.segment, 0) &&
            instance_may_carry(part, tour->type, load) && !state_chance(state, SKIP_CHANCE)) {
            best = load;
            least = deadhead.weight;
            reached = next;
        }
    }
    state->fleet.work += (Work)state->pending_count * LINK_WORK;
    *prefix = reached;
    return best;
}

/* Drives from load to nearest load, and keeps a start of that chain from which the rest of the tour
 * can follow. False if there is none. */
static bool fill_with_chain(SearchState *state, int32_t t, int32_t at) {
    const Tour *tour = &state->fleet.tours[t];
    const InstanceType *vehicle = &state->part->types[tour->type];
    const Gap *gap = &tour->gaps[at];
    ClassId *chain = state->scratch[0];
    RoutePrefix prefix = gap_prefix(gap);
    int32_t wanted = 1 + random_below(&state->random, max32(state->pending_count, 1));
    int32_t length = 0;
    int32_t closed = 0;
    while (length < vehicle->frame.max_loads - tour->count && closed < wanted) {
        ClassId load = next_in_chain(state, tour, gap, &prefix);
        if (load == NONE) {
            break;
        }
        chain[length++] = load;
        state->fleet.left[load] = 0;
        Deadhead out = instance_deadhead(state->part, prefix.source, gap->target);
        if (gap_can_close(gap, vehicle, prefix.segment, out.time)) {
            if (!fleet_allows(&state->fleet, t, splice_of(at, 0, chain, length))) {
                break;
            }
            closed = length;
        }
    }
    for (int32_t i = 0; i < length; i++) {
        state->fleet.left[chain[i]] = 1;
    }
    if (closed > 0) {
        trial_save(state, t)->broken_at = NONE;
        state_splice(state, t, splice_of(at, 0, chain, closed));
    }
    return closed > 0;
}

/* Widens the gap until a chain, or nothing, bridges it. */
static void mend(SearchState *state, const SavedTour *saved) {
    while (saved->broken_at != NONE && !fill_with_chain(state, saved->index, saved->broken_at)) {
        int32_t at = saved->broken_at;
        bool backwards =
            at == state->fleet.tours[saved->index].count || (at > 0 && state_chance(state, 0.5));
        trial_remove(state, saved->index, backwards ? at - 1 : at, 1);
    }
}

/* Cheapest insertion never pays for a vehicle or a detour that only several loads together repay,
 * and cannot use a vehicle that can only get home by way of a second load. */
static void try_chain(SearchState *state) {
    Random *random = &state->random;
    Fleet *fleet = &state->fleet;
    bool stuck = state->before.left > 0 && fleet->score.used < fleet->max_used;
    if (state_chance(state, stuck ? STUCK_OPENING_CHANCE : OPENING_CHANCE)) {
        ClassId load = state->pending[random_below(random, state->pending_count)];
        TypeId type = near_list_pick(&neighbours_of(&state->neighbours, load)->types, random);
        if (type == NONE || state_chance(state, 0.5)) {
            type = random_below(random, state->part->type_count);
        }
        if (fleet_may_open(fleet, type)) {
            fill_with_chain(state, fleet_spare_tour(fleet, type), 0);
        }
    } else if (state->saved_count > 0 && state_chance(state, CHAIN_CHANCE)) {
        int32_t t = state->saved[random_below(random, state->saved_count)].index;
        if (fleet->tours[t].count > 0) {
            fill_with_chain(state, t, random_below(random, fleet->tours[t].count + 1));
        }
    }
}

static int64_t sort_key(Sorting sorting, Segment segment) {
    switch (sorting) {
    case SORT_LONGEST_FIRST:
        return -segment_duration(segment);
    case SORT_TIGHTEST_FIRST:
        return segment_leeway(segment);
    case SORT_EARLIEST_FIRST:
        return segment_latest_start(segment);
    case SORT_LATEST_FIRST:
        return -segment_earliest_start(segment);
    case SORT_SHORTEST_FIRST:
        return segment_duration(segment);
    default:

        return 0;
    }
}

static Sorting choose_sorting(SearchState *state) {
    static const Sorting choices[] = {
        SORT_RANDOMLY,      SORT_RANDOMLY,       SORT_RANDOMLY,       SORT_LONGEST_FIRST,
        SORT_LONGEST_FIRST, SORT_LONGEST_FIRST,  SORT_TIGHTEST_FIRST, SORT_EARLIEST_FIRST,
        SORT_LATEST_FIRST,  SORT_SHORTEST_FIRST,
    };

    return choices[random_below(&state->random, ARRAY_LENGTH(choices))];
}

/* Ties fall at random. */
static void sort_pending(SearchState *state) {
    const InstanceClass *classes = state->part->classes;
    ClassId *pending = state->pending;
    Sorting sorting = choose_sorting(state);
    bool by_rank = (state->before.left > 0 || state->part->problem->has_outside_weights) &&
                   state_chance(state, RANK_FIRST_CHANCE);
    for (int32_t i = 1; i < state->pending_count; i++) {
        int32_t other = random_below(&state->random, i + 1);
        ClassId load = pending[other];
        pending[other] = pending[i];
        pending[i] = load;
    }
    int64_t keys[MOST_SORTED];
    for (int32_t i = 0; i < min32(state->pending_count, MOST_SORTED); i++) {
        ClassId load = pending[i];
        int64_t key = sort_key(sorting, classes[load].segment);
        int32_t j = i;
        for (; j > 0; j--) {
            int32_t lead = by_rank ? classes[load].rank - classes[pending[j - 1]].rank : 0;
            if (lead > 0 || (lead == 0 && key >= keys[j - 1])) {
                break;
            }
            keys[j] = keys[j - 1];
            pending[j] = pending[j - 1];
        }
        keys[j] = key;
        pending[j] = load;
    }
    state->fleet.work += (Work)state->pending_count * SORT_WORK;
}

/* The cheapest idle vehicle for the load alone, or now and then the next. */
static void try_idle_vehicles(SearchState *state, ClassId load, Insertion *best) {
    Fleet *fleet = &state->fleet;
    const NearList *types = &neighbours_of(&state->neighbours, load)->types;
    if (fleet->score.used >= fleet->max_used) {
        return;
    }
    TypeId chosen = NONE;
    for (int32_t i = 0; i < types->count; i++, fleet->work++) {
        if (fleet->idle[types->items[i]] > 0) {
            chosen = types->items[i];
            if (!state_chance(state, SKIP_CHANCE)) {
                break;
            }
        }
    }
    if (chosen != NONE) {
        fleet_try_idle(fleet, load, chosen, best);
    } else if (types->count == MOST_NEIGHBOURS && best->type == NONE) {
        int32_t count = state->part->type_count;
        TypeId first = random_below(&state->random, count);
        for (int32_t i = 0; i < min32(count, FAR_TYPES_TRIED); i++) {
            fleet_try_idle(fleet, load, (first + i) % count, best);
        }
    }
}

static bool wants_another_vehicle(const SearchState *state) {
    const Score *score = &state->fleet.score;
    return score->deserted > 0 || (state->part->wants_all && score->used < state->fleet.max_used);
}

/* Every gap of the tours that the trial has changed, and the gaps beside the load's neighbours. */
static void try_near_tours(SearchState *state, ClassId load, Insertion *best) {
    Fleet *fleet = &state->fleet;
    const Neighbours *neighbours = &state->neighbours;
    const ClassNeighbours *near = neighbours_of(neighbours, load);
    Seconds duration = segment_duration(state->part->classes[load].segment);
    for (int32_t i = 0; i < state->saved_count; i++) {
        if (fleet->rooms[state->saved[i].index] >= duration) {
            fleet_try_tour(fleet, load, state->saved[i].index, best);
        }
    }
    uint32_t salt = (uint32_t)random_next(&state->random);
    for (int32_t side = 0; side < 2; side++) {
        const NearList *list = side ? &near->before : &near->after;
        for (int32_t i = 0; i < min32(list->count, NEIGHBOURS_TRIED); i++) {
            Position position =
                state->positions[class_member(&neighbours->classes[list->items[i]], salt)];
            fleet->work += NEIGHBOUR_WORK;
            if (position.tour != NONE && fleet->rooms[position.tour] >= duration) {
                fleet_try_gap(fleet, load, position.tour, position.at + side, best);
            }
        }
    }
}

static bool insert(SearchState *state, ClassId load, Weight limit) {
    Fleet *fleet = &state->fleet;
    Insertion best = NO_INSERTION;
    best.added = limit == INT64_MAX ? limit : limit - fleet->score.weight;
    bool idle_first = wants_another_vehicle(state) && state_chance(state, IDLE_FIRST_CHANCE);
    bool optional = state->part->classes[load].outside != UNKNOWN;
    if (optional && !idle_first && !state_chance(state, OVERBID_CHANCE)) {
        best.added = weigh_outside(state->part, load);
    }
    if (idle_first) {
        try_idle_vehicles(state, load, &best);
    }
    if (best.type == NONE) {
        try_near_tours(state, load, &best);
        if (best.type == NONE && limit == INT64_MAX && !optional &&
            state_chance(state, FULL_SCAN_CHANCE)) {
            fleet_try_tours(fleet, load, &best);
        }
        if (!idle_first) {
            try_idle_vehicles(state, load, &best);
        }
    }
    if (best.type == NONE) {
        return false;
    }
    int32_t t = best.tour == NONE ? fleet_spare_tour(fleet, best.type) : best.tour;
    trial_save(state, t);
    state_splice(state, t, fleet_insertion(fleet, load, best.at));
    return true;
}

bool recreate(SearchState *state, Weight limit) {
    if (state->pending_count == 0) {
        return false;
    }
    for (int32_t i = 0; i < state->saved_count; i++) {
        mend(state, &state->saved[i]);
    }
    try_chain(state);
    sort_pending(state);
    for (int32_t i = 0; i < state->pending_count; i++) {
        ClassId load = state->pending[i];
        if (!state_is_routed(state, load) && !instance_is_follower(state->part, load) &&
            !insert(state, load, limit) && limit < INT64_MAX) {
            return false;
        }
    }
    return trial_is_sound(state);
}

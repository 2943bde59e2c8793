/* Reliability branching: candidates are ranked by their history, and the best of those with little
 * history are tried in the LP. */
#include "solve/cuts/branching.h"

#include "haulplan/base/random.h"

#include <stdlib.h>

enum { HISTORY_COUNT = 1 << 14, RELIABLE_TRIALS = 2 };
enum { MOST_PROBED = 10, FEWEST_PROBED = 4, PROBES_LOST_PER_LEVEL = 2, PROBE_PIVOTS = 40 };
enum { CANDIDATE_WORK = 200, HAUL_WORK = 2 };

/* Sums that are nearer than this to a whole number would split badly. */
#define LEAST_SUM_FRACTION 0.05
#define LEAST_RISE 1e-3

typedef enum Kind {
    KIND_ARC,     /* from tail a to head b */
    KIND_BETWEEN, /* from region a to region b */
    KIND_WITHIN,  /* regions a and b together */
    KIND_ROW
} Kind;

typedef struct Candidate {
    Kind kind;
    int32_t a, b;
    Branch branch; /* its row may be NULL still */
    double score;
} Candidate;

typedef struct Candidates {
    Candidate *all;
    int32_t count, capacity;
} Candidates;

void brancher_init(Brancher *brancher) {
    *brancher = (Brancher){.histories = NEW_ARRAY(History, HISTORY_COUNT)};
}

void brancher_free(Brancher *brancher) { free(brancher->histories); }

static double distance(double value, Side side) {
    return side == SIDE_DOWN ? value - floor(value) : ceil(value) - value;
}

void brancher_learn(Brancher *brancher, uint64_t key, double value, Side side, double rise) {
    History *history = &brancher->histories[key % HISTORY_COUNT];
    if (history->key != key) {
        *history = (History){.key = key};
    }
    double rate = fmax(rise, 0) / fmax(distance(value, side), LEAST_SUM_FRACTION);
    history->rise[side] += rate;
    history->trials[side]++;
    brancher->overall.rise[side] += rate;
    brancher->overall.trials[side]++;
}

static int32_t trials_of(const Brancher *brancher, uint64_t key, Side side) {
    const History *history = &brancher->histories[key % HISTORY_COUNT];
    return history->key == key ? history->trials[side] : 0;
}

static double expected_rise(const Brancher *brancher, const Branch *branch, Side side) {
    const History *history = trials_of(brancher, branch->key, side) > 0
                                 ? &brancher->histories[branch->key % HISTORY_COUNT]
                                 : &brancher->overall;
    double rate = history->trials[side] > 0 ? history->rise[side] / history->trials[side] : 1;
    return rate * distance(branch->value, side);
}

static double score_of(const Branch *branch, double objective) {
    return fmax(branch->estimate[SIDE_DOWN] - objective, LEAST_RISE) *
           fmax(branch->estimate[SIDE_UP] - objective, LEAST_RISE);
}

static void add_candidate(Candidates *candidates, Kind kind, int32_t a, int32_t b, Row *row,
                          double value) {
    uint64_t key = row ? row->hash : random_mix(random_mix((uint64_t)a << 32 | (uint64_t)b) + kind);
    RESERVE(candidates->all, candidates->capacity, candidates->count + 1);
    candidates->all[candidates->count++] = (Candidate){kind, a, b, {row, key, value, {0}}, 0};
}

static bool splits_well(double value) { return fabs(value - round(value)) > LEAST_SUM_FRACTION; }

static int by_tail_and_head(const void *left, const void *right) {
    const Haul *a = left;
    const Haul *b = right;
    return a->tail != b->tail ? compare64(a->tail, b->tail) : compare64(a->head, b->head);
}

/* Sums of two or more hauls between the same regions, in one direction or in both. */
static void add_region_pairs(Candidates *candidates, const Relaxation *relaxation, Kind kind) {
    const Graph *graph = relaxation->graph;
    const Support *support = &relaxation->support;
    Haul *pairs = NEW_ARRAY(Haul, support->count);
    double *inside = NEW_ARRAY(double, graph->region_count);
    int32_t count = 0;
    for (int32_t i = 0; i < support->count; i++) {
        int32_t a = graph->tail_region[support->hauls[i].tail];
        int32_t b = graph->head_region[support->hauls[i].head];
        bool turn = kind == KIND_WITHIN && a > b;
        inside[a] += a == b ? support->hauls[i].amount : 0;
        pairs[count] = (Haul){turn ? b : a, turn ? a : b, support->hauls[i].amount};
        count += a != b;
    }
    qsort(pairs, (size_t)count, sizeof *pairs, by_tail_and_head);
    for (int32_t first = 0, next = 0; first < count; first = next) {
        Haul pair = pairs[first];
        double sum = kind == KIND_WITHIN ? inside[pair.tail] + inside[pair.head] : 0;
        for (; next < count && by_tail_and_head(&pair, &pairs[next]) == 0; next++) {
            sum += pairs[next].amount;
        }
        if (next - first > 1 && splits_well(sum)) {
            add_candidate(candidates, kind, pair.tail, pair.head, NULL, sum);
        }
    }
    free(pairs);
    free(inside);
}

static Candidates find_candidates(const Relaxation *relaxation) {
    const Support *support = &relaxation->support;
    Candidates candidates = {NEW_ARRAY(Candidate, support->count), 0, support->count};
    for (int32_t i = 0; i < support->count; i++) {
        const Haul *haul = &support->hauls[i];
        if (!amount_is_whole(haul->amount)) {
            add_candidate(&candidates, KIND_ARC, haul->tail, haul->head, NULL, haul->amount);
        }
    }
    add_region_pairs(&candidates, relaxation, KIND_BETWEEN);
    add_region_pairs(&candidates, relaxation, KIND_WITHIN);
    for (int32_t i = 0; i < relaxation->pool.count; i++) {
        Row *row = relaxation->pool.rows[i];
        if (!row->halved && (row->is_cut || row == relaxation->fleet_row)) {
            double activity = row_activity(row, support);
            budget_spend(relaxation->budget, (Work)support->count * HAUL_WORK);
            if (splits_well(activity)) {
                add_candidate(&candidates, KIND_ROW, NONE, NONE, row, activity);
            }
        }
    }
    budget_spend(relaxation->budget, (Work)(candidates.count + support->count) * CANDIDATE_WORK);
    return candidates;
}

Row *branching_arc_row(Relaxation *relaxation, int32_t tail, int32_t head) {
    Row *row = row_new(relaxation->graph);
    row->at_tail[tail] = row->at_head[head] = 1;
    return row_pool_intern(&relaxation->pool, relaxation->graph, row);
}

static Row *region_row(Relaxation *relaxation, const Candidate *candidate) {
    const Graph *graph = relaxation->graph;
    bool within = candidate->kind == KIND_WITHIN;
    Row *row = row_new(graph);
    for (int32_t tail = 0; tail < graph->tail_count; tail++) {
        int32_t region = graph->tail_region[tail];
        row->at_tail[tail] = region == candidate->a || (within && region == candidate->b);
    }
    for (int32_t head = 0; head < graph->head_count; head++) {
        int32_t region = graph->head_region[head];
        row->at_head[head] = region == candidate->b || (within && region == candidate->a);
    }
    return row_pool_intern(&relaxation->pool, graph, row);
}

static void give_row(Relaxation *relaxation, Candidate *candidate) {
    Branch *branch = &candidate->branch;
    if (!branch->row) {
        branch->row = candidate->kind == KIND_ARC
                          ? branching_arc_row(relaxation, candidate->a, candidate->b)
                          : region_row(relaxation, candidate);
        /* The pool may have turned the row to its complement. */
        branch->value = row_activity(branch->row, &relaxation->support);
    }
}

static bool is_reliable(const Brancher *brancher, const Branch *branch) {
    return min32(trials_of(brancher, branch->key, SIDE_DOWN),
                 trials_of(brancher, branch->key, SIDE_UP)) >= RELIABLE_TRIALS;
}

static void probe(Brancher *brancher, Relaxation *relaxation, Branch *branch, Weight cutoff) {
    Row *row = branch->row;
    int32_t below = (int32_t)floor(branch->value);
    for (Side side = SIDE_DOWN; side < SIDES; side++) {
        double estimate =
            relaxation_probe(relaxation, row, side == SIDE_UP ? below + 1 : row->lower,
                             side == SIDE_UP ? row->upper : below, PROBE_PIVOTS);
        branch->estimate[side] = fmin(estimate, (double)cutoff);
        if (estimate != INFINITY) {
            brancher_learn(brancher, branch->key, branch->value, side,
                           branch->estimate[side] - relaxation->objective);
        }
    }
}

static int best_first(const void *left, const void *right) {
    const Candidate *a = left;
    const Candidate *b = right;
    if (a->score != b->score) {
        return a->score > b->score ? -1 : 1;
    }
    return (a->branch.key > b->branch.key) - (a->branch.key < b->branch.key);
}

Branch brancher_choose(Brancher *brancher, Relaxation *relaxation, int32_t depth, Weight cutoff) {
    Candidates candidates = find_candidates(relaxation);
    Candidate *all = candidates.all;
    for (int32_t i = 0; i < candidates.count; i++) {
        for (Side side = SIDE_DOWN; side < SIDES; side++) {
            all[i].branch.estimate[side] =
                relaxation->objective + expected_rise(brancher, &all[i].branch, side);
        }
        all[i].score = score_of(&all[i].branch, relaxation->objective);
    }
    qsort(all, (size_t)candidates.count, sizeof *all, best_first);
    int32_t count =
        min32(candidates.count, max32(MOST_PROBED - depth * PROBES_LOST_PER_LEVEL, FEWEST_PROBED));
    for (int32_t i = 0; i < count; i++) {
        if (!is_reliable(brancher, &all[i].branch)) {
            give_row(relaxation, &all[i]);
            relaxation_add_row(relaxation, all[i].branch.row);
        }
    }
    Candidate *best = &all[0];
    for (int32_t i = 0; i < count; i++) {
        Branch *branch = &all[i].branch;
        if (branch->row && branch->row->in_lp && !is_reliable(brancher, branch)) {
            probe(brancher, relaxation, branch, cutoff);
            all[i].score = score_of(branch, relaxation->objective);
        }
        best = all[i].score > best->score ? &all[i] : best;
    }
    give_row(relaxation, best);
    Branch chosen = best->branch;
    free(all);
    return chosen;
}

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
    KIND_BETWEEN, /* from component a to component b */
    KIND_WITHIN,  /* components a and b together */
    KIND_ROW
} Kind;

typedef struct BranchCandidate {
    Kind kind;
    int32_t a, b;
    ArcBranch branch; /* its row may be NULL still */
    double score;
} BranchCandidate;

typedef struct BranchCandidates {
    BranchCandidate *all;
    int32_t count, capacity;
} BranchCandidates;

void brancher_init(ArcBrancher *brancher) {
    *brancher = (ArcBrancher){.pseudocosts = NEW_ARRAY(ArcPseudocost, HISTORY_COUNT)};
}

void brancher_free(ArcBrancher *brancher) { free(brancher->pseudocosts); }

static double distance(double value, BranchSide side) {
    return side == BRANCH_SIDE_DOWN ? value - floor(value) : ceil(value) - value;
}

void brancher_learn(ArcBrancher *brancher, uint64_t key, double value, BranchSide side,
                    double rise) {
    ArcPseudocost *pseudocost = &brancher->pseudocosts[key % HISTORY_COUNT];
    if (pseudocost->key != key) {
        *pseudocost = (ArcPseudocost){.key = key};
    }
    double rate = fmax(rise, 0) / fmax(distance(value, side), LEAST_SUM_FRACTION);
    pseudocost->rise[side] += rate;
    pseudocost->trials[side]++;
    brancher->overall.rise[side] += rate;
    brancher->overall.trials[side]++;
}

static int32_t trials_of(const ArcBrancher *brancher, uint64_t key, BranchSide side) {
    const ArcPseudocost *pseudocost = &brancher->pseudocosts[key % HISTORY_COUNT];
    return pseudocost->key == key ? pseudocost->trials[side] : 0;
}

static double expected_rise(const ArcBrancher *brancher, const ArcBranch *branch, BranchSide side) {
    const ArcPseudocost *pseudocost = trials_of(brancher, branch->key, side) > 0
                                          ? &brancher->pseudocosts[branch->key % HISTORY_COUNT]
                                          : &brancher->overall;
    double rate =
        pseudocost->trials[side] > 0 ? pseudocost->rise[side] / pseudocost->trials[side] : 1;
    return rate * distance(branch->value, side);
}

static double score_of(const ArcBranch *branch, double objective) {
    return fmax(branch->estimate[BRANCH_SIDE_DOWN] - objective, LEAST_RISE) *
           fmax(branch->estimate[BRANCH_SIDE_UP] - objective, LEAST_RISE);
}

static void add_candidate(BranchCandidates *candidates, Kind kind, int32_t a, int32_t b,
                          ArcRow *row, double value) {
    uint64_t key = row ? row->hash : random_mix(random_mix((uint64_t)a << 32 | (uint64_t)b) + kind);
    RESERVE(candidates->all, candidates->capacity, candidates->count + 1);
    candidates->all[candidates->count++] = (BranchCandidate){kind, a, b, {row, key, value, {0}}, 0};
}

static bool splits_well(double value) { return fabs(value - round(value)) > LEAST_SUM_FRACTION; }

static int by_tail_and_head(const void *left, const void *right) {
    const SupportArc *a = left;
    const SupportArc *b = right;
    return a->tail != b->tail ? compare64(a->tail, b->tail) : compare64(a->head, b->head);
}

/* Sums of two or more hauls between the same components, in one direction or in both. */
static void add_component_pairs(BranchCandidates *candidates, const ArcLp *relaxation, Kind kind) {
    const MoveGraph *graph = relaxation->graph;
    const ArcSupport *support = &relaxation->support;
    SupportArc *pairs = NEW_ARRAY(SupportArc, support->count);
    double *inside = NEW_ARRAY(double, graph->component_count);
    int32_t count = 0;
    for (int32_t i = 0; i < support->count; i++) {
        int32_t a = graph->tail_component[support->arcs[i].tail];
        int32_t b = graph->head_component[support->arcs[i].head];
        bool turn = kind == KIND_WITHIN && a > b;
        inside[a] += a == b ? support->arcs[i].amount : 0;
        pairs[count] = (SupportArc){turn ? b : a, turn ? a : b, support->arcs[i].amount};
        count += a != b;
    }
    qsort(pairs, (size_t)count, sizeof *pairs, by_tail_and_head);
    for (int32_t first = 0, next = 0; first < count; first = next) {
        SupportArc pair = pairs[first];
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

static BranchCandidates find_candidates(const ArcLp *relaxation) {
    const ArcSupport *support = &relaxation->support;
    BranchCandidates candidates = {NEW_ARRAY(BranchCandidate, support->count), 0, support->count};
    for (int32_t i = 0; i < support->count; i++) {
        const SupportArc *arc = &support->arcs[i];
        if (!amount_is_integral(arc->amount)) {
            add_candidate(&candidates, KIND_ARC, arc->tail, arc->head, NULL, arc->amount);
        }
    }
    add_component_pairs(&candidates, relaxation, KIND_BETWEEN);
    add_component_pairs(&candidates, relaxation, KIND_WITHIN);
    for (int32_t i = 0; i < relaxation->pool.count; i++) {
        ArcRow *row = relaxation->pool.rows[i];
        if (!row->halved && (row->is_cut || row == relaxation->fleet_row)) {
            double activity = arc_row_activity(row, support);
            budget_spend(relaxation->budget, (Work)support->count * HAUL_WORK);
            if (splits_well(activity)) {
                add_candidate(&candidates, KIND_ROW, NONE, NONE, row, activity);
            }
        }
    }
    budget_spend(relaxation->budget, (Work)(candidates.count + support->count) * CANDIDATE_WORK);
    return candidates;
}

ArcRow *branching_arc_row(ArcLp *relaxation, int32_t tail, int32_t head) {
    ArcRow *row = arc_row_new(relaxation->graph);
    row->at_tail[tail] = row->at_head[head] = 1;
    return arc_row_pool_intern(&relaxation->pool, relaxation->graph, row);
}

static ArcRow *component_row(ArcLp *relaxation, const BranchCandidate *candidate) {
    const MoveGraph *graph = relaxation->graph;
    bool within = candidate->kind == KIND_WITHIN;
    ArcRow *row = arc_row_new(graph);
    for (int32_t tail = 0; tail < graph->tail_count; tail++) {
        int32_t component = graph->tail_component[tail];
        row->at_tail[tail] = component == candidate->a || (within && component == candidate->b);
    }
    for (int32_t head = 0; head < graph->head_count; head++) {
        int32_t component = graph->head_component[head];
        row->at_head[head] = component == candidate->b || (within && component == candidate->a);
    }
    return arc_row_pool_intern(&relaxation->pool, graph, row);
}

static void give_row(ArcLp *relaxation, BranchCandidate *candidate) {
    ArcBranch *branch = &candidate->branch;
    if (!branch->row) {
        branch->row = candidate->kind == KIND_ARC
                          ? branching_arc_row(relaxation, candidate->a, candidate->b)
                          : component_row(relaxation, candidate);
        /* The pool may have turned the row to its complement. */
        branch->value = arc_row_activity(branch->row, &relaxation->support);
    }
}

static bool is_reliable(const ArcBrancher *brancher, const ArcBranch *branch) {
    return min32(trials_of(brancher, branch->key, BRANCH_SIDE_DOWN),
                 trials_of(brancher, branch->key, BRANCH_SIDE_UP)) >= RELIABLE_TRIALS;
}

static void strong_branch(ArcBrancher *brancher, ArcLp *relaxation, ArcBranch *branch,
                          Weight cutoff) {
    ArcRow *row = branch->row;
    int32_t below = (int32_t)floor(branch->value);
    for (BranchSide side = BRANCH_SIDE_DOWN; side < BRANCH_SIDES; side++) {
        double estimate =
            arc_lp_strong_branch(relaxation, row, side == BRANCH_SIDE_UP ? below + 1 : row->lower,
                                 side == BRANCH_SIDE_UP ? row->upper : below, PROBE_PIVOTS);
        branch->estimate[side] = fmin(estimate, (double)cutoff);
        if (estimate != INFINITY) {
            brancher_learn(brancher, branch->key, branch->value, side,
                           branch->estimate[side] - relaxation->objective);
        }
    }
}

static int best_first(const void *left, const void *right) {
    const BranchCandidate *a = left;
    const BranchCandidate *b = right;
    if (a->score != b->score) {
        return a->score > b->score ? -1 : 1;
    }
    return (a->branch.key > b->branch.key) - (a->branch.key < b->branch.key);
}

ArcBranch brancher_choose(ArcBrancher *brancher, ArcLp *relaxation, int32_t depth, Weight cutoff) {
    BranchCandidates candidates = find_candidates(relaxation);
    BranchCandidate *all = candidates.all;
    for (int32_t i = 0; i < candidates.count; i++) {
        for (BranchSide side = BRANCH_SIDE_DOWN; side < BRANCH_SIDES; side++) {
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
            arc_lp_add_row(relaxation, all[i].branch.row);
        }
    }
    BranchCandidate *best = &all[0];
    for (int32_t i = 0; i < count; i++) {
        ArcBranch *branch = &all[i].branch;
        if (branch->row && branch->row->in_lp && !is_reliable(brancher, branch)) {
            strong_branch(brancher, relaxation, branch, cutoff);
            all[i].score = score_of(branch, relaxation->objective);
        }
        best = all[i].score > best->score ? &all[i] : best;
    }
    give_row(relaxation, best);
    ArcBranch chosen = best->branch;
    free(all);
    return chosen;
}

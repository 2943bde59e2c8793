/* Reliability branching: candidates are ranked by their pseudocosts, and the best of those whose
 * pseudocosts rest on few trials get strong branching. */
#include "solve/cuts/branching.h"

#include "haulplan/base/random.h"
#include "solve/cuts/tuning.h"

#include <assert.h>
#include <stdlib.h>

enum { BRANCH_CANDIDATE_WORK = 200 };

/* In a score, so that a side which does not rise still lets the other count. */
#define LEAST_RISE 1e-3

typedef struct BranchCandidate {
    int32_t tail, head; /* of its arc, or NONE */
    ArcBranch branch;   /* an arc has no row until one is needed */
    double score;
} BranchCandidate;

void brancher_init(ArcBrancher *brancher) {
    *brancher = (ArcBrancher){.pseudocosts = NEW_ARRAY(ArcPseudocost, PSEUDOCOST_SLOTS)};
}

void brancher_free(ArcBrancher *brancher) { free(brancher->pseudocosts); }

static double distance(double value, BranchSide side) {
    return side == BRANCH_SIDE_DOWN ? value - floor(value) : ceil(value) - value;
}

void brancher_learn(ArcBrancher *brancher, uint64_t key, double value, BranchSide side,
                    double rise) {
    ArcPseudocost *pseudocost = &brancher->pseudocosts[key % PSEUDOCOST_SLOTS];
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
    const ArcPseudocost *pseudocost = &brancher->pseudocosts[key % PSEUDOCOST_SLOTS];
    return pseudocost->key == key ? pseudocost->trials[side] : 0;
}

static double expected_rise(const ArcBrancher *brancher, const ArcBranch *branch, BranchSide side) {
    const ArcPseudocost *pseudocost = trials_of(brancher, branch->key, side) > 0
                                          ? &brancher->pseudocosts[branch->key % PSEUDOCOST_SLOTS]
                                          : &brancher->overall;
    double rate =
        pseudocost->trials[side] > 0 ? pseudocost->rise[side] / pseudocost->trials[side] : 1;
    return rate * distance(branch->value, side);
}

static double score_of(const ArcBranch *branch, double objective) {
    return fmax(branch->estimate[BRANCH_SIDE_DOWN] - objective, LEAST_RISE) *
           fmax(branch->estimate[BRANCH_SIDE_UP] - objective, LEAST_RISE);
}

/* Lists the fractional arcs, and the blocks of the cuts and of the fleet whose sums are fractional.
 * Returns their number. */
static int32_t find_candidates(const ArcLp *relaxation, BranchCandidate *candidates) {
    const ArcSupport *support = &relaxation->support;
    int32_t count = 0;
    for (const SupportArc *arc = support->arcs; arc < support->arcs + support->count; arc++) {
        if (!amount_is_integral(arc->amount)) {
            uint64_t key = random_mix(random_mix((uint64_t)arc->tail << 32 | (uint64_t)arc->head));
            candidates[count++] =
                (BranchCandidate){arc->tail, arc->head, {NULL, key, arc->amount, {0}}, 0};
        }
    }
    for (int32_t i = 0; i < relaxation->pool.count; i++) {
        ArcRow *row = relaxation->pool.rows[i];
        if (!row->halved && (row->is_cut || row == relaxation->fleet_row)) {
            double sum = arc_row_activity(row, support);
            budget_spend(relaxation->budget, (Work)support->count * SUPPORT_ARC_WORK);
            if (fabs(sum - round(sum)) > LEAST_SUM_FRACTION) {
                candidates[count++] = (BranchCandidate){NONE, NONE, {row, row->hash, sum, {0}}, 0};
            }
        }
    }
    budget_spend(relaxation->budget, (Work)(count + support->count) * BRANCH_CANDIDATE_WORK);
    return count;
}

ArcRow *branching_arc_row(ArcLp *relaxation, int32_t tail, int32_t head) {
    ArcRow *row = arc_row_new(relaxation->graph);
    row->at_tail[tail] = row->at_head[head] = 1;
    return arc_row_pool_intern(&relaxation->pool, relaxation->graph, row);
}

static void give_row(ArcLp *relaxation, BranchCandidate *candidate) {
    ArcBranch *branch = &candidate->branch;
    if (!branch->row) {
        branch->row = branching_arc_row(relaxation, candidate->tail, candidate->head);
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
                                 side == BRANCH_SIDE_UP ? row->upper : below, STRONG_PIVOTS);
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
    BranchCandidate *all =
        NEW_ARRAY(BranchCandidate, relaxation->support.count + relaxation->pool.count);
    int32_t found = find_candidates(relaxation, all);
    assert(found > 0);
    for (int32_t i = 0; i < found; i++) {
        for (BranchSide side = BRANCH_SIDE_DOWN; side < BRANCH_SIDES; side++) {
            all[i].branch.estimate[side] =
                relaxation->objective + expected_rise(brancher, &all[i].branch, side);
        }
        all[i].score = score_of(&all[i].branch, relaxation->objective);
    }
    qsort(all, (size_t)found, sizeof *all, best_first);
    int32_t count =
        min32(found, max32(STRONG_AT_ROOT - depth * STRONG_LOST_PER_LEVEL, STRONG_AT_LEAST));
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

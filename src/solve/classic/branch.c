/* Branch and bound on arcs for the lightest cover by a given number of cycles, with the assignment
 * as the bound.
 *
 * Each arc of the assignment in turn is forbidden in one branch, and forced from then on. Loads
 * between the same two places that no forced arc touches are interchangeable, so forbidding an arc
 * forbids all its images too: any cover with one of those has an equal in which the arc itself is
 * forced. */
#include "solve/classic/cover.h"

#include "haulplan/base/memory.h"
#include "haulplan/model/network.h"
#include "solve/classic/tuning.h"

#include <stdlib.h>

enum { COVER_NODE_LOAD_WORK = 25 };

typedef struct CoverTree {
    AssignmentMatrix *matrix;
    CycleCover *best;
    Budget *budget;
    bool *forced_from; /* by load; Matrix.reserved says that the arc into a load is forced */
    int32_t *bans;     /* the cells banned on the way here, to be lifted on the way back */
    int32_t ban_count, ban_capacity;
    int32_t *images[2]; /* scratch */
    bool complete;      /* no branch has been abandoned */
} CoverTree;

static bool is_untouched(const CoverTree *tree, int32_t load) {
    return !tree->forced_from[load] && !tree->matrix->reserved[load];
}

static int32_t list_images(const CoverTree *tree, int32_t load, int32_t *images) {
    const AssignmentMatrix *matrix = tree->matrix;
    int32_t count = 0;
    for (int32_t other = 0; other < matrix->rows; other++) {
        if (other == load || (matrix->row_key[other] == matrix->row_key[load] &&
                              matrix->column_key[other] == matrix->column_key[load] &&
                              is_untouched(tree, load) && is_untouched(tree, other))) {
            images[count++] = other;
        }
    }
    return count;
}

static void forbid(CoverTree *tree, LinearAssignment *assignment, int32_t from) {
    int32_t sources = list_images(tree, from, tree->images[0]);
    int32_t targets = list_images(tree, assignment->column_of[from], tree->images[1]);
    tree->budget->done += sources * targets;
    for (int32_t s = 0; s < sources; s++) {
        int32_t row = tree->images[0][s];
        for (int32_t t = 0; t < targets; t++) {
            int32_t cell = row * tree->matrix->columns + tree->images[1][t];
            if (!tree->matrix->banned[cell]) {
                tree->matrix->banned[cell] = true;
                RESERVE(tree->bans, tree->ban_capacity, tree->ban_count + 1);
                tree->bans[tree->ban_count++] = cell;
            }
        }
        if (tree->matrix->banned[row * tree->matrix->columns + assignment->column_of[row]]) {
            assignment_release(assignment, row);
        }
    }
}

static void set_forced(CoverTree *tree, const CycleCover *cover, int32_t from, bool forced) {
    tree->forced_from[from] = forced;
    tree->matrix->reserved[cover->next[from]] = forced;
}

/* The load whose arc to branch on, or NONE if the forced arcs rule out the wanted number of cycles.
 * With too many cycles it is in the one that is nearest to being closed, and with too few in the
 * one that is furthest; it prolongs a forced chain where it can. */
static int32_t choose_arc(const CoverTree *tree, const CycleCover *cover) {
    int32_t count = tree->matrix->rows;
    int32_t wanted = tree->best->cycles;
    int32_t *open_arcs = NEW_ARRAY(int32_t, count);
    int32_t chains = 0;
    int32_t untouched = 0;
    for (int32_t load = 0; load < count; load++) {
        open_arcs[cover->cycle[load]] += !tree->forced_from[load];
        chains += !tree->forced_from[load] && tree->matrix->reserved[load];
        untouched += is_untouched(tree, load);
    }
    int32_t closed = 0;
    int32_t chosen = NONE;
    int32_t best_merit = INT32_MIN;
    for (int32_t load = 0; load < count; load++) {
        int32_t open = open_arcs[cover->cycle[load]];
        int32_t merit = 2 * (cover->cycles > wanted ? -open : open) + tree->matrix->reserved[load];
        closed += open == 0 && cover->cycle[load] == load;
        if (!tree->forced_from[load] && merit > best_merit) {
            best_merit = merit;
            chosen = load;
        }
    }
    free(open_arcs);
    return closed < wanted && closed + chains + untouched / 2 >= wanted ? chosen : NONE;
}

static void explore(CoverTree *tree, const LinearAssignment *assignment, int32_t depth);

static void explore_without(CoverTree *tree, const LinearAssignment *assignment, int32_t from,
                            int32_t depth) {
    int32_t earlier_bans = tree->ban_count;
    LinearAssignment repaired = assignment_copy(assignment, tree->matrix);
    forbid(tree, &repaired, from);
    if (assignment_complete(&repaired, tree->matrix, tree->best->weight, tree->budget)) {
        explore(tree, &repaired, depth + 1);
    }
    assignment_free(&repaired);
    while (tree->ban_count > earlier_bans) {
        tree->matrix->banned[tree->bans[--tree->ban_count]] = false;
    }
}

static void explore(CoverTree *tree, const LinearAssignment *assignment, int32_t depth) {
    int32_t count = tree->matrix->rows;
    if (depth > min32(COVER_MOST_DEPTH, COVER_MOST_LOADS_ON_STACK / count)) {
        tree->complete = false;
        return;
    }
    CycleCover cover = cover_new(tree->matrix, assignment->column_of);
    if (cover.cycles == tree->best->cycles && cover.weight < tree->best->weight) {
        cover_set(tree->best, cover.next);
    }
    int32_t *forced = NEW_ARRAY(int32_t, count);
    int32_t forced_count = 0;
    while (cover.weight < tree->best->weight &&
           budget_spend(tree->budget, count * COVER_NODE_LOAD_WORK)) {
        int32_t from = choose_arc(tree, &cover);
        if (from == NONE) {
            break;
        }
        explore_without(tree, assignment, from, depth);
        set_forced(tree, &cover, from, true);
        forced[forced_count++] = from;
    }
    while (forced_count > 0) {
        set_forced(tree, &cover, forced[--forced_count], false);
    }
    free(forced);
    cover_free(&cover);
}

bool cover_improve_by_branching(CycleCover *best, AssignmentMatrix *matrix,
                                const LinearAssignment *optimal, Budget *budget) {
    CoverTree tree = {
        .matrix = matrix,
        .best = best,
        .budget = budget,
        .forced_from = NEW_ARRAY(bool, matrix->rows),
        .images = {NEW_ARRAY(int32_t, matrix->rows), NEW_ARRAY(int32_t, matrix->rows)},
        .complete = true};
    explore(&tree, optimal, 0);
    free(tree.forced_from);
    free(tree.bans);
    free(tree.images[0]);
    free(tree.images[1]);
    return best->weight == optimal->bound || (tree.complete && !budget->ended);
}

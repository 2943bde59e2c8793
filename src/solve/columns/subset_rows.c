/* Looks for broken cuts among classes that share a fractional route.
 *
 * A cut is broken by half of what the routes with an odd number of its loads fall short of one use,
 * so each class keeps a bit for each used route that holds an odd number of its loads. */
#include "solve/columns/subset_rows.h"

#include <math.h>
#include <stdlib.h>

#define NEGLIGIBLE_USE 1e-6
#define MOST_ODD_USE 0.8
enum { MOST_CUTS_A_CLASS = 2, MOST_NEIGHBOURS = 40, WORD_WORK = 6, ROUTE_WORK = 5 };

typedef struct SubsetRowCandidate {
    double odd_use;
    int32_t rows[3];
} SubsetRowCandidate;

/* The routes in use. Row `row_count` has no bits and no loads. */
typedef struct FractionalRoutes {
    const Master *master;
    int32_t *routes;
    double *uses;
    int32_t count, words, row_count;
    uint64_t *odd;     /* [row * words + word] */
    double *left_out;  /* by row */
    ClassId *class_of; /* by row */
    SubsetRowCandidate *candidates;
    int32_t candidate_count, candidate_capacity;
    Work work;
} FractionalRoutes;

static FractionalRoutes support_of(const Master *master) {
    const double *uses = master_uses(master);
    int32_t rows = master->class_row_count;
    FractionalRoutes support = {.master = master,
                                .routes = NEW_ARRAY(int32_t, master->routes.count),
                                .uses = NEW_ARRAY(double, master->routes.count),
                                .row_count = rows,
                                .left_out = NEW_ARRAY(double, rows + 1),
                                .class_of = NEW_ARRAY(ClassId, rows + 1),
                                .work = master->routes.count * ROUTE_WORK};
    for (int32_t r = 0; r < master->routes.count; r++) {
        if (uses[r] > NEGLIGIBLE_USE) {
            support.routes[support.count] = r;
            support.uses[support.count++] = uses[r];
        }
    }
    for (ClassId c = 0; c < master->demand->instance->problem->class_count; c++) {
        if (master->row_of_class[c] != NONE) {
            support.class_of[master->row_of_class[c]] = c;
            support.left_out[master->row_of_class[c]] = master->demand->loads[c];
        }
    }
    support.class_of[rows] = NONE;
    support.words = support.count / 64 + 1;
    support.odd = NEW_ARRAY(uint64_t, (rows + 1) * support.words);
    for (int32_t i = 0; i < support.count; i++) {
        Column column = pool_column(&master->routes, support.routes[i]);
        for (int32_t stop = 0; stop < column.count; stop++) {
            int32_t row = master->row_of_class[column.stops[stop]];
            support.odd[row * support.words + i / 64] ^= (uint64_t)1 << (i % 64);
            support.left_out[row] -= support.uses[i];
        }
    }
    return support;
}

static int32_t loads_of(const FractionalRoutes *support, const int32_t *rows) {
    int32_t loads = 0;
    for (int32_t i = 0; i < 3; i++) {
        ClassId c = support->class_of[rows[i]];
        loads += c == NONE ? 0 : support->master->demand->loads[c];
    }
    return loads;
}

static void consider(FractionalRoutes *support, int32_t a, int32_t b, int32_t c) {
    SubsetRowCandidate candidate = {
        support->left_out[a] + support->left_out[b] + support->left_out[c], {a, b, c}};
    if (loads_of(support, candidate.rows) % 2 == 0) {
        return;
    }
    for (int32_t word = 0; word < support->words && candidate.odd_use < MOST_ODD_USE; word++) {
        const uint64_t *odd = support->odd + word;
        uint64_t bits = odd[a * support->words] ^ odd[b * support->words] ^ odd[c * support->words];
        for (; bits && candidate.odd_use < MOST_ODD_USE; bits &= bits - 1) {
            candidate.odd_use += support->uses[word * 64 + __builtin_ctzll(bits)];
        }
    }
    support->work += (support->words + 3) * WORD_WORK;
    if (candidate.odd_use < MOST_ODD_USE) {
        RESERVE(support->candidates, support->candidate_capacity, support->candidate_count + 1);
        support->candidates[support->candidate_count++] = candidate;
    }
}

/* The later rows that share a route with this one. */
static int32_t list_neighbours(const FractionalRoutes *support, int32_t row, int32_t *neighbours) {
    int32_t count = 0;
    for (int32_t other = row + 1; other < support->row_count && count < MOST_NEIGHBOURS; other++) {
        uint64_t shared = 0;
        for (int32_t word = 0; word < support->words; word++) {
            shared |= support->odd[row * support->words + word] &
                      support->odd[other * support->words + word];
        }
        neighbours[count] = other;
        count += shared != 0;
    }
    return count;
}

static int compare_candidates(const void *left, const void *right) {
    const SubsetRowCandidate *a = left;
    const SubsetRowCandidate *b = right;
    int order = (a->odd_use > b->odd_use) - (a->odd_use < b->odd_use);
    for (int32_t i = 0; order == 0 && i < 3; i++) {
        order = compare64(a->rows[i], b->rows[i]);
    }
    return order;
}

/* The most broken, spread over the classes. */
static int32_t choose(FractionalRoutes *support, SubsetRow *subset_rows, int32_t most) {
    int32_t *cuts_on = NEW_ARRAY(int32_t, support->row_count + 1);
    int32_t count = 0;
    if (support->candidate_count > 0) {
        qsort(support->candidates, (size_t)support->candidate_count, sizeof(SubsetRowCandidate),
              compare_candidates);
    }
    for (int32_t i = 0; i < support->candidate_count && count < most; i++) {
        const int32_t *rows = support->candidates[i].rows;
        cuts_on[support->row_count] = 0;
        if (max32(cuts_on[rows[0]], max32(cuts_on[rows[1]], cuts_on[rows[2]])) <
            MOST_CUTS_A_CLASS) {
            subset_rows[count].pairs = loads_of(support, rows) / 2;
            for (int32_t k = 0; k < 3; k++) {
                subset_rows[count].classes[k] = support->class_of[rows[k]];
                cuts_on[rows[k]]++;
            }
            count++;
        }
    }
    free(cuts_on);
    return count;
}

int32_t find_broken_subset_rows(const Master *master, SubsetRow *subset_rows, int32_t most,
                                Budget *budget) {
    FractionalRoutes support = support_of(master);
    int32_t none = support.row_count;
    int32_t neighbours[MOST_NEIGHBOURS];
    for (int32_t row = 0; row < support.row_count && budget_spend(budget, support.work); row++) {
        support.work = (Work)(support.row_count - row) * support.words;
        consider(&support, row, none, none);
        int32_t count = list_neighbours(&support, row, neighbours);
        for (int32_t i = 0; i < count; i++) {
            consider(&support, row, neighbours[i], none);
            for (int32_t k = i + 1; k < count; k++) {
                consider(&support, row, neighbours[i], neighbours[k]);
            }
        }
    }
    int32_t count = choose(&support, subset_rows, most);
    free(support.routes);
    free(support.uses);
    free(support.odd);
    free(support.left_out);
    free(support.class_of);
    free(support.candidates);
    return count;
}

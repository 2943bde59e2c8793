/* Zero-half cuts, by Gaussian elimination modulo 2.
 *
 * Add up rows whose limits sum to an odd number, halve, and round down. The point breaks the result
 * if the rows' slack and the trucks on arcs that were counted an odd number of times make less than
 * 1. Elimination evens out the fullest arcs first. */
#include "solve/cuts/separate.h"
#include "solve/cuts/tuning.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { SUM_WORD_BITS = 64 };
enum { SUM_WORD_WORK = 1, SUM_TEST_WORK = 2 };

/* Blocks of a cut that its terminals' rows take. */
enum { TAILS_BLOCK = 1, HEADS_BLOCK = 2, FIRST_SET_BLOCK = 2 };

/* A block with a limit that the point nearly reaches. */
typedef struct TightSet {
    const ArcRow *row;
    double slack;
} TightSet;

/* A sum of rows has a bit for each arc that it counts an odd number of times, then a bit for each
 * set in it, then one for each node. */
typedef struct ModTwoSum {
    uint64_t *bits;
    bool odd;     /* its limit */
    double slack; /* an upper estimate, to choose pivots by */
    bool pivoted;
} ModTwoSum;

typedef struct ZeroHalfSystem {
    ArcLp *relaxation;
    const MoveGraph *graph;
    SupportArc *arcs; /* fullest first */
    int32_t arc_count;
    TightSet *sets;
    int32_t set_count;
    ModTwoSum *sums;
    int32_t sum_count, words;
    uint64_t *storage;
} ZeroHalfSystem;

static bool has_bit(const uint64_t *bits, int32_t bit) {
    return bits[bit / SUM_WORD_BITS] >> (bit % SUM_WORD_BITS) & 1;
}

static void set_bit(uint64_t *bits, int32_t bit) {
    bits[bit / SUM_WORD_BITS] |= (uint64_t)1 << (bit % SUM_WORD_BITS);
}

static void find_tight_sets(ZeroHalfSystem *system) {
    const ArcLp *relaxation = system->relaxation;
    system->sets = NEW_ARRAY(TightSet, relaxation->pool.count);
    for (int32_t i = 0; i < relaxation->pool.count; i++) {
        const ArcRow *row = relaxation->pool.rows[i];
        if (row->is_cut && !row->halved) {
            double slack = row->most - arc_row_activity(row, &relaxation->support);
            budget_spend(relaxation->budget, (Work)system->arc_count * SUPPORT_ARC_WORK);
            if (slack < ZERO_HALF_MOST_SLACK) {
                system->sets[system->set_count++] = (TightSet){row, fmax(slack, 0)};
            }
        }
    }
}

static void write_equations(ZeroHalfSystem *system) {
    const MoveGraph *graph = system->graph;
    system->words = (system->arc_count + system->sum_count) / SUM_WORD_BITS + 1;
    system->storage = NEW_ARRAY(uint64_t, (int64_t)system->sum_count * system->words);
    system->sums = NEW_ARRAY(ModTwoSum, system->sum_count);
    for (int32_t s = 0; s < system->sum_count; s++) {
        ModTwoSum *sum = &system->sums[s];
        sum->bits = system->storage + (int64_t)s * system->words;
        set_bit(sum->bits, system->arc_count + s);
        bool is_set = s < system->set_count;
        sum->odd = (is_set ? system->sets[s].row->most
                           : graph_terminal(graph, s - system->set_count)->trucks) %
                   2;
        sum->slack = is_set ? system->sets[s].slack : 0;
        for (int32_t i = 0; is_set && i < system->arc_count; i++) {
            if (row_coefficient(system->sets[s].row, system->arcs[i].tail, system->arcs[i].head)) {
                set_bit(sum->bits, i);
            }
        }
    }
    ModTwoSum *of_node = system->sums + system->set_count;
    for (int32_t i = 0; i < system->arc_count; i++) {
        set_bit(of_node[system->arcs[i].tail].bits, i);
        set_bit(of_node[graph_head_node(graph, system->arcs[i].head)].bits, i);
    }
    budget_spend(system->relaxation->budget,
                 (Work)system->set_count * system->arc_count * SUPPORT_ARC_WORK);
}

/* What the sum loses to odd arcs and slack sets; it stops counting at ZERO_HALF_MOST_LOSS. */
static double loss_of(const ZeroHalfSystem *system, const ModTwoSum *sum) {
    int32_t bit_count = system->arc_count + system->set_count;
    double loss = 0;
    int32_t sets = 0;
    for (int32_t word = 0; word * SUM_WORD_BITS < bit_count; word++) {
        for (uint64_t rest = sum->bits[word]; rest && loss < ZERO_HALF_MOST_LOSS;
             rest &= rest - 1) {
            int32_t bit = word * SUM_WORD_BITS + __builtin_ctzll(rest);
            if (bit < system->arc_count) {
                loss += system->arcs[bit].amount;
            } else if (bit < bit_count) {
                loss += system->sets[bit - system->arc_count].slack;
                sets++;
            }
        }
    }
    return sets <= ROW_MOST_BLOCKS - FIRST_SET_BLOCK ? loss : INFINITY;
}

static ArcRow *halved_row(const ZeroHalfSystem *system, const ModTwoSum *sum) {
    const MoveGraph *graph = system->graph;
    int32_t nodes = graph_node_count(graph);
    int32_t first_node_bit = system->arc_count + system->set_count;
    int32_t members = 0;
    for (int32_t node = 0; node < nodes; node++) {
        members += has_bit(sum->bits, first_node_bit + node);
    }
    /* The other nodes give the same cut, and fewer give a sparser row. */
    bool flip = 2 * members > nodes;
    ArcRow *row = arc_row_new(graph);
    int64_t limit = 0;
    for (int32_t node = 0; node < nodes; node++) {
        bool member = has_bit(sum->bits, first_node_bit + node) != flip;
        BlockSet across = node < graph->tail_count ? HEADS_BLOCK : TAILS_BLOCK;
        row->at_tail[node] = member ? TAILS_BLOCK | HEADS_BLOCK : across;
        limit += member ? graph_terminal(graph, node)->trucks : 0;
    }
    for (int32_t s = 0, block = FIRST_SET_BLOCK; s < system->set_count; s++) {
        if (has_bit(sum->bits, system->arc_count + s)) {
            for (int32_t node = 0; node < nodes; node++) {
                row->at_tail[node] |= system->sets[s].row->at_tail[node] << block;
            }
            limit += system->sets[s].row->most;
            block++;
        }
    }
    assert(limit % 2 == 1);
    row->halved = true;
    row->most = (int32_t)(limit / 2);
    return row;
}

/* Evens out one arc in every sum but one. */
static void eliminate(ZeroHalfSystem *system, int32_t arc) {
    ModTwoSum *pivot = NULL;
    for (ModTwoSum *sum = system->sums; sum < system->sums + system->sum_count; sum++) {
        if (!sum->pivoted && has_bit(sum->bits, arc) && (!pivot || sum->slack <= pivot->slack)) {
            pivot = sum;
        }
    }
    Work work = (Work)system->sum_count * 2 * SUM_TEST_WORK;
    /* Leaving the arc odd costs less than such a pivot would. */
    if (pivot && pivot->slack < system->arcs[arc].amount) {
        pivot->pivoted = true;
        for (ModTwoSum *sum = system->sums; sum < system->sums + system->sum_count; sum++) {
            if (sum != pivot && has_bit(sum->bits, arc)) {
                for (int32_t word = 0; word < system->words; word++) {
                    sum->bits[word] ^= pivot->bits[word];
                }
                sum->odd ^= pivot->odd;
                sum->slack += pivot->slack;
                work += (Work)system->words * SUM_WORD_WORK;
            }
        }
    }
    budget_spend(system->relaxation->budget, work);
}

typedef struct ZeroHalfCandidate {
    double loss;
    int32_t size, sum;
} ZeroHalfCandidate;

static int by_loss(const void *left, const void *right) {
    const ZeroHalfCandidate *a = left;
    const ZeroHalfCandidate *b = right;
    if (fabs(a->loss - b->loss) > AMOUNT_TOLERANCE) {
        return a->loss < b->loss ? -1 : 1;
    }
    return a->size != b->size ? compare64(a->size, b->size) : compare64(a->sum, b->sum);
}

static int32_t add_best_sums(ZeroHalfSystem *system) {
    ZeroHalfCandidate *found = NEW_ARRAY(ZeroHalfCandidate, system->sum_count);
    int32_t count = 0;
    for (int32_t s = 0; s < system->sum_count; s++) {
        const ModTwoSum *sum = &system->sums[s];
        found[count] = (ZeroHalfCandidate){sum->odd ? loss_of(system, sum) : INFINITY, 0, s};
        if (found[count].loss < ZERO_HALF_MOST_LOSS) {
            for (int32_t word = 0; word < system->words; word++) {
                found[count].size += __builtin_popcountll(sum->bits[word]);
            }
            count++;
        }
    }
    qsort(found, (size_t)count, sizeof *found, by_loss);
    int32_t added = 0;
    for (int32_t i = 0; i < count && i < ZERO_HALF_CUTS_PER_ROUND; i++) {
        added +=
            separate_offer(system->relaxation, halved_row(system, &system->sums[found[i].sum]));
    }
    free(found);
    return added;
}

static int fullest_first(const void *left, const void *right) {
    const SupportArc *a = left;
    const SupportArc *b = right;
    if (a->amount != b->amount) {
        return a->amount > b->amount ? -1 : 1;
    }
    return a->tail != b->tail ? compare64(a->tail, b->tail) : compare64(a->head, b->head);
}

int32_t separate_zero_half(ArcLp *relaxation) {
    const ArcSupport *support = &relaxation->support;
    int32_t nodes = graph_node_count(relaxation->graph);
    if (nodes + support->count > ZERO_HALF_MOST_LINES) {
        return 0;
    }
    ZeroHalfSystem system = {.relaxation = relaxation,
                             .graph = relaxation->graph,
                             .arcs = COPY_ARRAY(support->arcs, support->count),
                             .arc_count = support->count};
    qsort(system.arcs, (size_t)system.arc_count, sizeof(SupportArc), fullest_first);
    find_tight_sets(&system);
    system.sum_count = system.set_count + nodes;
    write_equations(&system);
    for (int32_t arc = 0; arc < system.arc_count && !relaxation->budget->ended; arc++) {
        eliminate(&system, arc);
    }
    int32_t added = add_best_sums(&system);
    free(system.arcs);
    free(system.sets);
    free(system.sums);
    free(system.storage);
    return added;
}

/* Zero-half cuts, by Gaussian elimination modulo 2.
 *
 * Add up rows whose limits sum to an odd number, halve, and round down. The point breaks the result
 * if the rows' slack and the trucks on arcs that were counted an odd number of times make less than
 * 1. Elimination evens out the fullest arcs first. */
#include "solve/cuts/separate.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_EQUATIONS = 5000, MOST_ADDED = 25, WORD_BITS = 64 };
enum { WORD_WORK = 1, TEST_WORK = 2, HAUL_WORK = 2 };

/* Blocks of a cut that its terminals' rows take. */
enum { TAILS_BLOCK = 1, HEADS_BLOCK = 2, FIRST_SET_BLOCK = 2 };

#define MOST_SET_SLACK 0.6
#define MOST_LOSS 0.8

/* A block with a limit that the point nearly reaches. */
typedef struct TightSet {
    const Row *row; /* NULL for a pair of regions */
    int32_t regions[2];
    int32_t most;
    double slack;
} TightSet;

/* A sum of rows has a bit for each haul that it counts an odd number of times, then a bit for each
 * set in it, then one for each node. */
typedef struct Sum {
    uint64_t *bits;
    bool odd;     /* its limit */
    double slack; /* an upper estimate, to choose pivots by */
    bool pivoted;
} Sum;

typedef struct Parity {
    Relaxation *relaxation;
    const Graph *graph;
    Haul *hauls; /* fullest first */
    int32_t haul_count;
    TightSet *sets;
    int32_t set_count, set_capacity;
    Sum *sums;
    int32_t sum_count, words;
    uint64_t *storage;
} Parity;

static bool has_bit(const uint64_t *bits, int32_t bit) {
    return bits[bit / WORD_BITS] >> (bit % WORD_BITS) & 1;
}

static void set_bit(uint64_t *bits, int32_t bit) {
    bits[bit / WORD_BITS] |= (uint64_t)1 << (bit % WORD_BITS);
}

static bool set_has_node(const Graph *graph, const TightSet *set, int32_t node) {
    if (set->row) {
        return set->row->at_tail[node];
    }
    int32_t region = graph_region(graph, node);
    return region == set->regions[0] || region == set->regions[1];
}

static bool set_has_haul(const Graph *graph, const TightSet *set, const Haul *haul) {
    return set_has_node(graph, set, haul->tail) &&
           set_has_node(graph, set, graph_head_node(graph, haul->head));
}

static void add_if_tight(Parity *parity, TightSet set) {
    set.slack = set.most;
    for (int32_t i = 0; i < parity->haul_count; i++) {
        const Haul *haul = &parity->hauls[i];
        set.slack -= set_has_haul(parity->graph, &set, haul) ? haul->amount : 0;
    }
    budget_spend(parity->relaxation->budget, (Work)parity->haul_count * HAUL_WORK);
    if (set.slack < MOST_SET_SLACK) {
        set.slack = fmax(set.slack, 0);
        RESERVE(parity->sets, parity->set_capacity, parity->set_count + 1);
        parity->sets[parity->set_count++] = set;
    }
}

/* Pairs of regions are seldom in the pool, since few points break their cuts, but they are the
 * teeth of most combs. The depot counts as a region if it has one vehicle. */
static void add_tight_pairs(Parity *parity) {
    const Graph *graph = parity->graph;
    int32_t *trucks = NEW_ARRAY(int32_t, graph->region_count);
    for (int32_t tail = 0; tail < graph->tail_count; tail++) {
        trucks[graph->tail_region[tail]] += graph->tails[tail].trucks;
    }
    int32_t first_pair = parity->set_count;
    for (int32_t i = 0; i < parity->haul_count && graph->region_count > 2; i++) {
        int32_t a = graph->tail_region[parity->hauls[i].tail];
        int32_t b = graph->head_region[parity->hauls[i].head];
        TightSet pair = {NULL, {min32(a, b), max32(a, b)}, trucks[a] + trucks[b] - 1, 0};
        bool useful = a != b && (pair.regions[0] != DEPOT || trucks[DEPOT] == 1);
        for (int32_t s = first_pair; useful && s < parity->set_count; s++) {
            useful = memcmp(parity->sets[s].regions, pair.regions, sizeof pair.regions) != 0;
        }
        if (useful) {
            add_if_tight(parity, pair);
        }
    }
    free(trucks);
}

static void find_tight_sets(Parity *parity) {
    const RowPool *pool = &parity->relaxation->pool;
    for (int32_t i = 0; i < pool->count; i++) {
        const Row *row = pool->rows[i];
        if (row->is_cut && !row->halved) {
            add_if_tight(parity, (TightSet){.row = row, .most = row->most});
        }
    }
    add_tight_pairs(parity);
}

static void write_equations(Parity *parity) {
    const Graph *graph = parity->graph;
    parity->words = (parity->haul_count + parity->sum_count) / WORD_BITS + 1;
    parity->storage = NEW_ARRAY(uint64_t, (int64_t)parity->sum_count * parity->words);
    parity->sums = NEW_ARRAY(Sum, parity->sum_count);
    for (int32_t s = 0; s < parity->sum_count; s++) {
        Sum *sum = &parity->sums[s];
        sum->bits = parity->storage + (int64_t)s * parity->words;
        set_bit(sum->bits, parity->haul_count + s);
        bool is_set = s < parity->set_count;
        sum->odd =
            (is_set ? parity->sets[s].most : graph_terminal(graph, s - parity->set_count)->trucks) %
            2;
        sum->slack = is_set ? parity->sets[s].slack : 0;
        for (int32_t i = 0; is_set && i < parity->haul_count; i++) {
            if (set_has_haul(graph, &parity->sets[s], &parity->hauls[i])) {
                set_bit(sum->bits, i);
            }
        }
    }
    Sum *of_node = parity->sums + parity->set_count;
    for (int32_t i = 0; i < parity->haul_count; i++) {
        set_bit(of_node[parity->hauls[i].tail].bits, i);
        set_bit(of_node[graph_head_node(graph, parity->hauls[i].head)].bits, i);
    }
    budget_spend(parity->relaxation->budget,
                 (Work)parity->set_count * parity->haul_count * HAUL_WORK);
}

/* What the sum loses to odd arcs and slack sets; it stops counting at MOST_LOSS. */
static double loss_of(const Parity *parity, const Sum *sum) {
    int32_t bit_count = parity->haul_count + parity->set_count;
    double loss = 0;
    int32_t sets = 0;
    for (int32_t word = 0; word * WORD_BITS < bit_count; word++) {
        for (uint64_t rest = sum->bits[word]; rest && loss < MOST_LOSS; rest &= rest - 1) {
            int32_t bit = word * WORD_BITS + __builtin_ctzll(rest);
            if (bit < parity->haul_count) {
                loss += parity->hauls[bit].amount;
            } else if (bit < bit_count) {
                loss += parity->sets[bit - parity->haul_count].slack;
                sets++;
            }
        }
    }
    return sets <= MOST_BLOCKS - FIRST_SET_BLOCK ? loss : INFINITY;
}

static Row *halved_row(const Parity *parity, const Sum *sum) {
    const Graph *graph = parity->graph;
    int32_t nodes = graph_node_count(graph);
    int32_t first_node_bit = parity->haul_count + parity->set_count;
    int32_t members = 0;
    for (int32_t node = 0; node < nodes; node++) {
        members += has_bit(sum->bits, first_node_bit + node);
    }
    /* The other nodes give the same cut, and fewer give a sparser row. */
    bool flip = 2 * members > nodes;
    Row *row = row_new(graph);
    int64_t limit = 0;
    for (int32_t node = 0; node < nodes; node++) {
        bool member = has_bit(sum->bits, first_node_bit + node) != flip;
        Blocks across = node < graph->tail_count ? HEADS_BLOCK : TAILS_BLOCK;
        row->at_tail[node] = member ? TAILS_BLOCK | HEADS_BLOCK : across;
        limit += member ? graph_terminal(graph, node)->trucks : 0;
    }
    for (int32_t s = 0, block = FIRST_SET_BLOCK; s < parity->set_count; s++) {
        if (has_bit(sum->bits, parity->haul_count + s)) {
            for (int32_t node = 0; node < nodes; node++) {
                row->at_tail[node] |= (Blocks)set_has_node(graph, &parity->sets[s], node) << block;
            }
            limit += parity->sets[s].most;
            block++;
        }
    }
    row->halved = true;
    row->most = (int32_t)(limit / 2);
    return row;
}

/* Evens out one haul in every sum but one. */
static void eliminate(Parity *parity, int32_t haul) {
    Sum *pivot = NULL;
    for (Sum *sum = parity->sums; sum < parity->sums + parity->sum_count; sum++) {
        if (!sum->pivoted && has_bit(sum->bits, haul) && (!pivot || sum->slack <= pivot->slack)) {
            pivot = sum;
        }
    }
    Work work = (Work)parity->sum_count * 2 * TEST_WORK;
    /* Leaving the haul odd costs less than such a pivot would. */
    if (pivot && pivot->slack < parity->hauls[haul].amount) {
        pivot->pivoted = true;
        for (Sum *sum = parity->sums; sum < parity->sums + parity->sum_count; sum++) {
            if (sum != pivot && has_bit(sum->bits, haul)) {
                for (int32_t word = 0; word < parity->words; word++) {
                    sum->bits[word] ^= pivot->bits[word];
                }
                sum->odd ^= pivot->odd;
                sum->slack += pivot->slack;
                work += (Work)parity->words * WORD_WORK;
            }
        }
    }
    budget_spend(parity->relaxation->budget, work);
}

typedef struct Found {
    double loss;
    int32_t size, sum;
} Found;

static int by_loss(const void *left, const void *right) {
    const Found *a = left;
    const Found *b = right;
    if (fabs(a->loss - b->loss) > AMOUNT_TOLERANCE) {
        return a->loss < b->loss ? -1 : 1;
    }
    return a->size != b->size ? compare64(a->size, b->size) : compare64(a->sum, b->sum);
}

static int32_t add_best_sums(Parity *parity) {
    Found *found = NEW_ARRAY(Found, parity->sum_count);
    int32_t count = 0;
    for (int32_t s = 0; s < parity->sum_count; s++) {
        const Sum *sum = &parity->sums[s];
        found[count] = (Found){sum->odd ? loss_of(parity, sum) : INFINITY, 0, s};
        if (found[count].loss < MOST_LOSS) {
            for (int32_t word = 0; word < parity->words; word++) {
                found[count].size += __builtin_popcountll(sum->bits[word]);
            }
            count++;
        }
    }
    qsort(found, (size_t)count, sizeof *found, by_loss);
    int32_t added = 0;
    for (int32_t i = 0; i < count && i < MOST_ADDED; i++) {
        added +=
            separate_offer(parity->relaxation, halved_row(parity, &parity->sums[found[i].sum]));
    }
    free(found);
    return added;
}

static int fullest_first(const void *left, const void *right) {
    const Haul *a = left;
    const Haul *b = right;
    if (a->amount != b->amount) {
        return a->amount > b->amount ? -1 : 1;
    }
    return a->tail != b->tail ? compare64(a->tail, b->tail) : compare64(a->head, b->head);
}

int32_t separate_parity(Relaxation *relaxation) {
    const Support *support = &relaxation->support;
    int32_t nodes = graph_node_count(relaxation->graph);
    if (nodes + support->count > MOST_EQUATIONS) {
        return 0;
    }
    Parity parity = {.relaxation = relaxation,
                     .graph = relaxation->graph,
                     .hauls = COPY_ARRAY(support->hauls, support->count),
                     .haul_count = support->count};
    qsort(parity.hauls, (size_t)parity.haul_count, sizeof(Haul), fullest_first);
    find_tight_sets(&parity);
    parity.sum_count = parity.set_count + nodes;
    write_equations(&parity);
    for (int32_t haul = 0; haul < parity.haul_count && !relaxation->budget->ended; haul++) {
        eliminate(&parity, haul);
    }
    int32_t added = add_best_sums(&parity);
    free(parity.hauls);
    free(parity.sets);
    free(parity.sums);
    free(parity.storage);
    return added;
}

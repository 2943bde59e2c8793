/* Keeps the proofs about left-out loads, and counts how few loads can satisfy them. */
#include "haulplan/solve/loads_bound.h"

#include <math.h>
#include <stdlib.h>

enum { WORTH_BITS = 30 };

static void append(LoadsProofs *proofs, Shortfall shortfall) {
    RESERVE(proofs->shortfalls, proofs->shortfall_capacity, proofs->shortfall_count + 1);
    proofs->shortfalls[proofs->shortfall_count++] = shortfall;
}

void loads_proofs_add_shortfall(LoadsProofs *proofs, const Problem *problem, const double *worth,
                                double missed) {
    double greatest = 0;
    for (ClassId c = 0; c < problem->class_count; c++) {
        greatest = fmax(greatest, worth[c]);
    }
    if (missed <= 0 || greatest == 0) {
        return;
    }
    /* Scaling by a power of two is exact. */
    int shift = WORTH_BITS - 1 - ilogb(greatest);
    Shortfall shortfall = {NEW_ARRAY(int32_t, problem->class_count),
                           (int64_t)ceil(ldexp(missed, shift))};
    for (ClassId c = 0; c < problem->class_count; c++) {
        shortfall.worth[c] = (int32_t)ceil(ldexp(fmax(worth[c], 0), shift));
    }
    append(proofs, shortfall);
}

/* Of two ceilings, the one that is lower where they first differ says more, or else the longer. */
void loads_proofs_add_ceiling(LoadsProofs *proofs, const int32_t *served, int32_t ranks) {
    int32_t rank = 0;
    while (rank < min32(ranks, proofs->ceiling_ranks) && served[rank] == proofs->ceiling[rank]) {
        rank++;
    }
    if (rank < ranks && (rank == proofs->ceiling_ranks || served[rank] < proofs->ceiling[rank])) {
        free(proofs->ceiling);
        proofs->ceiling = COPY_ARRAY(served, ranks);
        proofs->ceiling_ranks = ranks;
    }
}

void loads_proofs_adopt(LoadsProofs *proofs, const LoadsProofs *other, const Problem *problem) {
    for (int32_t i = 0; i < other->shortfall_count; i++) {
        const Shortfall *theirs = &other->shortfalls[i];
        append(proofs,
               (Shortfall){COPY_ARRAY(theirs->worth, problem->class_count), theirs->missed});
    }
    loads_proofs_add_ceiling(proofs, other->ceiling, other->ceiling_ranks);
}

void loads_proofs_free(LoadsProofs *proofs) {
    for (int32_t i = 0; i < proofs->shortfall_count; i++) {
        free(proofs->shortfalls[i].worth);
    }
    free(proofs->shortfalls);
    free(proofs->ceiling);
    *proofs = (LoadsProofs){0};
}

int32_t lowest_priority_rank(const Problem *problem) {
    int32_t lowest = NONE;
    for (ClassId c = 0; c < problem->class_count; c++) {
        const LoadClass *load = &problem->classes[c];
        lowest = class_has_carrier(load) ? lowest : max32(lowest, load->rank);
    }
    return lowest;
}

/* How many loads of a rank the plans in question leave unserved. */
typedef struct UnservedRange {
    int32_t least, most;
} UnservedRange;

/* By rank. The caller frees the array. */
static UnservedRange *unserved_ranges(const LoadsProofs *proofs, const Problem *problem,
                                      const int32_t *served) {
    UnservedRange *ranges = NEW_ARRAY(UnservedRange, problem->rank_count);
    int32_t lowest = lowest_priority_rank(problem);
    for (ClassId c = 0; c < problem->class_count; c++) {
        const LoadClass *load = &problem->classes[c];
        ranges[load->rank].most += class_has_carrier(load) ? 0 : load->count;
    }
    /* A plan that falls short of the ceiling in one rank may pass it in the later ones. */
    bool at_ceiling = true;
    for (int32_t rank = 0; rank <= lowest; rank++) {
        at_ceiling &= rank < proofs->ceiling_ranks;
        if (at_ceiling) {
            ranges[rank].least = max32(ranges[rank].most - proofs->ceiling[rank], 0);
            at_ceiling = served[rank] == proofs->ceiling[rank];
        }
        ranges[rank].most -= rank < lowest ? served[rank] : 0;
    }
    return ranges;
}

/* The loads of one class. */
typedef struct WorthyLoads {
    int32_t worth, count, rank;
} WorthyLoads;

static int compare_worthiest_first(const void *left, const void *right) {
    return compare64(((const WorthyLoads *)right)->worth, ((const WorthyLoads *)left)->worth);
}

/* How many loads a shortfall costs beyond the least of each rank. They are fewest when the
 * worthiest go first. */
static int32_t further_unserved(const Shortfall *shortfall, const Problem *problem,
                                const UnservedRange *ranges) {
    WorthyLoads *loads = NEW_ARRAY(WorthyLoads, problem->class_count);
    int32_t count = 0;
    int64_t owed = shortfall->missed;
    for (ClassId c = 0; c < problem->class_count; c++) {
        const LoadClass *load = &problem->classes[c];
        if (class_has_carrier(load)) {
            owed -= (int64_t)shortfall->worth[c] * load->count;
        } else if (shortfall->worth[c] > 0) {
            loads[count++] = (WorthyLoads){shortfall->worth[c], load->count, load->rank};
        }
    }
    qsort(loads, (size_t)count, sizeof *loads, compare_worthiest_first);
    int32_t *taken = NEW_ARRAY(int32_t, problem->rank_count);
    for (WorthyLoads *lot = loads; lot < loads + count; lot++) {
        int32_t forced = min32(lot->count, ranges[lot->rank].least - taken[lot->rank]);
        taken[lot->rank] += forced;
        lot->count -= forced;
        owed -= (int64_t)forced * lot->worth;
    }
    int32_t further = 0;
    for (const WorthyLoads *lot = loads; lot < loads + count && owed > 0; lot++) {
        int32_t allowed = min32(lot->count, ranges[lot->rank].most - taken[lot->rank]);
        int32_t needed = (int32_t)min64((owed + lot->worth - 1) / lot->worth, allowed);
        taken[lot->rank] += needed;
        further += needed;
        owed -= (int64_t)needed * lot->worth;
    }
    free(taken);
    free(loads);
    return further;
}

int32_t loads_bound(const LoadsProofs *proofs, const Problem *problem, const int32_t *served) {
    UnservedRange *ranges = unserved_ranges(proofs, problem, served);
    int32_t unserved = 0;
    for (int32_t i = 0; i < proofs->shortfall_count; i++) {
        unserved = max32(unserved, further_unserved(&proofs->shortfalls[i], problem, ranges));
    }
    for (int32_t rank = 0; rank < problem->rank_count; rank++) {
        unserved += ranges[rank].least;
    }
    free(ranges);
    return problem->load_count - unserved;
}

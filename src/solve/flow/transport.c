/* The rounds of pricing, and the scan of a dense row. */
#include "solve/flow/transport.h"

#include "haulplan/model/network.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

enum { QUOTE_WORK = 30 };

/* A round's pivots for each node. Pivoting on to the optimum of the arcs at hand would take more in
 * all, since the next round's arcs undo much of it. */
#define PIVOTS_PER_NODE 0.5

enum { LEAST_PIVOTS = 16, MOST_ARCS_PER_NODE = 10 };

/* False if the budget ended first. */
static bool add_offers(Simplex *simplex, const Pricer *pricer, Budget *budget) {
    const Weight *potentials = simplex_potentials(simplex);
    const Weight *head_potentials = potentials + pricer->tail_count;
    if (pricer->begin_round) {
        pricer->begin_round(pricer->context, head_potentials);
    }
    for (int32_t tail = 0; tail < pricer->tail_count; tail++) {
        Quote quote = {.potentials = head_potentials, .limit = -potentials[tail]};
        pricer->quote(pricer->context, tail, &quote);
        if (!budget_spend(budget, quote.work + QUOTE_WORK)) {
            return false;
        }
        for (int32_t i = 0; i < quote.offer_count; i++) {
            Offer offer = quote.offers[i];
            simplex_add_arc(simplex, tail, pricer->tail_count + offer.head, offer.cost, UNCAPPED);
        }
    }
    return true;
}

bool transport_solve(Simplex *simplex, const Pricer *pricer, Budget *budget) {
    int64_t nodes = simplex_node_count(simplex);
    int64_t pivots = LEAST_PIVOTS + (int64_t)(PIVOTS_PER_NODE * (double)nodes);
    for (;;) {
        bool settled = simplex_run(simplex, pivots, budget);
        if (budget->ended) {
            return false;
        }
        if (simplex_arc_count(simplex) - pricer->first_arc > MOST_ARCS_PER_NODE * nodes) {
            simplex_prune(simplex, pricer->first_arc);
        }
        int32_t known = simplex_arc_count(simplex);
        if (!add_offers(simplex, pricer, budget)) {
            return false;
        }
        if (settled && simplex_arc_count(simplex) == known) {
            return true;
        }
    }
}

/* Lane i holds the best so far of the heads that leave the remainder i when divided by the lanes.
 */
typedef struct Lanes {
    Weight least[MOST_OFFERS];
    int64_t head[MOST_OFFERS];
} Lanes;

static Lanes empty_lanes(Weight limit) {
    return (Lanes){{limit, limit, limit, limit}, {NONE, NONE, NONE, NONE}};
}

static void finish_row(const Weight *costs, int32_t from, int32_t head_count, Lanes *lanes,
                       Quote *quote) {
    for (int32_t head = from; head < head_count; head++) {
        Weight value = costs[head] - quote->potentials[head];
        if (value < lanes->least[head % MOST_OFFERS]) {
            lanes->least[head % MOST_OFFERS] = value;
            lanes->head[head % MOST_OFFERS] = head;
        }
    }
    for (int lane = 0; lane < MOST_OFFERS; lane++) {
        int32_t head = (int32_t)lanes->head[lane];
        if (head != NONE) {
            quote->offers[quote->offer_count++] = (Offer){head, costs[head]};
        }
    }
    quote->work += head_count / 2;
}

void quote_row_portably(const Weight *costs, int32_t head_count, Quote *quote) {
    Lanes lanes = empty_lanes(quote->limit);
    finish_row(costs, 0, head_count, &lanes, quote);
}

#ifdef __x86_64__
__attribute__((target("avx2"))) static void quote_row_avx2(const Weight *costs, int32_t head_count,
                                                           Quote *quote) {
    __m256i least = _mm256_set1_epi64x(quote->limit);
    __m256i best = _mm256_set1_epi64x(NONE);
    __m256i heads = _mm256_setr_epi64x(0, 1, 2, 3);
    int32_t head = 0;
    for (; head + MOST_OFFERS <= head_count; head += MOST_OFFERS) {
        __m256i value =
            _mm256_sub_epi64(_mm256_loadu_si256((const __m256i *)(costs + head)),
                             _mm256_loadu_si256((const __m256i *)(quote->potentials + head)));
        __m256i lower = _mm256_cmpgt_epi64(least, value);
        least = _mm256_blendv_epi8(least, value, lower);
        best = _mm256_blendv_epi8(best, heads, lower);
        heads = _mm256_add_epi64(heads, _mm256_set1_epi64x(MOST_OFFERS));
    }
    Lanes lanes;
    _mm256_storeu_si256((__m256i *)lanes.least, least);
    _mm256_storeu_si256((__m256i *)lanes.head, best);
    _mm256_zeroupper();
    finish_row(costs, head, head_count, &lanes, quote);
}
#endif

void quote_row(const Weight *costs, int32_t head_count, Quote *quote) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) {
        quote_row_avx2(costs, head_count, quote);
        return;
    }
#endif
    quote_row_portably(costs, head_count, quote);
}

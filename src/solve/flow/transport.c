/* The rounds of pricing, and the scan of a dense row. */
#include "solve/flow/transport.h"

#include "haulplan/model/network.h"
#include "solve/flow/tuning.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

enum { TAIL_PRICING_WORK = 30 };

/* False if the budget ended first. */
static bool add_priced_arcs(Simplex *simplex, const TransportPricer *pricer, Budget *budget) {
    const Weight *potentials = simplex_potentials(simplex);
    const Weight *head_potentials = potentials + pricer->tail_count;
    if (pricer->begin_round) {
        pricer->begin_round(pricer->context, head_potentials);
    }
    for (int32_t tail = 0; tail < pricer->tail_count; tail++) {
        TailPricing priced = {.potentials = head_potentials, .limit = -potentials[tail]};
        pricer->price(pricer->context, tail, &priced);
        if (!budget_spend(budget, priced.work + TAIL_PRICING_WORK)) {
            return false;
        }
        for (int32_t i = 0; i < priced.arc_count; i++) {
            PricedArc arc = priced.arcs[i];
            simplex_add_arc(simplex, tail, pricer->tail_count + arc.head, arc.cost, UNCAPPED);
        }
    }
    return true;
}

bool transport_solve(Simplex *simplex, const TransportPricer *pricer, Budget *budget) {
    int64_t nodes = simplex_node_count(simplex);
    int64_t pivots = ROUND_LEAST_PIVOTS + (int64_t)(ROUND_PIVOTS_PER_NODE * (double)nodes);
    for (;;) {
        bool settled = simplex_run(simplex, pivots, budget);
        if (budget->ended) {
            return false;
        }
        if (simplex_arc_count(simplex) - pricer->first_arc > PRUNE_ARCS_PER_NODE * nodes) {
            simplex_prune(simplex, pricer->first_arc);
        }
        int32_t known = simplex_arc_count(simplex);
        if (!add_priced_arcs(simplex, pricer, budget)) {
            return false;
        }
        if (settled && simplex_arc_count(simplex) == known) {
            return true;
        }
    }
}

/* Slot i holds the best so far of the heads whose number is i modulo the slots. */
typedef struct VectorMinima {
    Weight least[PRICED_PER_TAIL];
    int64_t head[PRICED_PER_TAIL];
} VectorMinima;

static VectorMinima empty_minima(Weight limit) {
    return (VectorMinima){{limit, limit, limit, limit}, {NONE, NONE, NONE, NONE}};
}

static void finish_row(const Weight *costs, int32_t from, int32_t head_count, VectorMinima *minima,
                       TailPricing *priced) {
    for (int32_t head = from; head < head_count; head++) {
        Weight value = costs[head] - priced->potentials[head];
        if (value < minima->least[head % PRICED_PER_TAIL]) {
            minima->least[head % PRICED_PER_TAIL] = value;
            minima->head[head % PRICED_PER_TAIL] = head;
        }
    }
    for (int slot = 0; slot < PRICED_PER_TAIL; slot++) {
        int32_t head = (int32_t)minima->head[slot];
        if (head != NONE) {
            priced->arcs[priced->arc_count++] = (PricedArc){head, costs[head]};
        }
    }
    priced->work += head_count / 2;
}

void price_row_portably(const Weight *costs, int32_t head_count, TailPricing *priced) {
    VectorMinima minima = empty_minima(priced->limit);
    finish_row(costs, 0, head_count, &minima, priced);
}

#ifdef __x86_64__
__attribute__((target("avx2"))) static void price_row_avx2(const Weight *costs, int32_t head_count,
                                                           TailPricing *priced) {
    __m256i least = _mm256_set1_epi64x(priced->limit);
    __m256i best = _mm256_set1_epi64x(NONE);
    __m256i heads = _mm256_setr_epi64x(0, 1, 2, 3);
    int32_t head = 0;
    for (; head + PRICED_PER_TAIL <= head_count; head += PRICED_PER_TAIL) {
        __m256i value =
            _mm256_sub_epi64(_mm256_loadu_si256((const __m256i *)(costs + head)),
                             _mm256_loadu_si256((const __m256i *)(priced->potentials + head)));
        __m256i lower = _mm256_cmpgt_epi64(least, value);
        least = _mm256_blendv_epi8(least, value, lower);
        best = _mm256_blendv_epi8(best, heads, lower);
        heads = _mm256_add_epi64(heads, _mm256_set1_epi64x(PRICED_PER_TAIL));
    }
    VectorMinima minima;
    _mm256_storeu_si256((__m256i *)minima.least, least);
    _mm256_storeu_si256((__m256i *)minima.head, best);
    _mm256_zeroupper();
    finish_row(costs, head, head_count, &minima, priced);
}
#endif

void price_row(const Weight *costs, int32_t head_count, TailPricing *priced) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) {
        price_row_avx2(costs, head_count, priced);
        return;
    }
#endif
    price_row_portably(costs, head_count, priced);
}

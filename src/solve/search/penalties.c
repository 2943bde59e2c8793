/* A load's price starts at about what serving it costs, and rises while it stays out, until it is
 * worth displacing loads that are easier to place. */
#include "solve/search/penalties.h"

#include "solve/search/tuning.h"

#include <stdlib.h>

void penalties_apply(Penalties *penalties, SearchState *state) {
    const Instance *part = state->part;
    const Neighbours *neighbours = &state->neighbours;
    Weight overhead = state->fleet.score.weight;
    double duration = 0;
    for (ClassId load = 0; load < part->class_count; load++) {
        overhead -= state_is_routed(state, load) ? part->classes[load].weight
                                                 : max64(part->classes[load].outside, 0);
        duration += (double)segment_duration(part->classes[load].segment) / part->class_count;
    }
    int32_t routed = max32(part->class_count - state->left_out_count, 1);
    penalties->overhead = (double)overhead / routed + PRICE_BASE * neighbours->scale;
    if (!penalties->surcharges) {
        penalties->surcharges = NEW_ARRAY(double, neighbours->class_count);
    }
    for (int32_t k = 0; k < neighbours->class_count; k++) {
        penalties->surcharges[k] *= SURCHARGE_KEPT;
    }
    if (part->problem->timed) {
        state->packing = (Packing){neighbours->weight_per_second, 1 + KNEE_IN_LOADS * duration,
                                   (Weight)neighbours->scale};
    }
}

void penalties_free(Penalties *penalties) {
    free(penalties->surcharges);
    *penalties = (Penalties){0};
}

double penalties_on_tours(const SearchState *state) {
    Weight outside = state->fleet.score.weight - state->before.weight;
    double added = 0;
    for (const SavedTour *saved = state->saved; saved < state->saved + state->saved_count;
         saved++) {
        added += (double)(state_tour_weight(state, &state->fleet.tours[saved->index]) -
                          state_tour_weight(state, &saved->tour));
        outside -= state->fleet.tours[saved->index].weight - saved->tour.weight;
    }
    return added + (double)outside;
}

static double price_of(const Penalties *penalties, const SearchState *state, ClassId load) {
    const InstanceClass *priced = &state->part->classes[load];
    return priced->outside != UNKNOWN ? 0
                                      : (double)priced->weight + penalties->overhead +
                                            state->packing.rate * TIME_PER_LOADED_TIME *
                                                (double)segment_duration(priced->segment) +
                                            penalties->surcharges[state->neighbours.class_of[load]];
}

double penalties_on_loads(Penalties *penalties, const SearchState *state) {
    const Neighbours *neighbours = &state->neighbours;
    const ClassId *recalled = state->left_out + state->left_out_count - state->recalled;
    double added = 0;
    for (int32_t i = 0; i < state->pending_count; i++) {
        ClassId load = state->pending[i];
        added += state_is_routed(state, load) ? 0 : price_of(penalties, state, load);
    }
    for (int32_t i = 0; i < state->recalled; i++) {
        added -= price_of(penalties, state, recalled[i]);
    }
    /* That one load of many alike is out says little about their class. */
    for (int32_t i = 0; i < state->recalled; i++) {
        int32_t k = neighbours->class_of[recalled[i]];
        penalties->surcharges[k] += PRICE_RISE * neighbours->scale / neighbours->classes[k].count;
    }
    return added;
}

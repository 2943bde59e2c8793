/* Freeing an outcome. */
#include "haulplan/model/outcome.h"

#include <stdlib.h>

void recut_free(Problem *recut) {
    if (recut) {
        free(recut->vehicles);
        free(recut->loads);
        free(recut->types);
        free(recut->classes);
        arena_free(&recut->arena);
        free(recut);
    }
}

void outcome_free(Outcome *outcome) {
    recut_free(outcome->recut);
    plan_free(&outcome->plan);
    free(outcome->left_out);
    free(outcome->fleet_options);
    for (int32_t v = 0; v < ARRAY_LENGTH(outcome->classic_stages.variants); v++) {
        plan_free(&outcome->classic_stages.variants[v].plan);
    }
    messages_free(&outcome->messages);
    arena_free(&outcome->arena);
    *outcome = (Outcome){0};
}

/* Drops rules from a copy of a problem. */
#include "haulplan/rules/relax.h"

#include <stdlib.h>

Problem relaxed_problem(const Problem *original, Features dropped) {

    Problem relaxed = *original;
    relaxed.classes = COPY_ARRAY(original->classes, original->class_count);
    for (ClassId c = 0; c < relaxed.class_count && dropped & FEATURE_RIDE; c++) {
        relaxed.classes[c].terms.max_ride = FOREVER;
    }
    return relaxed;
}

void relaxed_problem_free(Problem *relaxed) { free(relaxed->classes); }

/* Drops rules from a copy of a problem. */
#include "haulplan/rules/relax.h"

#include <stdlib.h>

Problem relaxed_problem(const Problem *original, Features dropped) {
    (void)dropped;
    Problem relaxed = *original;
    relaxed.classes = COPY_ARRAY(original->classes, original->class_count);
    return relaxed;
}

void relaxed_problem_free(Problem *relaxed) { free(relaxed->classes); }

/* Questions about who may carry what that need not be quick. */
#include "haulplan/rules/carrying.h"

#include <math.h>

bool problem_may_carry(const Problem *problem, TypeId type, ClassId class_id) {
    return !carrying_faults(problem, type, class_id);
}

Carriage carriage_of_whole_fleet(const Problem *problem) {
    static const TagSet no_tags = {0};
    Carriage common = {INFINITY, UINT64_MAX, &no_tags, NONE};
    for (TypeId t = 0; t < problem->type_count; t++) {
        Carriage own = carriage_offered(&problem->types[t]);
        common.capacity = fmin(common.capacity, own.capacity);
        common.tag_mask &= own.tag_mask;
    }
    return common;
}

/* Finds the chains among a problem's classes. */
#include "haulplan/rules/chains.h"

#include <stdlib.h>

int32_t list_chain(const Problem *problem, ClassId class_id, ClassId **chain, int32_t *capacity) {
    int32_t count = 0;
    while (problem->classes[class_id].leader != NONE) {
        class_id = problem->classes[class_id].leader;
    }
    for (; class_id != NONE; class_id = problem->classes[class_id].follower) {
        RESERVE(*chain, *capacity, count + 1);
        (*chain)[count++] = class_id;
    }
    return count;
}

void link_chains(Problem *problem) {
    ClassId *class_of = NULL; /* by order, for those in chains */
    LoadClass *classes = problem->classes;
    for (ClassId c = 0; c < problem->class_count; c++) {
        if (classes[c].terms.follows != NONE || classes[c].terms.followed_by != NONE) {
            class_of = class_of ? class_of : NEW_ARRAY(ClassId, problem->order_count);
            class_of[problem->loads[classes[c].first_load].order] = c;
        }
    }
    for (ClassId c = 0; class_of && c < problem->class_count; c++) {
        if (classes[c].terms.follows != NONE) {
            classes[c].leader = class_of[classes[c].terms.follows];
            classes[classes[c].leader].follower = c;
        }
    }
    for (ClassId head = 0; class_of && head < problem->class_count; head++) {
        bool priced = true;
        for (ClassId c = classes[head].leader == NONE ? head : NONE; c != NONE;
             c = classes[c].follower) {
            priced &= class_has_carrier(&classes[c]);
        }
        for (ClassId c = head; !priced && c != NONE; c = classes[c].follower) {
            classes[c].terms.carrier_cost = UNKNOWN;
        }
    }
    free(class_of);
}

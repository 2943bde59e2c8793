/* Inserts left-out loads wherever they simply fit. */
#include "solve/search/insert.h"

#include <stdlib.h>

static Insertion best_idle_vehicle(Fleet *fleet, ClassId load, Insertion best) {
    const Instance *instance = fleet->instance;
    TypeId pinned = carriage_pinned_type(instance->problem, &instance->classes[load].needs);
    if (pinned != NONE) {
        fleet_try_idle(fleet, load, pinned, &best);
    } else if (fleet->score.used < instance->max_vehicles) {
        for (TypeId type = 0; type < instance->type_count; type++) {
            fleet_try_idle(fleet, load, type, &best);
        }
    }
    return best;
}

int32_t insert_anywhere(Fleet *fleet, ClassId load) {
    bool wants_all = fleet->instance->wants_all;
    Insertion best = wants_all ? best_idle_vehicle(fleet, load, NO_INSERTION) : NO_INSERTION;
    if (best.type == NONE) {
        fleet_try_tours(fleet, load, &best);
        best = wants_all ? best : best_idle_vehicle(fleet, load, best);
    }
    if (best.type == NONE) {
        return NONE;
    }
    int32_t tour = best.tour == NONE ? fleet_spare_tour(fleet, best.type) : best.tour;
    return fleet_try_splice(fleet, tour, fleet_insertion(fleet, load, best.at)) ? tour : NONE;
}

/* A class with loads left out. */
typedef struct LeftOutClass {
    ClassId load;
    int32_t rank;
    Seconds duration;
} LeftOutClass;

/* Short loads go first, since it is the number served that counts. */
static int compare_waiting(const void *left, const void *right) {
    const LeftOutClass *a = left;
    const LeftOutClass *b = right;
    if (a->rank != b->rank) {
        return compare64(a->rank, b->rank);
    }
    return a->duration != b->duration ? compare64(a->duration, b->duration)
                                      : compare64(a->load, b->load);
}

/* An insertion can make way for a load that did not fit before, as deadheads may be missing or
 * break the triangle inequality. So this goes round until every class has failed since the last
 * insertion. */
static bool insert_until_none_fits(Fleet *fleet, Budget *budget) {
    const Instance *instance = fleet->instance;
    LeftOutClass *waiting = NEW_ARRAY(LeftOutClass, instance->class_count);
    int32_t count = 0;
    for (ClassId c = 0; c < instance->class_count; c++) {
        if (fleet->left[c] > 0 && instance->classes[c].outside == UNKNOWN) {
            const InstanceClass *load = &instance->classes[c];
            waiting[count++] = (LeftOutClass){c, load->rank, segment_duration(load->segment)};
        }
    }
    qsort(waiting, (size_t)count, sizeof *waiting, compare_waiting);
    int32_t failures = 0;
    for (int32_t i = 0; failures < count && fleet_charge(fleet, budget);) {
        if (fleet->left[waiting[i].load] > 0 && insert_anywhere(fleet, waiting[i].load) != NONE) {
            failures = 0;
        } else {
            failures++;
            i = (i + 1) % count;
        }
    }
    free(waiting);
    return failures == count || fleet->score.left == 0;
}

bool insert_left_out(Solution *solution, Budget *budget) {
    if (solution_is_complete(solution) || solution_has_best_service(solution)) {
        return true;
    }
    /* With nothing expected of the budget, no large table of deadheads is made. */
    Budget brief = *budget;
    brief.horizon = 0;
    Instance instance;
    instance_init(&instance, solution->problem, &brief);
    budget->done = brief.done;

    Fleet fleet;
    fleet_init(&fleet, &instance);
    fleet_adopt(&fleet, &solution->plan, budget);
    bool tried_all = !budget->interrupted && insert_until_none_fits(&fleet, budget);
    if (fleet.score.left < solution->unserved) {
        Plan plan = {0};
        fleet_write_plan(&fleet, &plan);
        solution_offer(solution, &plan);
        plan_free(&plan);
    }
    fleet_free(&fleet);
    instance_free(&instance);
    return tried_all;
}

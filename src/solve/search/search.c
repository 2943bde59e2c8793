/* Runs a cooling over a whole plan: builds it, then anneals it as one part or part by part. */
#include "solve/search/search.h"

#include "solve/search/anneal.h"
#include "solve/search/builder.h"
#include "solve/search/part.h"
#include "solve/search/schedule.h"

#include <stdlib.h>

enum {
    BUILDING_DIVISOR = 6, /* the first plan may take this fraction of the work */
    FRUITLESS_COOLINGS = 6,
};

typedef enum Phase { PHASE_BUILD, PHASE_REBUILD, PHASE_NEXT_PART, PHASE_ANNEAL, PHASE_OVER } Phase;

struct Search {
    const Instance *instance;
    Random random;
    Fleet fleet; /* the whole plan; the part in hand is written back only now and then */
    Plan best;
    Standing best_standing;
    bool improved; /* the best, in this cooling */
    Work fruitless;

    Phase phase;
    Schedule schedule;
    Builder *builder;
    Part part;
    Annealer annealer;
    int64_t written_count; /* Annealer.best_count when its best was last written back */
    Plan list;             /* the part's tours, or while building the plan that was begun with */
};

Search *search_create(const Instance *instance, uint64_t seed) {
    Search *search = NEW_ARRAY(Search, 1);
    *search = (Search){.instance = instance, .random = {random_mix(seed)}};
    fleet_init(&search->fleet, instance);
    standing_copy(&search->best_standing, &search->fleet.standing, instance);
    search_begin(search, HEAT_FRESH, 0);
    return search;
}

void search_free(Search *search) {
    if (!search) {
        return;
    }
    builder_free(search->builder);
    annealer_free(&search->annealer);
    part_free(&search->part);
    fleet_free(&search->fleet);
    plan_free(&search->best);
    plan_free(&search->list);
    free(search->best_standing.left_by_rank);
    free(search);
}

const Plan *search_best(Search *search) {
    Fleet *fleet = &search->fleet;
    if (search->phase == PHASE_ANNEAL && search->written_count != search->annealer.best_count) {
        part_write(&search->part, fleet, &search->annealer.best.list);
        search->written_count = search->annealer.best_count;
    }
    if (standing_compare(&fleet->standing, &search->best_standing, search->instance) < 0) {
        fleet_write_plan(fleet, &search->best);
        standing_copy(&search->best_standing, &fleet->standing, search->instance);
        search->improved = true;
        search->fruitless = 0;
    }
    return &search->best;
}

/* Leaves the fleet with the best of what was under way. */
static void start_afresh(Search *search) {
    search_best(search);
    builder_free(search->builder);
    search->builder = NULL;
    search->phase = PHASE_BUILD;
}

void search_adopt(Search *search, const Plan *plan, Budget *budget) {
    start_afresh(search);
    fleet_adopt(&search->fleet, plan, budget);
    fleet_charge(&search->fleet, budget);
}

void search_begin(Search *search, Heat heat, Work length) {
    start_afresh(search);
    search->schedule = schedule_begin(search->instance, heat, length);
    search->improved = false;
}

bool search_has_stalled(const Search *search) {
    return search->fruitless >= FRUITLESS_COOLINGS * schedule_longest(search->instance);
}

/* Priorities count only if a first try without them leaves loads out. */
static void build(Search *search, Budget *budget) {
    Fleet *fleet = &search->fleet;
    bool may_retry = search->phase == PHASE_BUILD && search->instance->rank_count > 1;
    if (!search->builder) {
        Work length =
            search->schedule.length > 0 ? search->schedule.length : budget_expected(budget);
        search->builder = builder_create(fleet, random_next(&search->random),
                                         length / BUILDING_DIVISOR, search->phase == PHASE_REBUILD);
        if (may_retry) {
            fleet_write_plan(fleet, &search->list);
        }
    }
    if (!builder_run(search->builder, budget)) {
        return;
    }
    start_afresh(search);
    search->phase = PHASE_NEXT_PART;
    if (may_retry && fleet->standing.left > 0) {
        fleet_adopt(fleet, &search->list, budget);
        search->phase = PHASE_REBUILD;
    }
}

static void take_next_part(Search *search) {
    Part *part = &search->part;
    Step step = schedule_next(&search->schedule, &search->fleet, part->is_all);
    if (step.size > 0 || !part->is_all) {
        annealer_free(&search->annealer);
    }
    if (step.size > 0) {
        part_take_some(part, &search->fleet, step.size, &search->random);
    } else {
        part_take_all(part, &search->fleet);
    }
    if (part->instance.job_count == 0) {
        return;
    }
    if (!search->annealer.board.part) {
        annealer_init(&search->annealer, &part->instance, random_next(&search->random));
    }
    part_read(part, &search->fleet, &search->list);
    annealer_begin(&search->annealer, &search->list, step.cooling);
    search->written_count = search->annealer.best_count;
    search->phase = PHASE_ANNEAL;
}

static void anneal(Search *search, Budget *budget) {
    Annealer *annealer = &search->annealer;
    annealer_run(annealer, budget);
    if (annealer->done < annealer->cooling.length) {
        return;
    }
    part_write(&search->part, &search->fleet, &annealer->best.list);
    search->phase = PHASE_NEXT_PART;
}

static void end_cooling(Search *search) {
    search_best(search);
    search->fruitless += search->improved ? 0 : search->schedule.done;
    search->phase = PHASE_OVER;
}

bool search_run(Search *search, Budget *budget) {
    while (search->phase != PHASE_OVER) {
        if (search->phase == PHASE_NEXT_PART && search->schedule.done >= search->schedule.length) {
            end_cooling(search);
            break;
        }
        if (!budget_spend(budget, 0)) {
            return false;
        }
        Work before = budget->done;
        if (search->phase == PHASE_BUILD || search->phase == PHASE_REBUILD) {
            build(search, budget);
        } else if (search->phase == PHASE_NEXT_PART) {
            take_next_part(search);
        } else {
            anneal(search, budget);
        }
        fleet_charge(&search->fleet, budget);
        search->schedule.done += budget->done - before;
    }
    return true;
}

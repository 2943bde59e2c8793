/* Runs the searches side by side, and holds their meetings. */
#include "solve/columns/crew.h"

#include "haulplan/base/random.h"

#include <pthread.h>
#include <stdlib.h>

/* Slices are short at first, so that a solve that is soon proven does not wait for a long one. */
#define SHORTEST_SLICE WORK_PER_MS
#define LONGEST_SLICE (150 * WORK_PER_MS)
enum { SLICES_IN_WORK_DONE = 6, SLICE_WORK_PER_LOAD = 3000, OFFER_WORK_PER_LOAD = 60 };

/* A helper's slice is this much of the calling thread's, which should rarely have to wait. */
#define HELPER_PACE 0.9

#define HELPER_COOLING_SHARE 0.5 /* of the work still expected */
enum { SHORTEST_COOLINGS_IN_HORIZON = 12 };

/* Each search holds a whole plan, so a huge batch gets fewer threads. */
enum { MOST_LOADS_IN_ALL_SEARCHES = 2000000 };

typedef struct Helper {
    const Crew *crew;
    Search *search;
    Budget slice;
    int32_t coolings; /* begun so far */
    bool cooling;     /* one is under way */
    bool running;
    pthread_t thread;
} Helper;

struct Crew {
    Solution *solution;
    Budget *budget;
    Search *search; /* the calling thread's */
    Work due;       /* the next meeting, on the budget's count */
    Helper *helpers;
    int32_t helper_count;

    /* What helpers may read; it changes only at meetings. */
    const Plan *draft;
    Plan best;
    Budget outlook;
};

Work cooling_length(const Budget *budget, double share) {
    Work length = max64((Work)(share * (double)budget_expected(budget)),
                        budget->horizon / SHORTEST_COOLINGS_IN_HORIZON);
    return min64(length, max64(budget->limit - budget->done, 0));
}

static void begin_cooling(Helper *helper) {
    const Crew *crew = helper->crew;
    bool first = helper->coolings++ == 0;
    search_adopt(helper->search, first ? crew->draft : &crew->best, &helper->slice);
    search_begin(
        helper->search, first ? HEAT_FRESH : HEAT_REWORK,
        (Work)(HELPER_PACE * (double)cooling_length(&crew->outlook, HELPER_COOLING_SHARE)));
}

/* A cooling that ends also ends the slice, so that the next begins from the best of all threads. */
static void *run_slice(void *argument) {
    Helper *helper = argument;
    if (!helper->cooling) {
        begin_cooling(helper);
    }
    helper->cooling = !search_run(helper->search, &helper->slice);
    return NULL;
}

static void offer(Crew *crew, Search *search) {
    const Plan *plan = search_best(search);
    solution_offer(crew->solution, plan);
    budget_spend(crew->budget, (Work)plan->stop_count * OFFER_WORK_PER_LOAD);
}

static void gather(Crew *crew) {
    for (int32_t i = 0; i < crew->helper_count; i++) {
        Helper *helper = &crew->helpers[i];
        if (helper->running) {
            pthread_join(helper->thread, NULL);
            helper->running = false;
        }
        offer(crew, helper->search);
    }
}

static void send_off(Crew *crew) {
    Work slice =
        min64(max64(crew->budget->done / SLICES_IN_WORK_DONE, SHORTEST_SLICE), LONGEST_SLICE) +
        (Work)crew->solution->problem->load_count * SLICE_WORK_PER_LOAD;
    crew->due = crew->budget->done + slice;
    crew->outlook = *crew->budget;
    plan_copy(&crew->best, &crew->solution->plan);
    for (int32_t i = 0; i < crew->helper_count; i++) {
        Helper *helper = &crew->helpers[i];
        helper->slice = budget_share(crew->budget, (Work)(HELPER_PACE * (double)slice));
        helper->running = pthread_create(&helper->thread, NULL, run_slice, helper) == 0;
        if (!helper->running) {
            run_slice(helper);
        }
    }
}

Crew *crew_create(const Instance *instance, Solution *solution, Budget *budget, const Plan *draft) {
    int32_t threads =
        min32(budget->control->threads, MOST_LOADS_IN_ALL_SEARCHES / instance->problem->load_count);
    Random seeds = {budget->control->seed};
    Crew *crew = NEW_ARRAY(Crew, 1);
    *crew = (Crew){.solution = solution,
                   .budget = budget,
                   .search = search_create(instance, random_next(&seeds)),
                   .helper_count = max32(threads - 1, 0),
                   .draft = draft};
    crew->helpers = NEW_ARRAY(Helper, crew->helper_count);
    for (int32_t i = 0; i < crew->helper_count; i++) {
        crew->helpers[i] =
            (Helper){.crew = crew, .search = search_create(instance, random_next(&seeds))};
    }
    send_off(crew);
    search_adopt(crew->search, draft, budget);
    return crew;
}

void crew_free(Crew *crew) {
    gather(crew);
    for (int32_t i = 0; i < crew->helper_count; i++) {
        search_free(crew->helpers[i].search);
    }
    search_free(crew->search);
    plan_free(&crew->best);
    free(crew->helpers);
    free(crew);
}

static bool is_open(Crew *crew) {
    return budget_spend(crew->budget, 0) && !solution_is_optimal(crew->solution);
}

bool crew_keep_pace(Crew *crew) {
    if (crew->budget->done >= crew->due && is_open(crew)) {
        gather(crew);
        if (is_open(crew)) {
            send_off(crew);
        }
    }
    return is_open(crew);
}

bool crew_search(Crew *crew, const Plan *start, Heat heat, Work length) {
    if (start) {
        search_adopt(crew->search, start, crew->budget);
    }
    search_begin(crew->search, heat, length);
    for (;;) {
        Budget share = budget_share(crew->budget, max64(crew->due - crew->budget->done, 1));
        bool cooled = search_run(crew->search, &share);
        budget_settle(crew->budget, &share);
        offer(crew, crew->search);
        bool open = crew_keep_pace(crew);
        if (cooled || !open) {
            return open;
        }
    }
}

bool crew_has_stalled(const Crew *crew) { return search_has_stalled(crew->search); }

/* Counts work against its limit, and looks at the clock and the callbacks now and then. */
#include "haulplan/solve/budget.h"

#include "haulplan/base/clock.h"

#include <math.h>

#define CHECK_INTERVAL (WORK_PER_MS / 2)

/* The share of the time limit that phases are planned for; the rest absorbs a slower machine. */
#define PLANNED_SHARE 0.85

static double elapsed_s(const Budget *budget) {
    const SolveControl *control = budget->control;
    return control->elapsed_s ? control->elapsed_s(control->context)
                              : clock_seconds() - budget->began_s;
}

Budget budget_begin(const SolveControl *control) {
    Budget budget = {.control = control,
                     .began_s = clock_seconds(),
                     .deadline_s = control->time_limit_s,
                     .limit = FOREVER};
    if (control->work_limit > 0) {
        budget.limit = min64(control->work_limit, FOREVER / WORK_PER_MS) * WORK_PER_MS;
        budget.horizon = budget.limit;
    } else {
        double planned = control->time_limit_s * PLANNED_SHARE * (double)WORK_PER_SECOND;
        budget.horizon = (Work)fmin(planned, (double)FOREVER);
    }
    return budget;
}

bool budget_check(Budget *budget) {
    const SolveControl *control = budget->control;
    if (!budget->ended) {
        budget->interrupted = elapsed_s(budget) >= budget->deadline_s ||
                              (control->cancelled && control->cancelled(control->context));
        budget->ended = budget->interrupted || budget->done >= budget->limit;
    }
    budget->next_check = budget->ended ? 0 : min64(budget->done + CHECK_INTERVAL, budget->limit);
    return !budget->ended;
}

void budget_extend(Budget *budget, double deadline_s, Work work) {
    budget->deadline_s = deadline_s;
    budget->limit = max64(budget->limit, budget->done + work);
    budget->ended = false;
    budget_check(budget);
}

double budget_seconds_left(const Budget *budget) {
    return fmax(budget->deadline_s - elapsed_s(budget), 0);
}

Budget budget_share(const Budget *parent, Work work) {
    Budget share = *parent;
    share.done = 0;
    share.limit = min64(work, max64(parent->limit - parent->done, 0));
    share.horizon = share.limit;
    share.next_check = 0;
    return share;
}

bool budget_settle(Budget *parent, const Budget *share) {
    parent->done += share->done;
    return budget_check(parent);
}

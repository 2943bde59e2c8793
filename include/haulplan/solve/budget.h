/* When a solve must stop, and how it reports progress.
 *
 * The clock may end a solve but never steer it: schedules, phase changes and stall tests count
 * work, so that a solve that ends before its time limit is repeatable. */
#ifndef HAULPLAN_SOLVE_BUDGET_H
#define HAULPLAN_SOLVE_BUDGET_H

#include "haulplan/model/units.h"

/* Counted effort. Solvers charge about one unit for a nanosecond of a current core. */
typedef int64_t Work;

#define WORK_PER_MS ((Work)1000 * 1000)
#define WORK_PER_SECOND (1000 * WORK_PER_MS)

typedef struct SolveProgress {
    const char *phase;  /* a string literal, such as "flow" or "search" */
    Weight best;        /* UNKNOWN until there is a plan */
    Weight lower_bound; /* of `best`, or of a complete plan while there is none */
    int32_t unassigned;
} SolveProgress;

typedef struct SolveControl {
    double time_limit_s;
    int64_t work_limit; /* in WORK_PER_MS, for each thread; 0: none */
    uint64_t seed;
    int32_t threads;

    /* Each callback may be NULL. The first two are called from any thread. */
    void *context;
    double (*elapsed_s)(void *context); /* against time_limit_s; default: since the solve began */
    bool (*cancelled)(void *context);
    void (*progress)(void *context, const SolveProgress *progress);
} SolveControl;

/* One thread's allowance. */
typedef struct Budget {
    const SolveControl *control;
    double began_s;    /* on clock_seconds() */
    double deadline_s; /* in elapsed seconds */
    Work done;         /* so far */
    Work limit;        /* at which it ends */
    Work horizon;      /* the work that the limits are expected to allow; for planning phases */
    Work next_check;   /* of the clock and the callbacks */
    bool ended;
    bool interrupted; /* ended by the clock or by cancellation, not by work */
} Budget;

Budget budget_begin(const SolveControl *control);

/* Looks at the limits now. True if the work may go on. */
bool budget_check(Budget *budget);

/* Charges work. True if the work may go on. Cheap enough for inner loops. */
static inline bool budget_spend(Budget *budget, Work work) {
    budget->done += work;
    return budget->done < budget->next_check || budget_check(budget);
}

/* What is left of the horizon. A fast machine reaches 0 before the time limit. */
static inline Work budget_expected(const Budget *budget) {
    return max64(budget->horizon - budget->done, 0);
}

/* Moves the deadline, and lets a budget that had ended go on for at least `work` more. */
void budget_extend(Budget *budget, double deadline_s, Work work);

/* Only for a library's own timeout. */
double budget_seconds_left(const Budget *budget);

/* An allowance of at most `work` out of the parent's, for one phase or another thread. */
Budget budget_share(const Budget *parent, Work work);
/* Charges the parent with what a share has used. True if the parent may go on. */
bool budget_settle(Budget *parent, const Budget *share);

#endif

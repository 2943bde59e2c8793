/* The figures that follow from a stored plan, worked out once for every format. */
#ifndef HAULPLAN_FORMATS_PLAN_FIGURES_H
#define HAULPLAN_FORMATS_PLAN_FIGURES_H

#include "haulplan/model/stored_plan.h"

/* Each is NAN where it is not known. A saving is negative if the baseline does better. */
typedef struct PlanFigures {
    double empty_share;
    const char *empty_share_basis; /* "km", "minutes", "cost" or NULL */
    double possible_saving;        /* the most that a better plan could save of the objective */
    double saving_cost, saving_cost_share; /* over a baseline that carries the same loads */
    double saving_minutes, saving_minutes_share;
    const char *caution, *columns_ignored; /* sentences, or NULL */
    bool priorities_apply;                 /* loads are left out, and some order has a priority */
} PlanFigures;

/* Ends with {0}. */
extern const Field plan_figure_fields[];

PlanFigures plan_figures(const StoredPlan *plan);

bool plan_minimises_time(const StoredPlan *plan);
bool plan_has_times(const StoredPlan *plan);
/* Whether its cost columns hold kilometres, as they do for a list of loads without prices. */
bool plan_counts_km(const StoredPlan *plan);

/* Of driving and handling: what the time objective counts. */
double working_minutes(const StoredBreakdown *sums);

/* The sum of two amounts of money, without the error of floating point. Either may be negative. */
double exact_sum(double a, double b);

/* Positioning, empty legs between loads and returns. */
double empty_running_cost(const StoredBreakdown *sums);

#endif

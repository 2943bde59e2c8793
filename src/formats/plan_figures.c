/* Shares and savings. */
#include "formats/plan_figures.h"

#include "haulplan/base/memory.h"
#include "haulplan/formats/plan_writers.h"
#include "haulplan/model/units.h"

#include <math.h>
#include <string.h>

const Field plan_figure_fields[] = {
    FIELD(PlanFigures, empty_share),
    FIELD(PlanFigures, empty_share_basis),
    FIELD(PlanFigures, possible_saving),
    FIELD(PlanFigures, saving_cost),
    FIELD(PlanFigures, saving_cost_share),
    FIELD(PlanFigures, saving_minutes),
    FIELD(PlanFigures, saving_minutes_share),
    FIELD(PlanFigures, caution),
    FIELD(PlanFigures, columns_ignored),
    FIELD(PlanFigures, priorities_apply),
    {0},
};

const char *plan_caution(const StoredPlan *plan) {
    static const struct {
        const char *status, *caution;
    } cautions[] = {
        {"stale", "This plan is stale: the batch's orders have changed since it was made."},
        {"draft", "This is an earlier plan: the batch is a draft again."},
        {"ready", "This is an earlier plan: the batch is waiting to be planned again."},
        {"solving", "This is an earlier plan: the batch is being planned again."},
        {"failed", "This is an earlier plan: planning the batch again failed."},
        {"cancelled", "This is an earlier plan: the batch has since been cancelled."},
    };
    for (int32_t i = 0; plan->summary && i < ARRAY_LENGTH(cautions); i++) {
        if (strcmp(plan->batch->status, cautions[i].status) == 0) {
            return cautions[i].caution;
        }
    }
    return NULL;
}

bool plan_minimises_time(const StoredPlan *plan) {
    return strcmp(plan->summary->objective, "time") == 0;
}

bool plan_has_times(const StoredPlan *plan) {
    bool found = false;
    for (int32_t r = 0; r < plan->route_count; r++) {
        found |= plan->routes[r].start_at != NULL;
    }
    return found;
}

bool plan_counts_km(const StoredPlan *plan) {
    return plan->summary && plan->summary->currency && strcmp(plan->summary->currency, "km") == 0;
}

double working_minutes(const StoredBreakdown *sums) {
    return sums->loaded_minutes + sums->empty_minutes + sums->handling_minutes;
}

static int64_t signed_money(double amount) {
    return amount < 0 ? -money_from_amount(-amount) : money_from_amount(amount);
}

double exact_sum(double a, double b) {
    if (isnan(a) || isnan(b)) {
        return NAN;
    }
    int64_t sum = signed_money(a) + signed_money(b);
    return sum < 0 ? -money_to_amount(-sum) : money_to_amount(sum);
}

double empty_running_cost(const StoredBreakdown *sums) {
    return exact_sum(exact_sum(sums->positioning_cost, sums->empty_cost), sums->return_cost);
}

static double minutes_between(double longer, double shorter) {
    return (round(longer * 60) - round(shorter * 60)) / 60;
}

/* Does nothing once a share has been taken. */
static void take_share(PlanFigures *figures, const char *basis, double empty, double loaded) {
    if (!figures->empty_share_basis && empty + loaded > 0) {
        figures->empty_share = empty / (empty + loaded);
        figures->empty_share_basis = basis;
    }
}

static bool has_priorities(const StoredPlan *plan) {
    bool found = false;
    FOR_EACH_ROW(row, plan, ROWS_ORDERS) { found |= row->order.priority != 0; }
    return found;
}

PlanFigures plan_figures(const StoredPlan *plan) {
    PlanFigures figures = {
        NAN, NULL, NAN, NAN, NAN, NAN, NAN, plan_caution(plan), plan->ignored_columns, false};
    const StoredSummary *summary = plan->summary;
    if (!summary) {
        return figures;
    }
    figures.priorities_apply = summary->unassigned_loads > 0 && has_priorities(plan);
    const StoredBreakdown *sums = &summary->sums;
    take_share(&figures, "km", sums->empty_km, sums->loaded_km);
    take_share(&figures, "minutes", sums->empty_minutes, sums->loaded_minutes);
    take_share(&figures, "cost", empty_running_cost(sums), sums->loaded_cost);
    figures.possible_saving = plan_minimises_time(plan)
                                  ? minutes_between(summary->objective_value, summary->lower_bound)
                                  : exact_sum(summary->objective_value, -summary->lower_bound);
    if (plan->baseline && plan->baseline->comparable) {
        const StoredBreakdown *before = &plan->baseline->sums;
        double minutes = working_minutes(before);
        figures.saving_cost = exact_sum(before->total_cost, -sums->total_cost);
        figures.saving_cost_share =
            before->total_cost > 0 ? figures.saving_cost / before->total_cost : NAN;
        figures.saving_minutes = minutes_between(minutes, working_minutes(sums));
        figures.saving_minutes_share = minutes > 0 ? figures.saving_minutes / minutes : NAN;
    }
    return figures;
}

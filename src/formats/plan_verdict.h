/* The few lines that say how good a plan is, and how its amounts are worded. */
#ifndef HAULPLAN_FORMATS_PLAN_VERDICT_H
#define HAULPLAN_FORMATS_PLAN_VERDICT_H

#include "formats/short_text.h"
#include "haulplan/model/stored_plan.h"

#include <stdio.h>

typedef struct AmountStyle {
    bool shows_cents; /* on every amount, so that they line up */
    bool in_km;       /* costs are distances, and are shown whole */
    bool in_time;     /* the objective is minutes */
} AmountStyle;

AmountStyle amount_style(const StoredPlan *plan);
ShortText amount_of_cost(AmountStyle style, double cost);
ShortText amount_of_objective(AmountStyle style, double value);

/* Whole lines that are safe for a terminal. It also takes a batch that has no plan. */
void verdict_write(FILE *stream, const StoredPlan *plan);

#endif

/* The formats that a stored plan is written in. The caller checks the stream for errors. */
#ifndef HAULPLAN_FORMATS_PLAN_WRITERS_H
#define HAULPLAN_FORMATS_PLAN_WRITERS_H

#include "haulplan/base/error.h"
#include "haulplan/model/stored_plan.h"

#include <stdio.h>

typedef void PlanWriter(FILE *stream, const StoredPlan *plan);

/* These also take a batch without a plan, and give its error, left-out loads and messages. */
void plan_write_text(FILE *stream, const StoredPlan *plan);
void plan_write_summary(FILE *stream, const StoredPlan *plan);
void plan_write_json(FILE *stream, const StoredPlan *plan);
void plan_write_report(FILE *stream, const StoredPlan *plan);
/* An .xlsx file. False if the plan is too large for one, or a temporary file cannot be written. */
bool plan_write_workbook(FILE *stream, const StoredPlan *plan, Error *error);

void plan_write_csv(FILE *stream, const StoredPlan *plan);
/* With semicolons between cells, for spreadsheets that are set to a decimal comma. */
void plan_write_csv_decimal_comma(FILE *stream, const StoredPlan *plan);
/* The same two for the routes' steps, which include breaks and rests. */
void plan_write_steps(FILE *stream, const StoredPlan *plan);
void plan_write_steps_decimal_comma(FILE *stream, const StoredPlan *plan);

/* The thesis's output file. The plan must have classic stages. */
void plan_write_classic(FILE *stream, const StoredPlan *plan);

/* A sentence on why the plan may not fit its batch as that now stands, or NULL. */
const char *plan_caution(const StoredPlan *plan);

#endif

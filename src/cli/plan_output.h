/* Sends a batch's stored plan to standard output or to a report file, from one snapshot. */
#ifndef HAULPLAN_CLI_PLAN_OUTPUT_H
#define HAULPLAN_CLI_PLAN_OUTPUT_H

#include "haulplan/store/database.h"

typedef enum PlanFormat {
    PLAN_FORMAT_TEXT,
    PLAN_FORMAT_CSV,
    PLAN_FORMAT_JSON,
    PLAN_FORMAT_CLASSIC,
    PLAN_FORMAT_SUMMARY, /* the text without its list of loads */
    PLAN_FORMAT_CSV_DECIMAL_COMMA,
} PlanFormat;

/* A failed batch has no plan, but its text, JSON and report say why. Any other request for a plan
 * that is not there is ERROR_NOT_FOUND. No transaction may be open. */
bool plan_output_print(Database *database, int64_t batch_id, PlanFormat format, Error *error);

/* Replaces the file only once the whole page is written. "-" is standard output. */
bool plan_output_report(Database *database, int64_t batch_id, const char *path, Error *error);

#endif

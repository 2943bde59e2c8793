/* Sends a batch's stored plan to standard output or to a file, from one snapshot. */
#ifndef HAULPLAN_CLI_PLAN_OUTPUT_H
#define HAULPLAN_CLI_PLAN_OUTPUT_H

#include "haulplan/store/database.h"

typedef enum PlanFormat {
    PLAN_FORMAT_TEXT,
    PLAN_FORMAT_CSV,
    PLAN_FORMAT_JSON,
    PLAN_FORMAT_CLASSIC,
    PLAN_FORMAT_SUMMARY, /* the text without its list of loads */
    PLAN_FORMAT_XLSX,
    PLAN_FORMAT_CSV_DECIMAL_COMMA,
    PLAN_FORMAT_STEPS, /* as CSV */
    PLAN_FORMAT_STEPS_DECIMAL_COMMA,
    PLAN_FORMAT_REPORT,
} PlanFormat;

/* Of the formats that --format takes, in their order. Ends with NULL. */
extern const char *const plan_format_names[];

/* The format that a file's ending asks for, and text for any other or for NULL. */
PlanFormat plan_format_of_file(const char *path);

/* A failed batch has no plan, but its text, JSON, workbook and report say why. Any other request
 * for a plan that is not there is ERROR_NOT_FOUND. No transaction may be open.
 *
 * A file is replaced only once the new one is whole. NULL and "-" are standard output. */
bool plan_output_write(Database *database, int64_t batch_id, PlanFormat format, const char *path,
                       Error *error);

bool plan_output_print(Database *database, int64_t batch_id, PlanFormat format, Error *error);
bool plan_output_report(Database *database, int64_t batch_id, const char *path, Error *error);

#endif

/* Writes one row at a time as JSON, so that no document is ever held in memory. */
#ifndef HAULPLAN_FORMATS_JSON_ROW_H
#define HAULPLAN_FORMATS_JSON_ROW_H

#include "haulplan/model/stored_plan.h"

#include <stdio.h>

typedef struct JsonOutput {
    FILE *stream;
    /* For a script element: "<" is escaped, so no text can end it, and control characters are made
     * visible, so none can reorder the words around it. */
    bool in_page;
} JsonOutput;

/* An object with the fields as its keys, or null for no row. */
void json_write_object(const JsonOutput *output, const Field *fields, const void *row);

/* The fields' values alone. */
void json_write_array(const JsonOutput *output, const Field *fields, const void *row);

/* The members that the export and the report share: the batch, its totals and their figures. Each
 * is followed by a comma. */
void json_write_totals(const JsonOutput *output, const StoredPlan *plan);

#endif

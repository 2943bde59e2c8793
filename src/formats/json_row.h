/* Writes one row at a time as JSON, so that no document is ever held in memory. */
#ifndef HAULPLAN_FORMATS_JSON_ROW_H
#define HAULPLAN_FORMATS_JSON_ROW_H

#include "haulplan/model/stored_plan.h"

#include <stdio.h>

typedef struct JsonOutput {
    FILE *stream;
    /* For a script element: "<" is escaped, so no text can end it, and control characters are made
     * visible, so none can reorder the words around it. Timestamps become seconds since 1970. */
    bool in_page;
} JsonOutput;

/* A string, or null. */
void json_write_text(JsonOutput output, const char *text);
/* An array of those. */
void json_write_texts(const JsonOutput *output, const char *const *texts, int32_t count);

/* What goes between an object's braces: the fields, with their names as keys. */
void json_write_members(const JsonOutput *output, const Field *fields, const void *row);
/* What goes between an array's brackets: the fields' values alone. */
void json_write_values(const JsonOutput *output, const Field *fields, const void *row);

/* The members that the export and the report share: the batch, its totals and their figures. Each
 * is followed by a comma. */
void json_write_totals(const JsonOutput *output, const StoredPlan *plan);

#endif

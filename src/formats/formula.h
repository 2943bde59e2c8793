/* Which text a spreadsheet could run. The CSV writer puts an apostrophe before it, and the reader
 * of a baseline takes that off again. */
#ifndef HAULPLAN_FORMATS_FORMULA_H
#define HAULPLAN_FORMATS_FORMULA_H

#include <stdbool.h>
#include <string.h>

/* A spreadsheet may skip white space before it looks for a formula. Text that already has
 * apostrophes there counts too, so that taking one off always gives the text back. */
static inline bool could_be_formula(const char *text) {
    text += strspn(text, "' \t\r\n");
    return *text && strchr("=+-@", *text);
}

#endif

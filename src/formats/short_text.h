/* Numbers and times as text, with a decimal point and no grouping. What is unknown gives "". */
#ifndef HAULPLAN_FORMATS_SHORT_TEXT_H
#define HAULPLAN_FORMATS_SHORT_TEXT_H

#include "haulplan/model/units.h"

enum { CENT = MONEY_SCALE / 100 };

/* As a temporary, it lasts to the end of the statement that uses it. */
typedef struct ShortText {
    char text[40];
} ShortText;

ShortText short_integer(int64_t value);

/* The fewest digits that read back as the same double, so money comes out as it was summed. */
ShortText short_exact(double value);

/* Rounded to cents, which a whole amount shows only on request. It must not be negative. */
ShortText short_money(double amount, bool with_cents);

ShortText short_percent(double share);

/* As in "6h05". */
ShortText short_duration(double minutes);

/* A plan's timestamp as in "Mar 04 08:00". */
ShortText short_moment(const char *stamp);

#endif

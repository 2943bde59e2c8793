/* Numbers as people write them: 1,234.5, 1.234,5, 1 234,5 or R$ 12,50. */
#ifndef HAULPLAN_FORMATS_READ_NUMBER_TEXT_H
#define HAULPLAN_FORMATS_READ_NUMBER_TEXT_H

#include <stdbool.h>
#include <stddef.h>

enum { UNIT_BYTES = 12 };

typedef struct NumberText {
    double with_point, with_comma; /* by the decimal mark; NAN if it cannot be read that way */
    char unit[UNIT_BYTES];         /* what stands before or after the digits, as in "R$" or "km" */
} NumberText;

/* With `grouped` false, no mark is taken for a thousands separator. */
NumberText number_text_parse(const char *text, bool grouped);

/* Whether it is a sign such as € or US$, or the code of a widely used currency. */
bool unit_is_currency(const char *unit);

#endif

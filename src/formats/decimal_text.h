/* Numbers as text, with a decimal point and no grouping. What is not finite gives "". */
#ifndef HAULPLAN_FORMATS_DECIMAL_TEXT_H
#define HAULPLAN_FORMATS_DECIMAL_TEXT_H

#include <stdint.h>

typedef struct DecimalText {
    char text[40];
} DecimalText;

DecimalText decimal_integer(int64_t value);

/* The shortest text that reads back as the same double, so money comes out as it was summed. */
DecimalText decimal_exact(double value);

#endif

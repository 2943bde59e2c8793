/* Opening hours and shifts as people type them: 8-17, Mon-Fri 7am-5pm, or Seg a Sex 8h às 18h. */
#ifndef HAULPLAN_FORMATS_READ_PERIODS_TEXT_H
#define HAULPLAN_FORMATS_READ_PERIODS_TEXT_H

#include <stdbool.h>

enum { PERIODS_BYTES = 512 };

/* In OpenStreetMap's notation; "" if the text cannot be read so. */
typedef struct PeriodsText {
    char text[PERIODS_BYTES];
    bool took_afternoon; /* an hour such as the 5 of 8-5 was taken for 17:00 */
} PeriodsText;

/* It knows days and hours, but not the notation's dates. */
PeriodsText periods_text_parse(const char *typed);

#endif

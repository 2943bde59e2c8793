/* Words that stand in cells for a blank, a yes, a priority or a status; and pairs of coordinates.
 */
#ifndef HAULPLAN_FORMATS_READ_CELL_WORDS_H
#define HAULPLAN_FORMATS_READ_CELL_WORDS_H

#include <stdbool.h>
#include <stddef.h>

/* As in "n/a", "NULL" or a dash. */
bool words_mean_blank(const char *text);
/* As in "ASAP" or "TBD", where a time belongs. */
bool words_mean_any_time(const char *text);

/* These give NAN for other text. */
double words_as_flag(const char *text);
double words_as_priority(const char *text);

/* These give NULL for other text. The second takes US zones such as Central or CT too. */
const char *words_as_pause(const char *text);
const char *words_as_zone(const char *text);

typedef enum RowStatus { STATUS_UNKNOWN, STATUS_LIVE, STATUS_CANCELLED, STATUS_OFF_ROAD } RowStatus;

RowStatus words_as_status(const char *text);

/* Where the second place starts in such as "Dallas -> Austin", with the length of the first; NULL
 * unless the text has just one such break. */
const char *words_as_lane(const char *text, size_t *first_length);

/* As in "32.78, -96.81", "(32.78 -96.81)" or "POINT(-96.81 32.78)". */
bool words_as_point(const char *text, double *latitude, double *longitude);

#endif

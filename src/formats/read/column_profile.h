/* What a column's first cells look like, which settles what its heading leaves open. */
#ifndef HAULPLAN_FORMATS_READ_COLUMN_PROFILE_H
#define HAULPLAN_FORMATS_READ_COLUMN_PROFILE_H

#include "formats/read/sheet_row.h"
#include "formats/read/vocabulary.h"
#include "haulplan/model/records.h"

enum { PROFILED_CELLS = 40 };

/* Counts of cells; "n/a" and its like are blank. A zeroed one is empty. */
typedef struct ColumnProfile {
    int32_t filled, distinct;
    int32_t dates, clocks, late_clocks; /* the last are too late in the day for a handling time */
    int32_t numbers, bare_clocks;       /* 0800 is both */
    int32_t points, flags, statuses, initials, units, lanes;
    int32_t periods; /* hours such as Mo-Fr 8-17; a span of clock times is one too */
    uint32_t hashes[PROFILED_CELLS]; /* of the cells in turn */
} ColumnProfile;

/* Does nothing once it has PROFILED_CELLS. */
void column_profile_add(ColumnProfile *profile, const SheetCell *cell);

/* Whether `count` of its cells are at least half of them, and some. */
static inline bool column_mostly(const ColumnProfile *profile, int32_t count) {
    return count > 0 && 2 * count >= profile->filled;
}

static inline bool column_holds_times(const ColumnProfile *profile) {
    return column_mostly(profile, profile->dates + profile->clocks);
}

bool column_profiles_agree(const ColumnProfile *a, const ColumnProfile *b);

/* Whether such cells, under a heading that means this, could be the field's. */
bool column_could_be(const ColumnProfile *profile, const Meaning *heading,
                     const RecordField *field);

#endif

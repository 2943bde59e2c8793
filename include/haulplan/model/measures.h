/* The units in which spreadsheets give quantities, times, distances and angles. */
#ifndef HAULPLAN_MODEL_MEASURES_H
#define HAULPLAN_MODEL_MEASURES_H

#include "haulplan/model/records.h"

#define KM_PER_MILE 1.609344

typedef struct Measure {
    const char *name; /* one for all its spellings, as "t" for "Tonnes" */
    ValueType type;
    const char *base; /* measures of one base convert to each other */
    double size;      /* in the base, which for all but quantities is the stored unit */
    const char *words;
} Measure;

/* NULL if the word is no unit of that type. */
const Measure *measure_named(ValueType type, const char *word);

/* What a figure in `from` is multiplied by to be in `to`; 0 if they measure different things. */
double measure_factor(const Measure *from, const Measure *to);

#endif

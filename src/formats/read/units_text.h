/* The units that headings and cells name. */
#ifndef HAULPLAN_FORMATS_READ_UNITS_TEXT_H
#define HAULPLAN_FORMATS_READ_UNITS_TEXT_H

#include "formats/read/vocabulary.h"
#include "haulplan/model/measures.h"

/* The measure of that type which the heading names, or NULL. */
const Measure *heading_measure(const Meaning *heading, ValueType type);

/* Whether the word is a unit of that type, a currency included. */
bool unit_fits(ValueType type, const char *word);

#endif

/* The plan as the report's script reads it: one JSON object of bounded size. */
#ifndef HAULPLAN_FORMATS_REPORT_PAGE_DATA_H
#define HAULPLAN_FORMATS_REPORT_PAGE_DATA_H

#include "haulplan/model/stored_plan.h"

#include <stdio.h>

void page_data_write(FILE *stream, const StoredPlan *plan);

#endif

/* The thesis's two input files, custos.txt and pedidos.txt. */
#ifndef HAULPLAN_FORMATS_CLASSIC_FILES_H
#define HAULPLAN_FORMATS_CLASSIC_FILES_H

#include "haulplan/base/error.h"
#include "haulplan/model/classic_case.h"
#include "haulplan/model/input_limits.h"

#include <stdio.h>

/* Each fills its part of a case that starts zeroed, the costs first. `file` is from
 * input_file_open(). An error names the line. Free the case even if they fail. */
bool classic_read_costs(int file, const InputLimits *limits, ClassicCase *data, Error *error);
bool classic_read_orders(int file, const InputLimits *limits, ClassicCase *data, Error *error);

void classic_write_costs(FILE *stream, const ClassicCase *data);
void classic_write_orders(FILE *stream, const ClassicCase *data);

#endif

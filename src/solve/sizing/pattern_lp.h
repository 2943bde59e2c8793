/* Column generation over routes and patterns together. A pattern is a number of loads of each size
 * that covers an order. */
#ifndef HAULPLAN_SOLVE_SIZING_PATTERN_LP_H
#define HAULPLAN_SOLVE_SIZING_PATTERN_LP_H

#include "solve/sizing/prices.h"

/* Replaces `proven` by prices that bound better, and `counts` (by size) by the patterns of a dive,
 * as far as the budget allows. Where the fleet is too small, those cover only part of an order.
 * False if the program is too large to be begun. */
bool solve_pattern_lp(const Sizes *sizes, const SizeMenu *menu, const SizePrices *estimate,
                      Budget *budget, SizePrices *proven, int32_t *counts);

#endif

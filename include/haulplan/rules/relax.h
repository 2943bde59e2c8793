/* A problem with some features dropped. Every valid plan of the original is valid here and weighs
 * no more, so a bound for it holds for the original. Classes and vehicles keep their numbers. */
#ifndef HAULPLAN_RULES_RELAX_H
#define HAULPLAN_RULES_RELAX_H

#include "haulplan/rules/features.h"

/* The copy borrows from the original, which must outlive it. FEATURES_BASIC always stay. Shifts
 * have the relaxation of split_shifts.h instead, and carriers have none. */
Problem relaxed_problem(const Problem *original, Features dropped);
void relaxed_problem_free(Problem *relaxed);

#endif

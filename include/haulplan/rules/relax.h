/* A problem with some features dropped. Every valid plan of the original is valid here and weighs
 * no more, so a bound for it holds for the original. Classes and vehicles keep their numbers. */
#ifndef HAULPLAN_RULES_RELAX_H
#define HAULPLAN_RULES_RELAX_H

#include "haulplan/rules/features.h"

/* The copy borrows from the original, which must outlive it. None of FEATURES_BASIC is dropped, and
 * split_shifts.h has the relaxation of shifts. */
Problem relaxed_problem(const Problem *original, Features dropped);
void relaxed_problem_free(Problem *relaxed);

#endif

/* Which rules a problem uses. A stage of the solver declares the features that it models, and a
 * batch pays only for those that it has. */
#ifndef HAULPLAN_RULES_FEATURES_H
#define HAULPLAN_RULES_FEATURES_H

#include "haulplan/model/problem.h"

typedef uint32_t Features;

/* Each has a row in the table of features.c. */
enum {
    FEATURE_AVAILABLE_UNTIL = 1 << 0,
    FEATURE_MAX_MINUTES = 1 << 1,
    FEATURE_MAX_LOADS = 1 << 2,
    FEATURE_PICKUP_UNTIL = 1 << 3,
    FEATURE_PICKUP_FROM = 1 << 4,
    FEATURE_DELIVER_UNTIL = 1 << 5,
    FEATURE_DELIVER_FROM = 1 << 6,
    FEATURE_PIN = 1 << 7,
    FEATURE_CAPACITY = 1 << 8,
    FEATURE_EQUIPMENT = 1 << 9,
    FEATURE_CHAINS = 1 << 10,
    FEATURE_RIDE = 1 << 11,
    FEATURE_OPENING_HOURS = 1 << 12,
    FEATURE_HOURS_RULE = 1 << 13,
    FEATURE_SHIFTS = 1 << 14,
    FEATURE_BAYS = 1 << 15,
    FEATURE_COUPLED_CLOCKS = 1 << 16, /* see vehicle_couples_clocks() */
    FEATURE_COST_TABLES = 1 << 17,
    FEATURE_HOURLY_PAY = 1 << 18,
    FEATURE_LATE_FEES = 1 << 19,
    FEATURE_CARRIERS = 1 << 20,
    FEATURE_CHANGE_COST = 1 << 21,

    FEATURES_CLOSING_WINDOWS = FEATURE_PICKUP_UNTIL | FEATURE_DELIVER_UNTIL,
    FEATURES_CARRYING = FEATURE_PIN | FEATURE_CAPACITY | FEATURE_EQUIPMENT,
    /* Those that only forbid routes. A stage may ignore them, since that only weakens its bound,
     * and the evaluator refuses any plan that breaks them. They are never relaxed. */
    FEATURES_BASIC = (1 << 11) - 1,
    /* Those that segments decide exactly. */
    FEATURES_OF_SEGMENTS = FEATURES_BASIC | FEATURE_RIDE | FEATURE_CARRIERS,
    /* Those that the walk decides exactly. */
    FEATURES_OF_WALK = FEATURES_OF_SEGMENTS | FEATURE_OPENING_HOURS | FEATURE_HOURS_RULE |
                       FEATURE_SHIFTS | FEATURE_COST_TABLES | FEATURE_HOURLY_PAY |
                       FEATURE_LATE_FEES | FEATURE_CHANGE_COST,
    /* Dropping one of these could make a plan dearer, so relax.h cannot. */
    FEATURES_NEVER_DROPPED = FEATURE_SHIFTS | FEATURE_CARRIERS,
    FEATURES_ALL = (1 << 22) - 1,
};

/* Each gives the features that could rule out a route whose legs can all be driven, or change what
 * a plan weighs. */
Features vehicle_features(const Problem *problem, const VehicleSpec *spec);
Features class_features(const Problem *problem, ClassId class_id);
Features problem_features(const Problem *problem);

bool problem_has_limits(const Problem *problem);

/* The column behind the lowest feature of the set, for messages. */
const char *feature_column(Features features);

/* Whether something keeps the vehicle from taking every load. */
bool vehicle_is_limited(const VehicleSpec *spec);

/* Works out what follows from the rules in use, and groups the loads and the vehicles. */
void problem_finish(Problem *problem);

/* Brings what follows from the features up to date, in a changed copy of a finished problem. */
void problem_note_features(Problem *problem);

#endif

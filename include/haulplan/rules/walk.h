/* The exact walk: begin a route, add a load, end it, and compare two states for dominance.
 *
 * Where there is a real choice, a state branches: which opening period or shift to use, and whether
 * to pause early or for longer than is needed. Otherwise a pause comes as late as it can, since
 * putting it off never harms. A step therefore leads from a set of states to a set of states. */
#ifndef HAULPLAN_RULES_WALK_H
#define HAULPLAN_RULES_WALK_H

#include "haulplan/rules/dominance.h"

/* Set a type before use. */
Walk walk_new(const Problem *problem, WalkWidth width);
void walk_free(Walk *walk);
void walk_set_type(Walk *walk, TypeId type);

/* Whether two types differ only in where, when and how they begin. */
bool walk_rules_are_alike(const VehicleSpec *a, const VehicleSpec *b);
/* Equal for those that are alike. */
uint64_t walk_rules_hash(const VehicleSpec *spec);
/* Lets states that begin with such a type take part in the walk. */
void walk_admit_type(Walk *walk, TypeId type);

WalkState walk_begin(Walk *walk, TypeId type);

/* Each of these adds to `next` the states that it reaches. `previous` is the last load, or NONE. */
void walk_add_load(Walk *walk, const WalkStates *states, ClassId previous, ClassId class_id,
                   WalkStates *next);
void walk_end(Walk *walk, const WalkStates *states, ClassId previous, WalkStates *next);

/* The two halves of adding a load, for a vehicle without shifts that may carry it. */
void walk_approach(Walk *walk, const WalkState *state, PlaceId from, PlaceId to, WalkStates *next);
void walk_carry(Walk *walk, const WalkState *state, ClassId class_id, WalkStates *next);

/* The weight so far, with the pay up to `time` or to when it is ready. */
Weight walk_weight_at(const Walk *walk, const WalkState *state, Instant time);

#endif

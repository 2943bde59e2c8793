/* Pay by the hour and fees for lateness, inside a walk.
 *
 * Both depend on when the present paid stretch began, which the state leaves open. Beginning later
 * saves paid waiting, and makes loads later. A state covers one range of beginnings, over which the
 * fees grow at one rate; so each load that can be late splits it in two. */
#ifndef HAULPLAN_RULES_PRICES_H
#define HAULPLAN_RULES_PRICES_H

#include "rules/state.h"

/* A limit on the stopwatch `id` has just been checked, and may force the stretch to begin later. */
void pay_follow_limit(const Walk *walk, WalkState *state, int32_t id);

/* Ends the paid stretch at the cheapest beginning: now, or else where the present lull began. A
 * stretch that began inside the lull goes on. */
void pay_stop(Walk *walk, WalkState *state, bool at_lull);

/* Charges for unloading at `start`, and gives the starts that keep that fee. */
Window lateness_keep(WalkState *state, const OrderTerms *terms, Instant start);

/* The same for the beginnings beyond those, where the fee grows. False if there are none of use. */
bool lateness_grow(const Walk *walk, WalkState *state, const OrderTerms *terms, Instant start,
                   Window *starts);

/* As walk_handicap(), for the prices alone. */
Weight pay_handicap(const Walk *walk, const WalkState *a, const WalkState *b, bool rigid);

/* See walk_weight_at(). */
Weight weight_with_pay(const Walk *walk, const WalkState *state, Instant time);

#endif

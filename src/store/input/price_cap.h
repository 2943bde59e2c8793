/* Lets a batch be planned although a few of its prices are so high that a total could overflow.
 *
 * Those prices are lowered to a cap. That forbids no plan and makes none dearer, so every bound of
 * the capped problem holds for the true one. A plan that pays no capped price costs the same in
 * both, so if it is optimal in the one it is optimal in the other. A plan that does pay one must
 * not be stored. */
#ifndef HAULPLAN_STORE_INPUT_PRICE_CAP_H
#define HAULPLAN_STORE_INPUT_PRICE_CAP_H

#include "haulplan/model/outcome.h"

typedef enum PriceKind { PRICE_LOADED, PRICE_EMPTY, PRICE_FIXED, PRICE_CARRIER } PriceKind;

/* A leg's loaded or empty cost, a vehicle's fixed cost, or an order's price with a carrier. */
typedef struct CappedPrice {
    PriceKind kind;
    PlaceId from, to;
    int32_t owner; /* the vehicle, or the index of the order */
} CappedPrice;

/* Caps the prices of a finished problem whose totals do not fit, and returns the cap: no other
 * price equals it. Legs that come from coordinates are left alone, so the totals may still not fit.
 */
Money price_cap_apply(Problem *problem);

/* Finds a capped price that the plan pays. */
bool price_cap_is_paid(const Problem *problem, Money cap, const Plan *plan, CappedPrice *paid);

/* Makes unknown each figure of the studies beside the plan that may include a capped price. */
void price_cap_hide(const Problem *problem, Money cap, Outcome *outcome);

#endif

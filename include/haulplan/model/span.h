/* The timing of any stretch of work in three numbers, so that two stretches join in constant time
 * (after Vidal, Crainic, Gendreau and Prins, 2013). */
#ifndef HAULPLAN_MODEL_SPAN_H
#define HAULPLAN_MODEL_SPAN_H

#include "haulplan/model/units.h"

/* Begun at t <= latest, the work keeps its windows and ends at max(t, earliest) + duration. */
typedef struct Span {
    Seconds duration; /* the least it can take, unavoidable waiting included */
    Instant earliest; /* beginning sooner only adds waiting */
    Instant latest;
} Span;

/* Work of a fixed length that must begin inside the window. */
static inline Span span_of(Window window, Seconds duration) {
    return (Span){duration, window.from, window.until};
}

/* Whether `second` can follow `first` after `travel`. */
static inline bool span_can_join(Span first, Seconds travel, Span second) {
    return first.earliest + first.duration + travel <= second.latest;
}

/* Meaningful only if span_can_join(). */
static inline Span span_join(Span first, Seconds travel, Span second) {
    Seconds lead = first.duration + travel;
    Seconds waiting = max64(second.earliest - lead - first.latest, 0);
    return (Span){lead + waiting + second.duration,
                  max64(second.earliest - lead, first.earliest) - waiting,
                  min64(second.latest - lead, first.latest)};
}

#endif

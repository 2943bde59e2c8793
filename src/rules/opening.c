/* Looks up the periods in which a site is open. */
#include "rules/opening.h"

#define NO_STARTS ((Window){FOREVER, -FOREVER})

Window site_next_open(const Problem *problem, PlaceId place, Instant time, Seconds duration) {
    Periods opening = problem->sites ? problem->sites[place].opening : (Periods){0};
    if (!opening.items) {
        return WINDOW_OPEN;
    }
    for (int32_t i = periods_find(opening, time + duration); i < opening.count; i++) {
        if (opening.items[i].from + duration <= opening.items[i].until) {
            return (Window){opening.items[i].from, opening.items[i].until - duration};
        }
    }
    return NO_STARTS;
}

Window site_hull(const Problem *problem, PlaceId place, Window window, Seconds duration) {
    Periods opening = problem->sites ? problem->sites[place].opening : (Periods){0};
    if (!opening.items) {
        return window;
    }
    Instant from = max64(window.from, problem->plan_start);
    from = max64(from, site_next_open(problem, place, from, duration).from);
    for (int32_t i = min32(periods_find(opening, window.until), opening.count - 1); i >= 0; i--) {
        Instant last = min64(window.until, opening.items[i].until - duration);
        if (last >= opening.items[i].from) {
            return (Window){from, last};
        }
    }
    return NO_STARTS;
}

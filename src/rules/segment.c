/* Sums up a load's and a vehicle's rules as segments. */
#include "haulplan/rules/segment.h"

#include "rules/hours.h"
#include "rules/opening.h"

Seconds least_leg_time(const Problem *problem, Seconds driving) {
    driving = max64(driving, 0);
    return driving +
           (problem->common_hours ? fewest_pauses(problem->common_hours, driving, driving) : 0);
}

bool segment_of_load(const Problem *problem, const LoadClass *load, Segment *segment) {
    const OrderTerms *terms = &load->terms;
    Window pickup = load->pickup;
    Window delivery = load->delivery;
    if (problem->sites) {
        pickup = site_hull(problem, load->origin, pickup, terms->load_time);
        delivery = site_hull(problem, load->destination, delivery, terms->unload_time);
    }
    /* A load that may not wait long on board must not be loaded too soon. */
    pickup.from = max64(pickup.from, delivery.from - terms->max_ride);
    Segment loading = segment_of(pickup, terms->load_time);
    Segment unloading = segment_of(delivery, terms->unload_time);
    Seconds drive = least_leg_time(problem, load->leg.loaded_time);
    *segment = segment_join(loading, drive, unloading);
    return segment_leeway(loading) >= 0 && segment_leeway(unloading) >= 0 &&
           segment_can_join(loading, drive, unloading) && loading.least_ + drive <= terms->max_ride;
}

RouteFrame frame_of_vehicle(const VehicleSpec *spec) {
    RouteFrame frame = {segment_of((Window){spec->shift.from, FOREVER}, 0),
                        segment_of((Window){-FOREVER, spec->shift.until}, 0), spec->max_duration,
                        spec->max_loads};
    if (spec->shifts.items) {
        frame.max_duration = FOREVER;
        frame.max_loads = (int32_t)min64((int64_t)spec->max_loads * spec->shifts.count, NO_LIMIT);
    }
    return frame;
}

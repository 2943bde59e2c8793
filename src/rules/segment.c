/* Sums up a load's and a vehicle's rules as segments. */
#include "haulplan/rules/segment.h"

bool segment_of_load(const Problem *problem, const LoadClass *load, Segment *segment) {
    const Place *places = problem->network.places;
    /* A load that may not wait long on board must not be loaded too soon. */
    Window pickup = {max64(load->pickup.from, load->delivery.from - load->terms.max_ride),
                     load->pickup.until};
    Segment loading = segment_of(pickup, places[load->origin].load_time);
    Segment unloading = segment_of(load->delivery, places[load->destination].unload_time);
    Seconds drive = max64(load->leg.loaded_time, 0);
    *segment = segment_join(loading, drive, unloading);
    return segment_leeway(loading) >= 0 && segment_leeway(unloading) >= 0 &&
           segment_can_join(loading, drive, unloading) &&
           loading.least_ + drive <= load->terms.max_ride;
}

RouteFrame frame_of_vehicle(const VehicleSpec *spec) {
    return (RouteFrame){segment_of((Window){spec->shift.from, FOREVER}, 0),
                        segment_of((Window){-FOREVER, spec->shift.until}, 0), spec->max_duration,
                        spec->max_loads};
}

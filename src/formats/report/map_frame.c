/* Fits the frame to a plan's places, the short way round the date line. */
#include "formats/report/map_frame.h"

#include <math.h>

#define DEGREE (M_PI / 180)
#define LAST_LATITUDE 85.0 /* the projection has no poles */
#define LEAST_CORE_DEGREES 0.5

/* In degrees of longitude. */
static double northing(double latitude) {
    return asinh(tan(fmin(fmax(latitude, -LAST_LATITUDE), LAST_LATITUDE) * DEGREE)) / DEGREE;
}

static void stretch(double *low, double *high, double value, int32_t count) {
    *low = count ? fmin(*low, value) : value;
    *high = count ? fmax(*high, value) : value;
}

void map_positions_add(MapPositions *positions, double latitude, double longitude) {
    if (isfinite(latitude) && isfinite(longitude)) {
        int32_t count = positions->count++;
        stretch(&positions->south, &positions->north, latitude, count);
        stretch(&positions->west[0], &positions->east[0], longitude, count);
        stretch(&positions->west[1], &positions->east[1], fmod(longitude + 360, 360), count);
    }
}

MapFrame map_frame_around(const MapPositions *positions) {
    const double *west = positions->west;
    const double *east = positions->east;
    int way = east[1] - west[1] < east[0] - west[0] - 1;
    double low = northing(positions->south);
    double high = northing(positions->north);
    double span = fmax(fmax(east[way] - west[way], high - low), LEAST_CORE_DEGREES);
    return (MapFrame){.latitude = atan(sinh((low + high) / 2 * DEGREE)) / DEGREE,
                      .longitude = (west[way] + east[way]) / 2,
                      .units_per_degree = 2 * MAP_CORE / span};
}

MapPoint map_project(const MapFrame *frame, double latitude, double longitude) {
    return (MapPoint){(longitude - frame->longitude) * frame->units_per_degree,
                      (northing(frame->latitude) - northing(latitude)) * frame->units_per_degree};
}

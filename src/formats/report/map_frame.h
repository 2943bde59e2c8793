/* The square of the world that a report's map covers, in Mercator's projection. */
#ifndef HAULPLAN_FORMATS_REPORT_MAP_FRAME_H
#define HAULPLAN_FORMATS_REPORT_MAP_FRAME_H

#include <stdint.h>

/* The frame runs from -MAP_REACH to MAP_REACH each way, with y going south. The plan's places lie
 * within MAP_CORE. */
enum { MAP_REACH = 12000, MAP_CORE = MAP_REACH / 3 };

/* The extent of some positions. A zeroed one has none. */
typedef struct MapPositions {
    int32_t count;
    double south, north;
    double west[2], east[2]; /* with longitudes from -180 to 180, and from 0 to 360 */
} MapPositions;

typedef struct MapFrame {
    double latitude, longitude; /* of its middle; the longitude may pass 180 */
    double units_per_degree;    /* of longitude */
} MapFrame;

typedef struct MapPoint {
    double x, y;
} MapPoint;

/* Ignores a position that has a NAN. */
void map_positions_add(MapPositions *positions, double latitude, double longitude);

/* There must be a position. */
MapFrame map_frame_around(const MapPositions *positions);

/* The page's script projects places in the same way. */
MapPoint map_project(const MapFrame *frame, double latitude, double longitude);

#endif

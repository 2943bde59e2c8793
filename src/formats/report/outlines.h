/* The map's ground: coasts, borders, rivers and towns from Natural Earth, which is in the public
 * domain. Its shapefiles are read from the folder in HAULPLAN_NATURAL_EARTH, or else from where
 * Debian's libmagics++-data puts them. */
#ifndef HAULPLAN_FORMATS_REPORT_OUTLINES_H
#define HAULPLAN_FORMATS_REPORT_OUTLINES_H

#include "formats/json_row.h"
#include "formats/report/map_frame.h"

/* A JSON object with the frame, an SVG path for each layer and the towns; null without positions.
 * A layer whose file cannot be read is null. */
void outlines_write(const JsonOutput *output, const MapPositions *positions);

#endif

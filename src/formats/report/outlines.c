/* Cuts Natural Earth's shapes to the frame, and simplifies them to what the map can show. */
#include "formats/report/outlines.h"

#include "formats/short_text.h"
#include "formats/text_buffer.h"

#include <math.h>
#include <shapefil.h>
#include <stdlib.h>
#include <string.h>

#define DEBIAN_FOLDER "/usr/share/magics/10m"

/* In the frame's units. Far from the plan's places, outlines are only background. */
#define FINEST_TOLERANCE 1.5
#define FAR_COARSENESS 6.0

enum { MOST_TOWNS = 300, MOST_COARSENINGS = 12 };

typedef struct OutlineLayer {
    const char *name, *file;
    size_t most_bytes;
    int32_t reach;       /* shapes that lie further out are skipped */
    double most_degrees; /* a plan that spreads wider is clearer without the layer */
} OutlineLayer;

static const OutlineLayer layers[] = {
    {"land", "ne_10m_land", 180000, MAP_REACH, INFINITY},
    {"rivers", "ne_10m_rivers_lake_centerlines", 50000, 2 * MAP_CORE, 12},
    {"states", "ne_10m_admin_1_states_provinces_lines", 90000, 3 * MAP_CORE / 2, 90},
    {"borders", "ne_10m_admin_0_boundary_lines_land", 50000, MAP_REACH, INFINITY},
};

/* Lines in the frame's units, laid end to end. */
typedef struct OutlinePoint {
    MapPoint at;
    double weight; /* it is left out at any tolerance above this */
    bool starts_line;
} OutlinePoint;

typedef struct OutlineSet {
    OutlinePoint *points;
    int32_t count, capacity;
} OutlineSet;

static void stay_silent(const char *message) { (void)message; }

static SAHooks quiet_hooks(void) {
    SAHooks hooks;
    SASetupDefaultHooks(&hooks);
    hooks.Error = stay_silent;
    return hooks;
}

static const char *layer_path(Arena *arena, const char *file) {
    const char *chosen = getenv("HAULPLAN_NATURAL_EARTH");
    return arena_format(arena, "%s/%s.shp", chosen && *chosen ? chosen : DEBIAN_FOLDER, file);
}

/* Moving a point that is outside onto the frame's edge keeps what a ring encloses inside it. */
static double onto_frame(double value) { return fmin(fmax(round(value), -MAP_REACH), MAP_REACH); }

static double distance_from_stretch(MapPoint point, MapPoint from, MapPoint to) {
    double dx = to.x - from.x;
    double dy = to.y - from.y;
    double length = dx * dx + dy * dy;
    double along = length > 0 ? ((point.x - from.x) * dx + (point.y - from.y) * dy) / length : 0;
    along = along < 0 ? 0 : along > 1 ? 1 : along;
    double x = point.x - from.x - along * dx;
    double y = point.y - from.y - along * dy;
    return sqrt(x * x + y * y);
}

/* Douglas and Peucker's method, run once for all tolerances. It recurses into the shorter side. */
static void weigh(OutlinePoint *points, int32_t first, int32_t last, double most) {
    while (last - first > 1) {
        int32_t farthest = first + 1;
        double weight = 0;
        for (int32_t i = first + 1; i < last; i++) {
            MapPoint at = points[i].at;
            bool is_far = fabs(at.x) > 1.5 * MAP_CORE || fabs(at.y) > 1.5 * MAP_CORE;
            double own = distance_from_stretch(at, points[first].at, points[last].at) /
                         (is_far ? FAR_COARSENESS : 1);
            farthest = own > weight ? i : farthest;
            weight = own > weight ? own : weight;
        }
        if (weight < FINEST_TOLERANCE) {
            return;
        }
        most = points[farthest].weight = fmin(weight, most);
        bool left_is_shorter = farthest - first < last - farthest;
        weigh(points, left_is_shorter ? first : farthest, left_is_shorter ? farthest : last, most);
        *(left_is_shorter ? &first : &last) = farthest;
    }
}

static void add_line(OutlineSet *set, const MapFrame *frame, const SHPObject *shape, int part,
                     double turn) {
    int32_t first = set->count;
    int end = part + 1 < shape->nParts ? shape->panPartStart[part + 1] : shape->nVertices;
    for (int v = shape->panPartStart[part]; v < end; v++) {
        MapPoint at = map_project(frame, shape->padfY[v], shape->padfX[v] + turn);
        at = (MapPoint){onto_frame(at.x), onto_frame(at.y)};
        if (set->count == first || at.x != set->points[set->count - 1].at.x ||
            at.y != set->points[set->count - 1].at.y) {
            RESERVE(set->points, set->capacity, set->count + 1);
            set->points[set->count] = (OutlinePoint){at, 0, set->count == first};
            set->count++;
        }
    }
    if (set->count > first) {
        set->points[first].weight = set->points[set->count - 1].weight = INFINITY;
        weigh(set->points, first, set->count - 1, INFINITY);
    }
}

/* A frame that crosses the date line sees the world again, a whole turn to the east or west. */
static void add_shape(OutlineSet *set, const MapFrame *frame, const SHPObject *shape,
                      int32_t reach) {
    for (int turn = -360; turn <= 360; turn += 360) {
        MapPoint low = map_project(frame, shape->dfYMax, shape->dfXMin + turn);
        MapPoint high = map_project(frame, shape->dfYMin, shape->dfXMax + turn);
        bool is_seen = low.x < reach && low.y < reach && high.x > -reach && high.y > -reach;
        for (int part = 0; is_seen && part < shape->nParts; part++) {
            add_line(set, frame, shape, part, turn);
        }
    }
}

/* A ring that has shrunk to a line is not written, nor a line that is shorter than the tolerance.
 */
static void write_line(FILE *stream, const OutlinePoint *points, int32_t count, double tolerance) {
    int32_t kept = 0;
    for (int32_t i = 0; i < count; i++) {
        kept += points[i].weight >= tolerance;
    }
    MapPoint at = points[0].at;
    double reach = hypot(at.x - points[count - 1].at.x, at.y - points[count - 1].at.y);
    if (kept < 4 && reach < tolerance) {
        return;
    }
    fprintf(stream, "M%d %dl", (int)at.x, (int)at.y);
    for (int32_t i = 1; i < count; i++) {
        if (points[i].weight >= tolerance) {
            fprintf(stream, "% d% d", (int)(points[i].at.x - at.x), (int)(points[i].at.y - at.y));
            at = points[i].at;
        }
    }
}

/* At the finest tolerance that fits. A layer of too many lines for any is left empty. */
static void write_path(FILE *stream, const OutlineSet *set, size_t most_bytes) {
    bool fits = false;
    for (int32_t attempt = 0; !fits && attempt < MOST_COARSENINGS; attempt++) {
        TextBuffer path;
        text_buffer_open(&path);
        for (int32_t first = 0, end = 1; first < set->count; first = end++) {
            while (end < set->count && !set->points[end].starts_line) {
                end++;
            }
            write_line(path.stream, set->points + first, end - first,
                       FINEST_TOLERANCE * pow(1.4, attempt));
        }
        text_buffer_close(&path);
        fits = path.size <= most_bytes;
        fputs(fits ? path.bytes : "", stream);
        free(path.bytes);
    }
}

static void write_layer(FILE *stream, const MapFrame *frame, const OutlineLayer *layer,
                        Arena *arena) {
    SAHooks hooks = quiet_hooks();
    SHPHandle file = SHPOpenLL(layer_path(arena, layer->file), "rb", &hooks);
    fprintf(stream, ",\n\"%s\": %s", layer->name, file ? "\"" : "null");
    if (!file) {
        return;
    }
    OutlineSet set = {0};
    bool is_wanted = 2 * MAP_CORE / frame->units_per_degree <= layer->most_degrees;
    for (int i = 0; is_wanted && i < file->nRecords; i++) {
        SHPObject *shape = SHPReadObject(file, i);
        if (shape) {
            add_shape(&set, frame, shape, layer->reach);
            SHPDestroyObject(shape);
        }
    }
    SHPClose(file);
    write_path(stream, &set, layer->most_bytes);
    putc('"', stream);
    free(set.points);
}

typedef struct MapTown {
    const char *name;
    MapPoint at;
    int64_t people;
} MapTown;

static int compare_towns(const void *left, const void *right) {
    const MapTown *a = left;
    const MapTown *b = right;
    return a->people != b->people ? compare64(b->people, a->people) : strcmp(a->name, b->name);
}

/* Those near the plan's places. Returns their number. */
static int32_t read_towns(const MapFrame *frame, MapTown **towns, Arena *arena) {
    SAHooks hooks = quiet_hooks();
    DBFHandle file = DBFOpenLL(layer_path(arena, "ne_10m_populated_places_simple"), "rb", &hooks);
    if (!file) {
        return 0;
    }
    int name = DBFGetFieldIndex(file, "nameascii");
    int latitude = DBFGetFieldIndex(file, "latitude");
    int longitude = DBFGetFieldIndex(file, "longitude");
    int people = DBFGetFieldIndex(file, "pop_max");
    int32_t count = 0;
    int32_t capacity = 0;
    for (int i = 0; name >= 0 && i < DBFGetRecordCount(file); i++) {
        double east = remainder(DBFReadDoubleAttribute(file, i, longitude) - frame->longitude, 360);
        MapPoint at =
            map_project(frame, DBFReadDoubleAttribute(file, i, latitude), frame->longitude + east);
        if (fabs(at.x) < 2 * MAP_CORE && fabs(at.y) < 1.5 * MAP_CORE) {
            const char *text = arena_text(arena, DBFReadStringAttribute(file, i, name));
            RESERVE(*towns, capacity, count + 1);
            (*towns)[count++] =
                (MapTown){text ? text : "", at, DBFReadIntegerAttribute(file, i, people)};
        }
    }
    DBFClose(file);
    return count;
}

/* The largest first. */
static void write_towns(const JsonOutput *output, const MapFrame *frame, Arena *arena) {
    MapTown *towns = NULL;
    int32_t count = read_towns(frame, &towns, arena);
    if (count > 0) {
        qsort(towns, (size_t)count, sizeof *towns, compare_towns);
    }
    fputs(",\n\"towns\": [", output->stream);
    for (int32_t i = 0; i < min32(count, MOST_TOWNS); i++) {
        fputs(i ? ",[" : "[", output->stream);
        json_write_text(*output, towns[i].name);
        fprintf(output->stream, ",%.0f,%.0f]", towns[i].at.x, towns[i].at.y);
    }
    putc(']', output->stream);
    free(towns);
}

void outlines_write(const JsonOutput *output, const MapPositions *positions) {
    if (positions->count == 0) {
        fputs("null", output->stream);
        return;
    }
    Arena arena = {0};
    MapFrame frame = map_frame_around(positions);
    fprintf(output->stream,
            "{\"latitude\": %s, \"longitude\": %s, \"units_per_degree\": %s, \"reach\": %d",
            short_exact(frame.latitude).text, short_exact(frame.longitude).text,
            short_exact(frame.units_per_degree).text, MAP_REACH);
    for (int32_t i = 0; i < ARRAY_LENGTH(layers); i++) {
        write_layer(output->stream, &frame, &layers[i], &arena);
    }
    write_towns(output, &frame, &arena);
    putc('}', output->stream);
    arena_free(&arena);
}

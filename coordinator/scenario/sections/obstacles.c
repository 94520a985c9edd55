// The `obstacles` section: prisms, cylinders, spheres, and files of footprints.
#include "coordinator/scenario/geojson.h"
#include "coordinator/scenario/geometry.h"
#include "coordinator/scenario/sections/sections.h"
#include "coordinator/scenario/source.h"

#include <string.h>
#include <strings.h>

// Reads an entry's `base` and `top`.
static Interval read_heights(Reader *reader, const Node *entry)
{
    const Node *base = node_get(entry, "base"), *top = node_get(entry, "top");
    Interval heights;
    heights.low = reader_number(reader, base, LOWER_BOUND, -INFINITY);
    heights.high = reader_number(reader, top, UPPER_BOUND, INFINITY);
    if (heights.low > heights.high)
        reader_fail(reader, reader_culprit(base, top), "the base, %g, is above the top, %g",
                    heights.low, heights.high);
    return heights;
}

static void read_prism(Reader *reader, const Node *entry, const char *id, ObstacleArray *obstacles)
{
    Interval heights = read_heights(reader, entry);
    Polygon outline = geometry_read_polygon(reader, reader_need(reader, entry, "polygon"));
    if (!reader->failed)
        ARRAY_PUSH(obstacles,
                   obstacle_prism(id, outline.items, outline.count, heights.low, heights.high));
    ARRAY_FREE(&outline);
}

static void read_cylinder(Reader *reader, const Node *entry, const char *id,
                          ObstacleArray *obstacles)
{
    Interval heights = read_heights(reader, entry);
    const Node *map =
        reader_map(reader, reader_need(reader, entry, "cylinder"), WORDS("center", "radius"));
    Vec2 center = geometry_read_point(reader, reader_need(reader, map, "center"));
    double radius = reader_number(reader, reader_need(reader, map, "radius"), SIZE, 0);
    ARRAY_PUSH(obstacles, obstacle_cylinder(id, center, radius, heights.low, heights.high));
}

static void read_sphere(Reader *reader, const Node *entry, const char *id, ObstacleArray *obstacles)
{
    reader_exclude(reader, entry, "sphere", "base");
    reader_exclude(reader, entry, "sphere", "top");
    const Node *map =
        reader_map(reader, reader_need(reader, entry, "sphere"), WORDS("center", "radius"));
    Vec3 center = geometry_read_position(reader, reader_need(reader, map, "center"));
    double radius = reader_number(reader, reader_need(reader, map, "radius"), SIZE, 0);
    ARRAY_PUSH(obstacles, obstacle_sphere(id, center, radius));
}

static bool is_geojson(const char *file)
{
    const char *ending = strrchr(file, '.');
    return ending && (strcasecmp(ending, ".geojson") == 0 || strcasecmp(ending, ".json") == 0);
}

static void read_file(Reader *reader, const Node *entry, const char *id, ObstacleArray *obstacles)
{
    const Node *node = reader_need(reader, entry, "file");
    const char *file = reader_text(reader, node, "");
    if (!is_geojson(file))
        reader_fail(reader, node,
                    "files other than GeoJSON (.geojson, .json) are not supported yet");
    if (!reader->anchored)
        reader_fail(reader, node, "a GeoJSON file needs the scenario to have an 'origin'");

    // One `top` for the whole file stands in for the features' own heights.
    reader_exclude(reader, entry, "top", "height");
    reader_exclude(reader, entry, "top", "default_height");
    Interval heights = read_heights(reader, entry);
    Layer layer = {.origin = reader->origin, .base = heights.low};
    layer.name = node_get(entry, "id") ? id : basename(file);
    layer.default_height = reader_number(reader, node_get(entry, "default_height"),
                                         OR_INFINITE(0, FARTHEST), heights.high);
    if (!node_get(entry, "top"))
        layer.height = reader_text(reader, node_get(entry, "height"), GEOJSON_HEIGHT);

    char *path = source_path_beside(reader->path, file);
    layer.path = path;
    Error error;
    if (!reader->failed && !geojson_read(&layer, obstacles, &error))
        reader_fail(reader, node, "%s", error.message);
    free(path);
}

// The keys of which an entry has exactly one.
static const struct {
    const char *key;
    void (*read)(Reader *reader, const Node *entry, const char *id, ObstacleArray *obstacles);
} FORMS[] = {
    {"polygon", read_prism},
    {"cylinder", read_cylinder},
    {"sphere", read_sphere},
    {"file", read_file},
};

// The row of `FORMS` that an entry has, or -1.
static int read_form(Reader *reader, const Node *entry)
{
    int form = -1;
    for (int i = 0; i < COUNT_OF(FORMS); i++) {
        if (!node_get(entry, FORMS[i].key))
            continue;
        if (form >= 0)
            reader_exclude(reader, entry, FORMS[form].key, FORMS[i].key);
        else
            form = i;
    }
    if (form < 0)
        reader_fail(reader, entry, "expected one of 'polygon', 'cylinder', 'sphere' and 'file'");

    const Node *height =
        reader_culprit(node_get(entry, "height"), node_get(entry, "default_height"));
    if (height && !node_get(entry, "file"))
        reader_fail(reader, height, "applies only to a 'file'; did you mean 'top'?");
    return form;
}

static void read_entry(Reader *reader, const Node *node, const char *unnamed,
                       ObstacleArray *obstacles)
{
    const Node *entry = reader_map(reader, node,
                                   WORDS("id", "polygon", "cylinder", "sphere", "file", "base",
                                         "top", "active", "height", "default_height"));
    int form = entry ? read_form(reader, entry) : -1;
    if (form < 0)
        return;
    const char *id = reader_name(reader, node_get(entry, "id"), unnamed);
    Interval active =
        reader_interval(reader, node_get(entry, "active"), (Range){-LATEST, LATEST, -INFINITY},
                        DEADLINE, (Interval){-INFINITY, INFINITY});

    int first = obstacles->count;
    FORMS[form].read(reader, entry, id, obstacles);
    for (int i = first; i < obstacles->count; i++) {
        obstacles->items[i].since = active.low;
        obstacles->items[i].until = active.high;
    }
}

void section_obstacles(Reader *reader, const Node *node, ObstacleArray *obstacles)
{
    int count = reader_entries(reader, node);
    for (int i = 0; i < count; i++) {
        char *unnamed = text_format("%s.%d", node->key, i);
        read_entry(reader, node_item(node, i), unnamed, obstacles);
        free(unnamed);
    }
}

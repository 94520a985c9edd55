#include "coordinator/scenario/geojson.h"

#include "coordinator/scenario/footprint.h"
#include "coordinator/scenario/geometry.h"
#include "coordinator/scenario/source.h"

#include <jansson.h>
#include <string.h>
#include <strings.h>

#define LARGEST_FILE 256 // MiB

// What is made of the arrays at the bottom of a geometry's coordinates.
typedef enum Figure {
    FIGURE_POINT,
    FIGURE_LINE,
    FIGURE_POLYGON,
} Figure;

static const struct {
    const char *type;
    Figure figure;
    bool multiple; // the coordinates are a list of such figures
} GEOMETRIES[] = {
    {"Point", FIGURE_POINT, false},     {"MultiPoint", FIGURE_POINT, true},
    {"LineString", FIGURE_LINE, false}, {"MultiLineString", FIGURE_LINE, true},
    {"Polygon", FIGURE_POLYGON, false}, {"MultiPolygon", FIGURE_POLYGON, true},
};

// A layer that is being read.
typedef struct Import {
    const Layer *layer;
    const json_t *properties; // of the current feature, or NULL
    PolygonArray footprints;  // of the current feature
    bool any_height;          // some feature has had the property for its height
    ObstacleArray *obstacles;
    Error *error;
} Import;

// The text of an object's member; empty if it has none.
static const char *member_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static bool has_type(const json_t *object, const char *type)
{
    return strcmp(member_text(object, "type"), type) == 0;
}

// Files from before RFC 7946 may name a coordinate system, on any object.
static bool check_system(const json_t *object, Error *error)
{
    static const char *const WGS84[] = {"CRS84", "CRS84h", "4326", "4979"};
    const json_t *system = json_object_get(object, "crs");
    if (!system || json_is_null(system))
        return true;

    // The code ends the name, as in "EPSG:4326" and "http://www.opengis.net/def/crs/EPSG/0/4326".
    const char *name = member_text(json_object_get(system, "properties"), "name"), *code = name;
    while (strpbrk(code, ":/"))
        code = strpbrk(code, ":/") + 1;
    for (int i = 0; i < COUNT_OF(WGS84); i++)
        if (strcasecmp(code, WGS84[i]) == 0)
            return true;
    return FAIL(error, "the crs '%s' is not WGS84; convert the file to EPSG:4326", name);
}

static bool read_position(const Import *import, const json_t *position, Polygon *outline)
{
    const json_t *longitude = json_array_get(position, 0), *latitude = json_array_get(position, 1);
    if (!json_is_number(longitude) || !json_is_number(latitude))
        return FAIL(import->error, "expected each position to be [longitude, latitude]");
    Vec2 point;
    if (!geometry_project(import->layer->origin, json_number_value(latitude),
                          json_number_value(longitude), &point, import->error))
        return false;
    ARRAY_PUSH(outline, point);
    return true;
}

static bool read_positions(const Import *import, const json_t *positions, Polygon *outline)
{
    if (json_array_size(positions) == 0)
        return FAIL(import->error, "expected each ring or line to be a list of positions");
    for (size_t i = 0; i < json_array_size(positions); i++)
        if (!read_position(import, json_array_get(positions, i), outline))
            return false;
    return true;
}

// Reads the one outline of a point or a line, or each ring of a polygon.
static bool read_outlines(const Import *import, Figure figure, const json_t *coordinates,
                          PolygonArray *outlines)
{
    if (figure != FIGURE_POLYGON) {
        ARRAY_PUSH(outlines, (Polygon){0});
        return figure == FIGURE_POINT ? read_position(import, coordinates, outlines->items)
                                      : read_positions(import, coordinates, outlines->items);
    }
    for (size_t i = 0; i < json_array_size(coordinates); i++) {
        ARRAY_PUSH(outlines, (Polygon){0});
        if (!read_positions(import, json_array_get(coordinates, i), &ARRAY_LAST(outlines)))
            return false;
        footprint_drop_repeats(&ARRAY_LAST(outlines));
    }
    return true;
}

static bool read_figure(Import *import, Figure figure, bool multiple, const json_t *coordinates)
{
    if (!json_is_array(coordinates))
        return FAIL(import->error, "expected a list of coordinates");
    if (multiple || json_array_size(coordinates) == 0) {
        for (size_t i = 0; i < json_array_size(coordinates); i++)
            if (!read_figure(import, figure, false, json_array_get(coordinates, i)))
                return false;
        return true;
    }

    // Some editors save a circle as its centre, which as a pole would be far too small.
    if (figure == FIGURE_POINT && json_object_get(import->properties, "radius"))
        return FAIL(import->error, "a point with a 'radius' is not supported yet");

    PolygonArray outlines = {0};
    bool read = read_outlines(import, figure, coordinates, &outlines);
    if (read &&
        !(figure == FIGURE_POLYGON ? footprint_of_rings(&outlines, &import->footprints)
                                   : footprint_of_line(outlines.items, &import->footprints)))
        read = FAIL(import->error, "the outline cannot be repaired");
    footprints_free(&outlines);
    return read;
}

static bool read_geometry(Import *import, const json_t *geometry)
{
    if (!check_system(geometry, import->error))
        return false;
    if (json_object_get(geometry, "extent") || json_object_get(geometry, "layer"))
        return FAIL(import->error, "ED-318 zones are not supported yet");

    const json_t *members = json_object_get(geometry, "geometries");
    if (has_type(geometry, "GeometryCollection") && json_is_array(members)) {
        for (size_t i = 0; i < json_array_size(members); i++)
            if (!read_geometry(import, json_array_get(members, i)))
                return false;
        return true;
    }
    for (int i = 0; i < COUNT_OF(GEOMETRIES); i++)
        if (has_type(geometry, GEOMETRIES[i].type))
            return read_figure(import, GEOMETRIES[i].figure, GEOMETRIES[i].multiple,
                               json_object_get(geometry, "coordinates"));
    return FAIL(import->error, "expected a geometry such as Polygon, found the type '%s'",
                member_text(geometry, "type"));
}

// Fails if the height seems to be there under another spelling, where the default would hide it.
static bool check_no_height(const Import *import)
{
    const char *wanted = import->layer->height, *key = NULL;
    json_t *value = NULL;
    json_object_foreach ((json_t *)import->properties, key, value)
        if (strcasecmp(key, wanted) == 0)
            return FAIL(import->error, "has the property '%s', not '%s'; name it with 'height'",
                        key, wanted);
    return true;
}

static bool read_top(Import *import, double *top)
{
    const Layer *layer = import->layer;
    *top = layer->default_height;
    if (!layer->height)
        return true;
    const json_t *height = json_object_get(import->properties, layer->height);
    if (!height)
        return check_no_height(import);
    import->any_height = true;
    const char *text = json_string_value(height);
    if (json_is_null(height) || (text && *text == '\0'))
        return true;

    *top = json_number_value(height);
    bool numeric = text ? source_number(text, top) : json_is_number(height);
    if (numeric && *top >= 0 && *top <= FARTHEST)
        return true;
    char *found = json_dumps(height, JSON_ENCODE_ANY);
    error_format(import->error, "expected '%s' to be a number of metres, 0 or more, found %s",
                 layer->height, found);
    free(found);
    return false;
}

// Adds a prism for each footprint of a geometry.
static bool add_prisms(Import *import, const json_t *geometry, size_t index)
{
    const Layer *layer = import->layer;
    double top = 0;
    if (!read_top(import, &top) || !read_geometry(import, geometry))
        return false;
    if (top < layer->base)
        return FAIL(import->error, "its height, %g, is below the base, %g", top, layer->base);

    char *id = text_format("%s#%zu", layer->name, index);
    ARRAY_EACH (const Polygon, footprint, &import->footprints)
        ARRAY_PUSH(import->obstacles,
                   obstacle_prism(id, footprint->items, footprint->count, layer->base, top));
    free(id);
    footprints_free(&import->footprints);
    return true;
}

static bool read_feature(Import *import, const json_t *feature, size_t index)
{
    const json_t *geometry = json_object_get(feature, "geometry");
    if (!geometry)
        return FAIL(import->error, "expected a Feature with a 'geometry'");

    // A null geometry says that the feature is nowhere.
    import->properties = json_object_get(feature, "properties");
    return json_is_null(geometry) ||
           (check_system(feature, import->error) && add_prisms(import, geometry, index));
}

static bool read_collection(Import *import, const json_t *collection)
{
    const json_t *features = json_object_get(collection, "features");
    if (!json_is_array(features))
        return FAIL(import->error, "expected a list of 'features'");
    if (!check_system(collection, import->error))
        return false;
    for (size_t i = 0; i < json_array_size(features); i++)
        if (!read_feature(import, json_array_get(features, i), i))
            return FAIL_WITHIN(import->error, "feature %zu", i);
    return true;
}

static bool read_root(Import *import, const json_t *root)
{
    if (has_type(root, ""))
        return FAIL(import->error, "has no GeoJSON 'type'; other formats are not supported yet");
    if (has_type(root, "FeatureCollection"))
        return read_collection(import, root);
    return has_type(root, "Feature") ? read_feature(import, root, 0) : add_prisms(import, root, 0);
}

// A property that was named on purpose, and that no feature has, is misspelt.
static bool check_height_was_found(const Import *import)
{
    const char *height = import->layer->height;
    if (!height || import->any_height || strcmp(height, GEOJSON_HEIGHT) == 0)
        return true;
    return FAIL(import->error, "no feature has the property '%s'", height);
}

bool geojson_read(const Layer *layer, ObstacleArray *obstacles, Error *error)
{
    char *text = source_read(layer->path, LARGEST_FILE, error);
    if (!text)
        return false;
    json_error_t fault;
    json_t *root = json_loads(text, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &fault);
    free(text);
    if (!root)
        return FAIL(error, "%s:%d: not valid JSON: %s", layer->path, fault.line, fault.text);

    Import import = {.layer = layer, .obstacles = obstacles, .error = error};
    bool read = read_root(&import, root) && check_height_was_found(&import);
    footprints_free(&import.footprints);
    json_decref(root);
    return read || FAIL_WITHIN(error, "%s", layer->path);
}

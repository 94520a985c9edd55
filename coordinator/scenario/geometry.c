#include "coordinator/scenario/geometry.h"

#include "coordinator/scenario/footprint.h"
#include "core/base/angle.h"

// m from the origin. There the plane shortens distances by 0.1%.
#define PLANE_REACH 300e3
// m: no ground lies lower, and no aircraft starts higher.
#define ORIGIN_ALTITUDE BETWEEN(-1e3, 1e5)

#define LATITUDE BETWEEN(-90, 90)
#define LONGITUDE BETWEEN(-180, 180)

bool geometry_project(Geodetic origin, double latitude, double longitude, Vec2 *point, Error *error)
{
    if (fabs(latitude) > 90 || fabs(longitude) > 180)
        return FAIL(error,
                    "longitude %.10g, latitude %.10g is out of range; expected WGS84 "
                    "degrees, longitude first",
                    longitude, latitude);

    // Measure through the Earth, as its far side also projects close to the origin.
    Vec3 offset = geodesy_offset(origin, radians(latitude), radians(longitude));
    if (vec3_length(offset) > PLANE_REACH)
        return FAIL(error,
                    "longitude %.10g, latitude %.10g is more than %g km from the origin; "
                    "are they swapped?",
                    longitude, latitude, PLANE_REACH / 1000);
    *point = vec3_xy(offset);
    return true;
}

void geometry_read_origin(Reader *reader, const Node *node)
{
    const Node *map = reader_map(reader, node, WORDS("lat", "lon", "alt"));
    Geodetic *origin = &reader->origin;
    origin->latitude = radians(reader_number(reader, reader_need(reader, map, "lat"), LATITUDE, 0));
    origin->longitude =
        radians(reader_number(reader, reader_need(reader, map, "lon"), LONGITUDE, 0));
    origin->altitude = reader_number(reader, node_get(map, "alt"), ORIGIN_ALTITUDE, 0);
    reader->anchored = map != NULL;
}

// Reads a map with these keys: "lat", "lon" and perhaps "alt".
static Vec3 read_geodetic(Reader *reader, const Node *node, const char *const *keys)
{
    const Node *map = reader_map(reader, node, keys);
    double latitude = reader_number(reader, reader_need(reader, map, "lat"), LATITUDE, 0);
    double longitude = reader_number(reader, reader_need(reader, map, "lon"), LONGITUDE, 0);
    double altitude = reader_number(reader, node_get(map, "alt"), COORDINATE, 0);

    Vec2 point = {0};
    Error error;
    if (!reader->anchored)
        reader_fail(reader, node, "lat and lon need the scenario to have an 'origin'");
    else if (!geometry_project(reader->origin, latitude, longitude, &point, &error))
        reader_fail(reader, node, "%s", error.message);
    return vec3_at(point, altitude);
}

// Reads a tuple of two or three numbers; what it lacks is zero.
static Vec3 read_coordinates(Reader *reader, const Node *tuple, Range range)
{
    Vec3 vector;
    vector.x = reader_number(reader, node_item(tuple, 0), range, 0);
    vector.y = reader_number(reader, node_item(tuple, 1), range, 0);
    vector.z = reader_number(reader, node_item(tuple, 2), range, 0);
    return vector;
}

Vec3 geometry_read_vector(Reader *reader, const Node *node, Range range)
{
    return read_coordinates(reader, reader_tuple(reader, node, 3, "[x, y, z]"), range);
}

Vec3 geometry_read_position(Reader *reader, const Node *node)
{
    if (node && node->kind == NODE_MAP)
        return read_geodetic(reader, node, WORDS("lat", "lon", "alt"));
    const Node *tuple = reader_tuple(reader, node, 3, "[x, y, z] or {lat, lon, alt}");
    return read_coordinates(reader, tuple, COORDINATE);
}

Vec2 geometry_read_point(Reader *reader, const Node *node)
{
    if (node && node->kind == NODE_MAP)
        return vec3_xy(read_geodetic(reader, node, WORDS("lat", "lon")));
    const Node *tuple = reader_tuple(reader, node, 2, "[x, y] or {lat, lon}");
    return vec3_xy(read_coordinates(reader, tuple, COORDINATE));
}

Polygon geometry_read_polygon(Reader *reader, const Node *node)
{
    Polygon polygon = {0};
    int count = reader_list(reader, node);
    for (int i = 0; i < count; i++)
        ARRAY_PUSH(&polygon, geometry_read_point(reader, node_item(node, i)));
    if (reader->failed || !node || node->kind == NODE_NULL)
        return polygon;

    footprint_drop_repeats(&polygon);
    if (polygon.count < 3)
        reader_fail(reader, node, "expected at least 3 different points, found %d", polygon.count);
    else if (!footprint_is_simple(&polygon))
        reader_fail(reader, node, "the outline crosses or touches itself, or has no area");
    return polygon;
}

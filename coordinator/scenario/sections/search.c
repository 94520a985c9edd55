// The `search` section: areas and lines of ground for the cameras to cover.
#include "coordinator/scenario/geometry.h"
#include "coordinator/scenario/sections/sections.h"
#include "coordinator/search/ground.h"

#define VALUE BETWEEN(0, 1e12)
#define LINE_WIDTH BETWEEN(1, FARTHEST)
#define OVERLAP BETWEEN(0, 0.9)
#define DEFAULT_OVERLAP 0.2 // allows for straying from a line, and for rocking in gusts
#define DEFAULT_GOAL 0.99

static Polygon read_line(Reader *reader, const Node *node)
{
    Polygon line = {0};
    int count = reader_list(reader, node);
    for (int i = 0; i < count; i++) {
        Vec2 point = geometry_read_point(reader, node_item(node, i));
        if (line.count == 0 || vec2_distance(point, ARRAY_LAST(&line)) > 0)
            ARRAY_PUSH(&line, point);
    }
    if (line.count < 2)
        reader_fail(reader, node, "expected at least 2 different points, found %d", line.count);
    return line;
}

static void read_shape(Reader *reader, const Node *map, Search *search)
{
    reader_exclude(reader, map, "area", "line");
    reader_exclude(reader, map, "area", "width");
    if (node_get(map, "line")) {
        search->outline = read_line(reader, node_get(map, "line"));
        search->width = reader_number(reader, reader_need(reader, map, "width"), LINE_WIDTH, 0);
        return;
    }
    search->outline = geometry_read_polygon(reader, node_get(map, "area"));
    if (map && search->outline.count == 0)
        reader_fail(reader, map, "expected an 'area' or a 'line'");
}

static void read_heights(Reader *reader, const Node *map, const Airspace *airspace, Search *search)
{
    const Node *ground = node_get(map, "ground"), *altitude = node_get(map, "altitude");
    search->ground = reader_number(reader, ground, COORDINATE, 0);
    search->altitude = reader_number(reader, altitude, COORDINATE, NAN);
    if (search->altitude < airspace->floor || search->altitude > airspace->ceiling)
        reader_fail(reader, altitude, "%g is not between the floor, %g, and the ceiling, %g",
                    search->altitude, airspace->floor, airspace->ceiling);
    if (search->altitude <= search->ground)
        reader_fail(reader, altitude, "%g is not above the ground, %g", search->altitude,
                    search->ground);
    if (map && airspace->ceiling <= search->ground)
        reader_fail(reader, ground ? ground : map, "the ground, %g, is not below the ceiling, %g",
                    search->ground, airspace->ceiling);
}

static Search read_search(Reader *reader, const Node *node, const Airspace *airspace)
{
    const Node *map = reader_map(reader, node,
                                 WORDS("id", "area", "line", "width", "ground", "altitude",
                                       "overlap", "value", "window", "required", "goal"));
    Search search = {.id = text_copy(reader_name(reader, reader_need(reader, map, "id"), NULL))};
    read_shape(reader, map, &search);
    if (map && !reader->failed && !ground_fits(&search))
        reader_fail(reader, map,
                    "it is too narrow for its extent to be measured; split it in parts");
    read_heights(reader, map, airspace, &search);
    search.overlap = reader_number(reader, node_get(map, "overlap"), OVERLAP, DEFAULT_OVERLAP);
    search.value = reader_number(reader, node_get(map, "value"), VALUE, 1);
    search.window =
        reader_interval(reader, node_get(map, "window"), MOMENT, DEADLINE, (Interval){0, INFINITY});
    search.required = reader_flag(reader, node_get(map, "required"));
    search.goal = reader_number(reader, node_get(map, "goal"), BETWEEN(0, 1), DEFAULT_GOAL);
    return search;
}

void section_search(Reader *reader, const Node *node, Scenario *scenario)
{
    int count = reader_entries(reader, node);
    for (int i = 0; i < count; i++)
        ARRAY_PUSH(&scenario->searches,
                   read_search(reader, node_item(node, i), &scenario->world.airspace));

    bool any_camera = false;
    ARRAY_EACH (const Vehicle, vehicle, &scenario->vehicles)
        any_camera = any_camera || vehicle->cameras.count > 0;
    if (count > 0 && !any_camera)
        reader_fail(reader, node, "a search needs a vehicle with a 'camera'");
}

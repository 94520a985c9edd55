// The `targets` section: places to visit, what each is worth, when, and what counts as a visit.
#include "coordinator/scenario/geometry.h"
#include "coordinator/scenario/sections/sections.h"
#include "core/base/angle.h"

#include <limits.h>

// A sum of such values still tells a unit apart.
#define VALUE BETWEEN(0, 1e12)
#define DECAY BETWEEN(0, 1e3)
#define CONE BETWEEN(0.1, 180)             // degrees, from an axis
#define IMAGE_SPEED OR_INFINITE(1e-6, 1e3) // rad/s

static Vec3 read_normal(Reader *reader, const Node *node)
{
    if (!reader_tuple(reader, node, 3, "[x, y, z]"))
        return (Vec3){0, 0, 1};
    Vec3 normal = geometry_read_vector(reader, node, COORDINATE);
    if (vec3_length(normal) == 0)
        reader_fail(reader, node, "expected a direction, found a vector of no length");
    return vec3_unit(normal);
}

static Sensing read_sensing(Reader *reader, const Node *node)
{
    const Node *map =
        reader_map(reader, node, WORDS("range", "normal", "incidence", "fov", "image_speed"));
    if (!map)
        return (Sensing){0};

    Sensing sensing = {.present = true};
    sensing.range = reader_interval(reader, node_get(map, "range"), DISTANCE,
                                    OR_INFINITE(SMALLEST, FARTHEST), (Interval){0, INFINITY});
    sensing.normal = read_normal(reader, node_get(map, "normal"));
    sensing.incidence = radians(reader_number(reader, node_get(map, "incidence"), CONE, 90));
    sensing.fov = radians(reader_number(reader, node_get(map, "fov"), CONE, 0));
    sensing.image_speed =
        reader_number(reader, node_get(map, "image_speed"), IMAGE_SPEED, INFINITY);
    return sensing;
}

static void read_times(Reader *reader, const Node *map, Target *target)
{
    reader_exclude(reader, map, "at", "window");
    reader_exclude(reader, map, "at", "leg");
    reader_exclude(reader, map, "window", "leg");

    // An exact time is a window of no length.
    Interval window =
        reader_interval(reader, node_get(map, "window"), MOMENT, DEADLINE, (Interval){0, INFINITY});
    target->opens = reader_number(reader, node_get(map, "at"), MOMENT, window.low);
    target->closes = node_get(map, "at") ? target->opens : window.high;
    target->leg = reader_number(reader, node_get(map, "leg"), BETWEEN(SMALLEST, LATEST), 0);
    target->dwell = reader_number(reader, node_get(map, "dwell"), MOMENT, 0);
}

static void read_views(Reader *reader, const Node *map, int vehicles, Target *target)
{
    const Node *views = node_get(map, "views");
    target->partners = (int)reader_integer(reader, views, 1, INT_MAX, 1) - 1;
    if (views && target->partners >= vehicles)
        reader_fail(reader, views, "%d views need as many vehicles, and the fleet has %d",
                    target->partners + 1, vehicles);
    target->view_angle =
        radians(reader_number(reader, node_get(map, "view_angle"), BETWEEN(0, 180), 0));
}

Target section_target(Reader *reader, const Node *node, int vehicles)
{
    const Node *map =
        reader_map(reader, node,
                   WORDS("id", "position", "value", "decay", "at", "window", "leg", "dwell",
                         "required", "radius", "sensing", "views", "view_angle", "after"));
    Target target = {.id = text_copy(reader_name(reader, reader_need(reader, map, "id"), NULL))};
    target.position = geometry_read_position(reader, reader_need(reader, map, "position"));
    target.radius = reader_number(reader, node_get(map, "radius"), DISTANCE, 10);
    target.value = reader_number(reader, node_get(map, "value"), VALUE, 1);
    target.decay = reader_number(reader, node_get(map, "decay"), DECAY, 0);
    target.required = reader_flag(reader, node_get(map, "required"));
    target.sensing = read_sensing(reader, node_get(map, "sensing"));
    read_times(reader, map, &target);
    read_views(reader, map, vehicles, &target);
    return target;
}

void section_targets(Reader *reader, const Node *node, Scenario *scenario)
{
    int count = reader_entries(reader, node);
    for (int i = 0; i < count; i++)
        ARRAY_PUSH(&scenario->targets,
                   section_target(reader, node_item(node, i), scenario->vehicles.count));
}

// The `targets` section: places to visit, what each is worth, and when.
#include "coordinator/scenario/geometry.h"
#include "coordinator/scenario/sections/sections.h"

// A sum of such values still tells a unit apart.
#define VALUE BETWEEN(0, 1e12)
#define DECAY BETWEEN(0, 1e3)

static Target read_target(Reader *reader, const Node *node)
{
    const Node *map =
        reader_map(reader, node,
                   WORDS("id", "position", "value", "decay", "at", "window", "leg", "dwell",
                         "required", "radius", "sensing", "views", "view_angle", "after"));
    reader_refuse(reader, map, "leg", NULL);
    reader_refuse(reader, map, "dwell", "0");
    reader_refuse(reader, map, "sensing", NULL);
    reader_refuse(reader, map, "views", "1");
    reader_refuse(reader, map, "view_angle", "0");
    reader_refuse(reader, map, "after", NULL);

    Target target = {.id = text_copy(reader_name(reader, reader_need(reader, map, "id"), NULL))};
    target.position = geometry_read_position(reader, reader_need(reader, map, "position"));
    target.radius = reader_number(reader, node_get(map, "radius"), DISTANCE, 10);
    target.value = reader_number(reader, node_get(map, "value"), VALUE, 1);
    target.decay = reader_number(reader, node_get(map, "decay"), DECAY, 0);
    target.required = reader_flag(reader, node_get(map, "required"));

    // An exact time is a window of no length.
    reader_exclude(reader, map, "at", "window");
    Interval window =
        reader_interval(reader, node_get(map, "window"), MOMENT, DEADLINE, (Interval){0, INFINITY});
    target.opens = reader_number(reader, node_get(map, "at"), MOMENT, window.low);
    target.closes = node_get(map, "at") ? target.opens : window.high;
    return target;
}

void section_targets(Reader *reader, const Node *node, TargetArray *targets)
{
    int count = reader_entries(reader, node);
    for (int i = 0; i < count; i++)
        ARRAY_PUSH(targets, read_target(reader, node_item(node, i)));
}

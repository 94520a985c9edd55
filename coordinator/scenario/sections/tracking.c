// The `tracking` section: moving objects to follow.
#include "coordinator/scenario/geometry.h"
#include "coordinator/scenario/sections/sections.h"
#include "core/vision/track_point.h"

#include <limits.h>
#include <string.h>

// Whether an id is what tracks.csv calls an obstacle or an intruder.
static bool is_reserved(const char *id)
{
    const char *number = strncmp(id, INTRUDER_PREFIX, strlen(INTRUDER_PREFIX)) == 0
                             ? id + strlen(INTRUDER_PREFIX)
                             : id;
    return *number && number[strspn(number, "0123456789")] == '\0';
}

static void read_team(Reader *reader, const Node *map, const Scenario *scenario, WatchTask *task)
{
    int sighted = 0;
    ARRAY_EACH (const Vehicle, vehicle, &scenario->vehicles)
        sighted += vehicle->cameras.count > 0;
    const Node *vehicles = node_get(map, "vehicles"), *range = node_get(map, "comm_range");
    task->vehicles = (int)reader_integer(reader, vehicles, 1, INT_MAX, sighted > 1 ? 2 : 1);
    if (map && sighted == 0)
        reader_fail(reader, map, "tracking needs a vehicle with a 'camera'");
    if (task->vehicles > sighted && vehicles)
        reader_fail(reader, vehicles, "%d vehicles are asked for, but only %d ha%s a 'camera'",
                    task->vehicles, sighted, sighted == 1 ? "s" : "ve");

    Separation rule = scenario->world.airspace.separation;
    double apart = rule.layered ? least(rule.horizontal, rule.vertical) : rule.horizontal;
    task->comm_range = reader_number(reader, range, OR_INFINITE(SMALLEST, FARTHEST), INFINITY);
    if (task->vehicles > 1 && task->comm_range <= apart)
        reader_fail(reader, range, "%g is not more than the separation, %g", task->comm_range,
                    apart);
}

static WatchTask read_task(Reader *reader, const Node *node, const Scenario *scenario)
{
    const Node *map = reader_map(
        reader, node, WORDS("id", "cue", "from", "until", "vehicles", "comm_range", "required"));
    const Node *id = reader_need(reader, map, "id");
    WatchTask task = {.id = text_copy(reader_name(reader, id, NULL))};
    if (task.id && is_reserved(task.id))
        reader_fail(reader, id, "'%s' is how the track of an obstacle or an intruder is named",
                    task.id);
    task.cue = geometry_read_position(reader, reader_need(reader, map, "cue"));

    const Node *until = reader_need(reader, map, "until");
    task.from = reader_number(reader, node_get(map, "from"), MOMENT, 0);
    task.until = reader_number(reader, until, MOMENT, LATEST);
    if (until && task.until <= task.from)
        reader_fail(reader, until, "%g is not after 'from', %g", task.until, task.from);
    read_team(reader, map, scenario, &task);
    task.required = reader_flag(reader, node_get(map, "required"));
    return task;
}

void section_tracking(Reader *reader, const Node *node, Scenario *scenario)
{
    int count = reader_entries(reader, node);
    for (int i = 0; i < count; i++)
        ARRAY_PUSH(&scenario->watches, read_task(reader, node_item(node, i), scenario));
}

#include "agent/planning/two_step/modes.h"

#include "core/base/angle.h"

#define ROLL_LENGTH 0.15 // turn radii: about a quarter of a second
#define LEVEL 1e-7       // rad
#define STRAIGHT 1e-6    // m off a line
#define SLIVER 1e-4      // m; anything shorter is rounding, and no mode of its own

double modes_roll_length(Agility agility)
{
    return ROLL_LENGTH * agility.radius;
}

Manoeuvre modes_of_shape(const Segment *segment)
{
    bool level = segment_steepness(segment) < LEVEL;
    if (segment->turn != 0)
        return level ? MANOEUVRE_TURN : MANOEUVRE_SPATIAL;
    if (level)
        return MANOEUVRE_LEVEL;
    return segment->pull != 0 ? MANOEUVRE_LOOP : MANOEUVRE_CLIMB;
}

bool modes_need_roll(const Segment *before, const Segment *after)
{
    return before->turn != after->turn && modes_of_shape(before) != MANOEUVRE_SPATIAL &&
           modes_of_shape(after) != MANOEUVRE_SPATIAL;
}

// Whether every change of bank inside a path has a straight that is long enough to roll on.
static bool has_room_to_roll(const Path *path, double roll)
{
    for (int i = 1; i < path->count; i++) {
        const Segment *after = &path->items[i];
        const Segment *unbanked = after->turn == 0 ? after : after - 1;
        if (modes_need_roll(after - 1, after) &&
            (modes_of_shape(unbanked) != MANOEUVRE_LEVEL || unbanked->length < roll))
            return false;
    }
    return true;
}

bool modes_connect(Pose from, Pose to, Agility agility, Path *path)
{
    // An end that is straight ahead needs one mode, however near or steep it is.
    path->count = 0;
    Segment line = {.start = from, .length = vec3_distance(from.position, to.position)};
    if (vec3_distance(segment_pose(&line, line.length).position, to.position) < STRAIGHT &&
        fabs(to.pitch - from.pitch) < LEVEL &&
        (isnan(to.yaw) || fabs(angle_signed(to.yaw - from.yaw)) < LEVEL)) {
        path_append(path, line);
        return true;
    }

    // Keep a straight at each end to roll on.
    Segment first = {.start = from, .length = modes_roll_length(agility)};
    from = segment_pose(&first, first.length);
    if (isnan(to.yaw))
        to.yaw = airplane_arrival_yaw(from, to.position, agility);
    Segment last = {.start = to, .length = first.length};
    last.start.position =
        vec3_add_scaled(to.position, -last.length, vec3_from_angles(to.yaw, to.pitch));

    path_append(path, first);
    if (!airplane_connect(from, last.start, agility, PROFILE_EVEN, path))
        return false;
    path_append(path, last);
    return has_room_to_roll(path, first.length);
}

// Whether the nearest segment to one side of another, slivers apart, is a turn.
static bool turn_beside(const Path *path, int index, int side)
{
    for (int i = index + side; i >= 0 && i < path->count; i += side)
        if (path->items[i].length > SLIVER)
            return modes_of_shape(&path->items[i]) == MANOEUVRE_TURN;
    return false;
}

static void append_as(Path *path, const Segment *segment, double from, double to, Manoeuvre mode)
{
    Segment part = segment_part(segment, from, to);
    part.manoeuvre = part.length > SLIVER || path->count == 0 ? mode : ARRAY_LAST(path).manoeuvre;
    path_append(path, part);
}

void modes_label(Path *path, Agility agility)
{
    double roll = modes_roll_length(agility);
    Path labelled = {0};
    for (int i = 0; i < path->count; i++) {
        const Segment *segment = &path->items[i];
        Manoeuvre mode = modes_of_shape(segment);
        Interval steady = {0, segment->length};
        if (mode == MANOEUVRE_LEVEL && turn_beside(path, i, -1))
            steady.low = least(roll, steady.high);
        if (mode == MANOEUVRE_LEVEL && turn_beside(path, i, 1))
            steady.high = greatest(steady.high - roll, steady.low);
        if (steady.low > 0)
            append_as(&labelled, segment, 0, steady.low, MANOEUVRE_ROLL);
        append_as(&labelled, segment, steady.low, steady.high, mode);
        if (steady.high < segment->length)
            append_as(&labelled, segment, steady.high, segment->length, MANOEUVRE_ROLL);
    }
    ARRAY_FREE(path);
    *path = labelled;
}

#include "core/curve/trajectory.h"

#define JUST_BEFORE 1e-6    // m, more than the rounding of a distance along a path
#define SAME_SPEED 1e-6     // m/s
#define SAME_DIRECTION 1e-6 // rad
#define NO_LAP 1e-6         // s; a shorter lap is a hover whose times were rounded

void trajectory_free(Trajectory *trajectory)
{
    ARRAY_FREE(&trajectory->path);
    ARRAY_FREE(&trajectory->knots);
    *trajectory = (Trajectory){0};
}

void trajectory_assign(Trajectory *copy, const Trajectory *source)
{
    ARRAY_ASSIGN(&copy->path, &source->path);
    ARRAY_ASSIGN(&copy->knots, &source->knots);
    copy->ending = source->ending;
    copy->hold_time = source->hold_time;
}

double trajectory_start_time(const Trajectory *trajectory)
{
    return trajectory->knots.items[0].time;
}

double trajectory_last_time(const Trajectory *trajectory)
{
    return ARRAY_LAST(&trajectory->knots).time;
}

double trajectory_exit_time(const Trajectory *trajectory)
{
    return trajectory->ending == ENDING_EXIT ? trajectory_last_time(trajectory) : INFINITY;
}

// The index of the last knot at or before `time`, or of the first.
static int knot_before(const KnotArray *knots, double time)
{
    int low = 0;
    int high = knots->count - 1;
    while (low < high) {
        int middle = (low + high + 1) / 2;
        if (knots->items[middle].time <= time)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

// The rate of change of speed after a knot.
static double rate_after(const KnotArray *knots, int index)
{
    const Knot *knot = &knots->items[index];
    if (index + 1 == knots->count || knot[1].time <= knot->time)
        return 0;
    return (knot[1].speed - knot->speed) / (knot[1].time - knot->time);
}

static Knot knot_advance(const KnotArray *knots, int index, double time)
{
    Knot knot = knots->items[index];
    double elapsed = clamp(time, knot.time, ARRAY_LAST(knots).time) - knot.time;
    double speed = greatest(knot.speed + rate_after(knots, index) * elapsed, 0);
    return (Knot){knot.time + elapsed, knot.distance + elapsed * (knot.speed + speed) / 2, speed};
}

Knot trajectory_knot_at(const Trajectory *trajectory, double time)
{
    return knot_advance(&trajectory->knots, knot_before(&trajectory->knots, time), time);
}

double trajectory_time_at(const Trajectory *trajectory, double distance)
{
    const KnotArray *knots = &trajectory->knots;
    int index = 0;
    while (index + 1 < knots->count && knots->items[index + 1].distance < distance)
        index++;

    Knot knot = knots->items[index];
    double left = distance - knot.distance;
    if (left <= 0 || index + 1 == knots->count)
        return knot.time;
    double speed = sqrt(greatest(square(knot.speed) + 2 * rate_after(knots, index) * left, 0));
    return least(knot.time + 2 * left / (knot.speed + speed), knots->items[index + 1].time);
}

// How long a lap of the hold takes: zero for a hover or an exit.
static double lap_time(const Trajectory *trajectory)
{
    double lap = trajectory_last_time(trajectory) - trajectory->hold_time;
    return trajectory->ending == ENDING_HOLD && lap >= NO_LAP ? lap : 0;
}

Motion trajectory_motion(const Trajectory *trajectory, double time)
{
    double lap = lap_time(trajectory);
    if (lap > 0 && time >= trajectory_last_time(trajectory))
        time = trajectory->hold_time + fmod(time - trajectory->hold_time, lap);

    int index = knot_before(&trajectory->knots, time);
    Knot knot = knot_advance(&trajectory->knots, index, time);
    CurvePoint point = path_point(&trajectory->path, knot.distance);
    double rate = rate_after(&trajectory->knots, index);
    Vec3 along = vec3_scale(point.tangent, rate);

    // A vehicle that rests at a corner faces the way it came, so that a camera stays aimed.
    if (knot.speed == 0 && rate == 0)
        point.pose.yaw = path_pose(&trajectory->path, knot.distance - JUST_BEFORE).yaw;
    return (Motion){
        .pose = point.pose,
        .velocity = vec3_scale(point.tangent, knot.speed),
        .acceleration = vec3_add_scaled(along, square(knot.speed), point.bend),
        .distance = knot.distance,
    };
}

// Appends a knot, unless it repeats the last.
static void add_knot(KnotArray *knots, Knot knot)
{
    if (knots->count > 0) {
        Knot last = ARRAY_LAST(knots);
        knot.time = greatest(knot.time, last.time);
        knot.distance = greatest(knot.distance, last.distance);
        if (knot.time - last.time < 1e-9 && fabs(knot.speed - last.speed) < SAME_SPEED)
            return;
    }
    ARRAY_PUSH(knots, knot);
}

// Appends what `source` flies between two times within its knots, `delay` seconds later.
static void append_span(Trajectory *trajectory, const Trajectory *source, double from, double to,
                        double delay)
{
    Knot first = trajectory_knot_at(source, from);
    Knot last = trajectory_knot_at(source, to);
    double shift = path_length(&trajectory->path) - first.distance;
    path_append_part(&trajectory->path, &source->path, first.distance, last.distance);

    add_knot(&trajectory->knots, (Knot){from + delay, first.distance + shift, first.speed});
    ARRAY_EACH (const Knot, knot, &source->knots)
        if (knot->time > from && knot->time <= to)
            add_knot(&trajectory->knots,
                     (Knot){knot->time + delay, knot->distance + shift, knot->speed});
    add_knot(&trajectory->knots, (Knot){to + delay, last.distance + shift, last.speed});
}

void trajectory_append(Trajectory *trajectory, const Trajectory *next)
{
    append_span(trajectory, next, trajectory_start_time(next), trajectory_last_time(next), 0);
    trajectory->ending = next->ending;

    // A hover starts at the last knot, even if the join has rounded that knot's time.
    bool hovers = next->ending == ENDING_HOLD && lap_time(next) == 0;
    double last = trajectory_last_time(trajectory);
    trajectory->hold_time = hovers ? last : least(next->hold_time, last);
}

void trajectory_part(const Trajectory *trajectory, double from, double to, Trajectory *part)
{
    part->path.count = part->knots.count = 0;
    part->ending = ENDING_EXIT;
    part->hold_time = 0;
    from = clamp(from, trajectory_start_time(trajectory), trajectory_exit_time(trajectory));
    to = clamp(to, from, trajectory_exit_time(trajectory));

    // Past the last knot a hover stands still, and a loiter goes round again.
    double last = trajectory_last_time(trajectory);
    double lap = lap_time(trajectory);
    if (lap == 0) {
        append_span(part, trajectory, from, to, 0);
        return;
    }
    double delay = from < last ? 0 : lap * floor((from - trajectory->hold_time) / lap);
    append_span(part, trajectory, from - delay, least(to - delay, last), delay);
    while (last + delay < to) {
        delay += lap;
        append_span(part, trajectory, trajectory->hold_time, least(to - delay, last), delay);
    }
}

void trajectory_add_waypoint(Trajectory *trajectory, double time, Vec3 position)
{
    trajectory->ending = ENDING_EXIT;
    if (trajectory->knots.count == 0) {
        path_append(&trajectory->path, segment_line(position, position, 0));
        ARRAY_PUSH(&trajectory->knots, (Knot){time, 0, 0});
        return;
    }

    Knot last = ARRAY_LAST(&trajectory->knots);
    Pose end = path_end(&trajectory->path);
    path_append(&trajectory->path, segment_line(end.position, position, end.yaw));
    double distance = path_length(&trajectory->path);
    double speed = (distance - last.distance) / (time - last.time);
    if (trajectory->knots.count == 1)
        trajectory->knots.count = 0;
    ARRAY_PUSH(&trajectory->knots, (Knot){last.time, last.distance, speed});
    ARRAY_PUSH(&trajectory->knots, (Knot){time, distance, speed});
}

static void extent_include(Extent *extent, Vec3 point, double pad)
{
    Vec3 *low = &extent->low;
    Vec3 *high = &extent->high;
    *low = (Vec3){least(low->x, point.x - pad), least(low->y, point.y - pad), low->z};
    *high = (Vec3){greatest(high->x, point.x + pad), greatest(high->y, point.y + pad), high->z};
}

// Whether the velocity jumps where one lap of the hold gives way to the next.
static bool jumps_between_laps(const Trajectory *trajectory)
{
    if (lap_time(trajectory) == 0)
        return false;
    Knot first = trajectory_knot_at(trajectory, trajectory->hold_time);
    Knot last = ARRAY_LAST(&trajectory->knots);
    return fabs(first.speed - last.speed) > SAME_SPEED ||
           vec3_distance(path_point(&trajectory->path, first.distance).tangent,
                         path_point(&trajectory->path, last.distance).tangent) > SAME_DIRECTION;
}

Extent trajectory_extent(const Trajectory *trajectory)
{
    const KnotArray *knots = &trajectory->knots;
    Extent extent = {.low = {INFINITY, INFINITY, INFINITY},
                     .high = {-INFINITY, -INFINITY, -INFINITY}};

    // The speed profile gives the speed, and the acceleration along the path.
    double along = jumps_between_laps(trajectory) ? INFINITY : 0;
    for (int i = 0; i < knots->count; i++) {
        const Knot *knot = &knots->items[i];
        extent.speed = greatest(extent.speed, knot->speed);
        along = greatest(along, fabs(rate_after(knots, i)));
        if (i > 0 && knot->time == knot[-1].time && fabs(knot->speed - knot[-1].speed) > SAME_SPEED)
            along = INFINITY;
    }

    // The path gives the box, and the acceleration across it.
    double curvature = 0;
    Vec3 tangent = segment_point(trajectory->path.items, 0).tangent;
    ARRAY_EACH (const Segment, segment, &trajectory->path) {
        double bend = segment_curvature(segment);
        bool corner = vec3_distance(tangent, segment_point(segment, 0).tangent) > SAME_DIRECTION;
        curvature = corner ? INFINITY : greatest(curvature, bend);

        CurvePoint end = segment_point(segment, segment->length);
        double bulge = segment_bulge(segment, segment->length);
        extent_include(&extent, segment->start.position, bulge);
        extent_include(&extent, end.pose.position, bulge);
        Interval altitudes = segment_altitudes(segment);
        extent.low.z = least(extent.low.z, altitudes.low);
        extent.high.z = greatest(extent.high.z, altitudes.high);
        tangent = end.tangent;
    }

    // A tiny speed's square is zero, which a corner's infinite curvature must not meet.
    double across = isinf(curvature) ? INFINITY : curvature * square(extent.speed);
    extent.acceleration = extent.speed > 0 ? along + across : 0;
    return extent;
}

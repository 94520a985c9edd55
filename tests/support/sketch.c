#include "tests/support/sketch.h"

#include "core/base/angle.h"

Vec3 sketch_point(Random *random, double size, double height)
{
    double x = random_uniform(random, -size, size);
    double y = random_uniform(random, -size, size);
    return (Vec3){x, y, random_uniform(random, -height, height)};
}

Pose sketch_pose(Random *random, double size, double height)
{
    Vec3 position = sketch_point(random, size, height);
    return (Pose){position, random_uniform(random, -PI, PI), 0};
}

Segment sketch_segment(Random *random, Pose start)
{
    Segment segment = {.start = start, .length = random_uniform(random, 40, 200)};
    if (random_chance(random, 0.6))
        segment.turn = random_uniform(random, -1, 1) / 40;
    if (random_chance(random, 0.5))
        segment.pull = (random_uniform(random, -0.5, 0.5) - start.pitch) / segment.length;
    return segment;
}

void sketch_extend(Path *path, double length, double turn, double pull)
{
    path_append(path,
                (Segment){.start = path_end(path), .length = length, .turn = turn, .pull = pull});
}

// Adds the knot at the end of the path, which is reached at `speed`.
static void reach_end(Trajectory *trajectory, double speed)
{
    Knot last = ARRAY_LAST(&trajectory->knots);
    double length = path_length(&trajectory->path);
    double time = last.time + 2 * (length - last.distance) / (last.speed + speed);
    ARRAY_PUSH(&trajectory->knots, (Knot){time, length, speed});
}

Trajectory sketch_ramp(Segment segment, double first_speed, double last_speed)
{
    Trajectory trajectory = {.ending = ENDING_EXIT};
    path_append(&trajectory.path, segment);
    ARRAY_PUSH(&trajectory.knots, (Knot){0, 0, first_speed});
    reach_end(&trajectory, last_speed);
    return trajectory;
}

Trajectory sketch_line(Vec3 from, Vec3 to, double speed)
{
    return sketch_ramp(segment_line(from, to, 0), speed, speed);
}

Trajectory sketch_hover(Vec3 point)
{
    Trajectory trajectory = {0};
    trajectory_add_waypoint(&trajectory, 0, point);
    trajectory.ending = ENDING_HOLD;
    return trajectory;
}

void sketch_loiter(Trajectory *trajectory, double radius)
{
    trajectory->ending = ENDING_HOLD;
    trajectory->hold_time = trajectory_last_time(trajectory);
    sketch_extend(&trajectory->path, TAU * fabs(radius), 1 / radius, 0);
    reach_end(trajectory, ARRAY_LAST(&trajectory->knots).speed);
}

Trajectory sketch_flight(Random *random, Pose start, Ending ending)
{
    Trajectory trajectory = sketch_ramp(sketch_segment(random, start), 20, 15);
    for (int i = 0; i < 3; i++) {
        path_append(&trajectory.path, sketch_segment(random, path_end(&trajectory.path)));
        reach_end(&trajectory, random_uniform(random, 10, 30));
    }
    sketch_extend(&trajectory.path, 40, 0, -path_end(&trajectory.path).pitch / 40);
    reach_end(&trajectory, 20);
    if (ending == ENDING_HOLD)
        sketch_loiter(&trajectory, random_uniform(random, 40, 70));
    return trajectory;
}

Polygon sketch_star(Random *random, Vec2 center, double radius)
{
    Polygon star = {0};
    int count = 5 + random_below(random, 8);
    double step = (random_chance(random, 0.5) ? TAU : -TAU) / count;
    for (int i = 0; i < count; i++) {
        double distance = random_uniform(random, radius / 3, radius);
        ARRAY_PUSH(&star, vec2_add_scaled(center, distance, vec2_from_angle(i * step)));
    }
    return star;
}

Obstacle sketch_obstacle(Random *random, double size, double height)
{
    Vec3 center = sketch_point(random, size, height);
    double radius = random_uniform(random, 1, 40);
    double base = random_chance(random, 0.5) ? -INFINITY : center.z - radius;
    if (random_chance(random, 0.25))
        return obstacle_sphere("sphere", center, radius);
    if (random_chance(random, 0.3))
        return obstacle_cylinder("cylinder", vec3_xy(center), radius, base, center.z);
    Polygon star = sketch_star(random, vec3_xy(center), radius);
    Obstacle prism = obstacle_prism("prism", star.items, star.count, base, center.z);
    ARRAY_FREE(&star);
    return prism;
}

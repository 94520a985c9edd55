// Everything is laid out along the x axis, with the obstacles about the origin, and is turned to a
// random heading as it is written.
#include "tests/support/encounter/standing.h"

#include "core/base/angle.h"
#include "core/base/memory.h"
#include "core/base/random.h"
#include "core/base/vec.h"

#define HEIGHT 80.0 // m, of the lanes, between a floor of 40 m and a ceiling of 140 m
#define LANE 120.0  // m between vehicles

// The room to evade.
#define RUN_IN 600.0    // m from the start to the obstacles: more than any camera's range
#define RUN_OUT 600.0   // m from the obstacles to the end
#define BERTH 60.0      // m by which the way round passes the box that holds all the obstacles
#define TURN_OFF 150.0  // m before that box, where the way round leaves the lane
#define SPEED_SHARE 0.9 // of the top speed, less twice the wind: the way round is on time at that

/// A scenario as it is being written.
typedef struct Stage {
    FILE *file;
    Random *random;
    Vec2 ahead;     // unit, the lanes' direction in the world
    Vec2 low, high; // m, the corners of the box that holds the obstacles so far
    int count;      // of obstacles so far
} Stage;

/// The heights between which an obstacle stands, in metres. Either may be infinite.
typedef struct Storey {
    double base, top;
} Storey;

static double draw(Stage *stage, double low, double high)
{
    return random_uniform(stage->random, low, high);
}

static double draw_sign(Stage *stage)
{
    return random_chance(stage->random, 0.5) ? 1 : -1;
}

static Vec2 turned(Vec2 point, Vec2 by)
{
    return vec2_add_scaled(vec2_scale(by, point.x), point.y, vec2_left(by));
}

static void write_place(const Stage *stage, Vec2 point)
{
    Vec2 place = turned(point, stage->ahead);
    fprintf(stage->file, "%.2f, %.2f", place.x, place.y);
}

// Writes a point of an obstacle that reaches `radius` from it.
static void write_part(Stage *stage, Vec2 point, double radius)
{
    stage->low =
        (Vec2){least(stage->low.x, point.x - radius), least(stage->low.y, point.y - radius)};
    stage->high = (Vec2){greatest(stage->high.x, point.x + radius),
                         greatest(stage->high.y, point.y + radius)};
    write_place(stage, point);
}

static void open_obstacle(Stage *stage, Storey storey)
{
    fprintf(stage->file, "    - {id: h%d, ", stage->count++);
    if (isfinite(storey.base))
        fprintf(stage->file, "base: %.1f, ", storey.base);
    if (isfinite(storey.top))
        fprintf(stage->file, "top: %.1f, ", storey.top);
}

static void write_mast(Stage *stage, Vec2 center, double radius, Storey storey)
{
    open_obstacle(stage, storey);
    fputs("cylinder: {center: [", stage->file);
    write_part(stage, center, radius);
    fprintf(stage->file, "], radius: %.2f}}\n", radius);
}

static void write_sphere(Stage *stage, Vec2 center)
{
    open_obstacle(stage, (Storey){-INFINITY, INFINITY});
    double radius = draw(stage, 10, 45), height = HEIGHT + radius * draw(stage, -0.8, 0.8);
    fputs("sphere: {center: [", stage->file);
    write_part(stage, center, radius);
    fprintf(stage->file, ", %.1f], radius: %.2f}}\n", height, radius);
}

// Writes a prism, turned by `angle` and then moved by `shift`.
static void write_prism(Stage *stage, const Vec2 *corners, int count, double angle, Vec2 shift,
                        Storey storey)
{
    open_obstacle(stage, storey);
    fputs("polygon: [", stage->file);
    for (int i = 0; i < count; i++) {
        fputs(i > 0 ? ", [" : "[", stage->file);
        write_part(stage, vec2_add(turned(corners[i], vec2_from_angle(angle)), shift), 0);
        fputs("]", stage->file);
    }
    fputs("]}\n", stage->file);
}

// Writes a box that lies across the middle lane, with its length at `angle` to it.
static void write_box(Stage *stage, double length, double angle, Storey storey, bool thin)
{
    double x = length / 2, y = thin ? draw(stage, 1, 10) : draw(stage, 10, 60);
    double reach = x * fabs(sin(angle)) + y * fabs(cos(angle));
    const Vec2 corners[] = {{-x, -y}, {x, -y}, {x, y}, {-x, y}};
    write_prism(stage, corners, COUNT_OF(corners), angle, (Vec2){0, draw(stage, -reach, reach)},
                storey);
}

// Writes an L whose corner points along `angle`, give or take.
static void write_l(Stage *stage, double angle, Storey storey)
{
    double a = draw(stage, 80, 250), b = draw(stage, 80, 250), thick = draw(stage, 5, 25);
    const Vec2 corners[] = {{0, 0}, {a, 0}, {a, thick}, {thick, thick}, {thick, b}, {0, b}};
    angle += 0.75 * PI + draw(stage, -PI / 4, PI / 4);
    write_prism(stage, corners, COUNT_OF(corners), angle, (Vec2){0, draw(stage, -40, 40)}, storey);
}

// Writes a ragged row of masts across the lanes. One is in the middle lane, and beside it is `gap`.
static void write_cluster(Stage *stage, double gap, Storey storey)
{
    double first = draw(stage, 8, 25), middle = draw(stage, -first, first), open = draw_sign(stage);
    write_mast(stage, (Vec2){0, middle}, first, storey);
    for (int side = -1; side <= 1; side += 2) {
        double edge = middle + side * first;
        int count = 1 + random_below(stage->random, 3);
        for (int i = 0; i < count; i++) {
            double radius = draw(stage, 8, 25);
            edge += side * (i == 0 && side == open ? gap : draw(stage, 2, 18));
            write_mast(stage, (Vec2){draw(stage, -60, 60), edge + side * radius}, radius, storey);
            edge += side * 2 * radius;
        }
    }
}

static void write_obstacles(Stage *stage, StandingKind kind)
{
    // A tall thing may or may not show the cameras its top and its foot.
    Storey tall = {.base = random_chance(stage->random, 0.3) ? 0 : -INFINITY};
    tall.top = random_chance(stage->random, 0.3) ? INFINITY : draw(stage, 150, 300);
    Vec2 near = {0, draw(stage, -8, 8)};
    double angle = draw(stage, 0, PI), across = PI / 2 + draw(stage, -0.5, 0.5);
    double size = draw(stage, 0, 1);
    switch (kind) {
    case STANDING_THIN_MAST:
        write_mast(stage, near, 0.5 + 4.5 * size, tall);
        break;
    case STANDING_THICK_MAST:
        write_mast(stage, vec2_scale(near, 1 + 6 * size), 10 + 70 * size, tall);
        break;
    case STANDING_BOX:
        write_box(stage, 20 + 160 * size, angle, tall, false);
        break;
    case STANDING_WALL:
        write_box(stage, 100 + 350 * size, angle, tall, true);
        break;
    case STANDING_WALL_END_ON:
        write_box(stage, 100 + 350 * size, (across - PI / 2) / 5, tall, true);
        break;
    case STANDING_WIDE_WALL:
        write_box(stage, 700 + 500 * size, across, tall, true);
        break;
    case STANDING_OPEN_CLUSTER:
        write_cluster(stage, 60 + 60 * size, tall);
        break;
    case STANDING_CLOSED_CLUSTER:
        write_cluster(stage, 2 + 16 * size, tall);
        break;
    case STANDING_L_INSIDE:
        write_l(stage, 0, tall);
        break;
    case STANDING_L_OUTSIDE:
        write_l(stage, PI, tall);
        break;
    case STANDING_LOW:
        write_box(stage, 60 + 500 * size, across, (Storey){tall.base, draw(stage, 65, 100)}, false);
        break;
    case STANDING_HANGING:
        write_box(stage, 60 + 500 * size, across, (Storey){draw(stage, 70, 95), tall.top}, false);
        break;
    default:
        write_sphere(stage, near);
    }
}

// The length of the way round from a lane, on the worse side: no camera can tell which that is.
static double way_round(const Stage *stage, double lane)
{
    double aside = greatest(stage->high.y - lane, lane - stage->low.y) + BERTH;
    return RUN_IN - TURN_OFF + vec2_length((Vec2){TURN_OFF - BERTH, aside}) + 2 * BERTH +
           stage->high.x - stage->low.x + vec2_length((Vec2){RUN_OUT - BERTH, aside});
}

static void write_vehicles(Stage *stage, double wind)
{
    const double lanes[] = {0, LANE, -LANE};
    int last = random_below(stage->random, COUNT_OF(lanes));
    bool hovers = random_chance(stage->random, 0.2);
    double cruise = hovers ? draw(stage, 8, 14) : draw(stage, 16, 28), top = 1.25 * cruise;
    double radius = hovers ? 0 : square(cruise) / draw(stage, 8, 11);
    double from = stage->low.x - RUN_IN, to = stage->high.x + RUN_OUT;
    double heading = heading_from_yaw(vec2_angle(stage->ahead));
    double tilt = draw(stage, 0, 10), fov = draw(stage, 70, 90), range = draw(stage, 450, 550);

    fputs("vehicles:\n", stage->file);
    for (int i = 0; i <= last && i < COUNT_OF(lanes); i++) {
        double due = greatest(1.05 * (to - from) / cruise,
                              way_round(stage, lanes[i]) / (SPEED_SHARE * top - 2 * wind));
        fprintf(stage->file, "  - id: v%d\n    start: {position: [", i);
        write_place(stage, (Vec2){from, lanes[i]});
        fprintf(stage->file, ", %g], heading: %.2f}\n    end: {position: [", HEIGHT, heading);
        write_place(stage, (Vec2){to, lanes[i]});
        fprintf(stage->file,
                ", %g], heading: %.2f, at: %.0f, then: exit}\n"
                "    speed: {min: %.1f, cruise: %.1f, max: %.1f}\n    turn_radius: %.0f\n"
                "    camera: {tilt: %.0f, fov: %.0f, range: %.0f}\n",
                HEIGHT, heading, ceil(due), hovers ? 0 : 0.75 * cruise, cruise, top, radius, tilt,
                fov, range);
    }
}

void encounter_standing(uint64_t seed, FILE *scenario)
{
    Stage stage = {.file = scenario,
                   .random = random_create(seed, "standing encounter", 0),
                   .low = {INFINITY, INFINITY},
                   .high = {-INFINITY, -INFINITY}};
    stage.ahead = vec2_from_angle(draw(&stage, 0, TAU));
    double drift = random_chance(stage.random, 0.25) ? draw(&stage, 2, 30) : 0;
    double wind = random_chance(stage.random, 0.25) ? draw(&stage, 1, 3) : 0;
    Vec2 air = vec2_scale(vec2_from_angle(draw(&stage, 0, TAU)), wind);

    fprintf(scenario,
            "version: 1\nseed: %d\nairspace: {floor: 40, ceiling: 140}\nsimulation:\n"
            "  noise: {position: 0.5, attitude: 0.2, drift: %.0f}\n"
            "  wind: {velocity: [%.2f, %.2f, 0], gust: %.2f}\n"
            "  detection: {probability: 0.9, clutter: 0.5}\n  hidden:\n",
            (int)(seed % INT32_MAX), drift, air.x, air.y, wind / 6);
    write_obstacles(&stage, (StandingKind)(seed % STANDING_KINDS));
    write_vehicles(&stage, wind);
    random_destroy(stage.random);
}

#include "coordinator/results/report/map.h"

#include "coordinator/results/tidy.h"
#include "core/base/angle.h"

#define DECIMALS 2              // of metres and seconds
#define FINEST_TOLERANCE 0.02   // m that a drawn line may stray from a flight
#define TOLERANCE_PER_PATH 5e-7 // of the length of all flights, so that a large fleet is coarser
#define PLAN_SPACING 0.25       // s between the points of a plan, before it is thinned
#define MOST_PLAN_POINTS 20000  // before it is thinned; a longer plan is sampled more sparsely

static json_t *number(double value)
{
    return tidy_rounded(value, DECIMALS);
}

static json_t *point_json(Vec3 point)
{
    return json_pack("[ooo]", number(point.x), number(point.y), number(point.z));
}

static json_t *ring_json(const Polygon *polygon)
{
    json_t *ring = json_array();
    ARRAY_EACH (const Vec2, vertex, polygon)
        json_array_append_new(ring, json_pack("[oo]", number(vertex->x), number(vertex->y)));
    return ring;
}

static void append_sample(json_t *line, const Sample *sample)
{
    json_t *point = point_json(sample->position);
    json_array_append_new(point, number(sample->time));
    json_array_append_new(line, point);
}

// Appends the samples after `first` that keep a line within the tolerance at every time, by
// splitting at the worst one (Douglas and Peucker 1973).
static void append_thinned(json_t *line, const Sample *first, const Sample *last, double tolerance)
{
    while (first < last) {
        const Sample *worst = last;
        double furthest = tolerance;
        for (const Sample *sample = first + 1; sample < last; sample++) {
            double fraction = (sample->time - first->time) / (last->time - first->time);
            double distance = vec3_distance(sample->position,
                                            vec3_lerp(first->position, last->position, fraction));
            if (distance > furthest) {
                furthest = distance;
                worst = sample;
            }
        }
        if (worst == last)
            append_sample(line, last);
        else
            append_thinned(line, first, worst, tolerance);
        first = worst;
    }
}

static json_t *line_json(const Flight *flight, double tolerance)
{
    // Thinning a piece at a time keeps the cost linear on a long loiter.
    enum {
        PIECE = 512
    };
    json_t *line = json_array();
    if (flight->count > 0)
        append_sample(line, flight->items);
    for (int first = 0; first + 1 < flight->count; first += PIECE) {
        int last = first + PIECE < flight->count ? first + PIECE : flight->count - 1;
        append_thinned(line, &flight->items[first], &flight->items[last], tolerance);
    }
    return line;
}

static void add_sample(Flight *flight, const Trajectory *trajectory, double time)
{
    Vec3 position = trajectory_motion(trajectory, time).pose.position;
    ARRAY_PUSH(flight, (Sample){.time = time, .position = position});
}

static json_t *plan_json(const Trajectory *plan, double tolerance)
{
    Flight flight = {0};
    if (plan->knots.count > 0) {
        double start = trajectory_start_time(plan), span = trajectory_last_time(plan) - start;
        int count = (int)clamp(ceil(span / PLAN_SPACING), 1, MOST_PLAN_POINTS);
        for (int i = 0; i <= count; i++)
            add_sample(&flight, plan, start + span * i / count);
    }
    json_t *line = line_json(&flight, tolerance);
    ARRAY_FREE(&flight);
    return line;
}

static json_t *pose_json(Pose pose)
{
    return json_pack("{so so}", "position", point_json(pose.position), "heading",
                     number(heading_from_yaw(pose.yaw)));
}

static json_t *vehicles_json(const Scenario *scenario, const Outcome *outcome)
{
    double length = 0;
    ARRAY_EACH (const Sortie, sortie, &outcome->sorties)
        length += sortie->length;
    double tolerance = fmax(FINEST_TOLERANCE, TOLERANCE_PER_PATH * length);

    json_t *list = json_array();
    for (int i = 0; i < outcome->sorties.count; i++) {
        const Vehicle *vehicle = &scenario->vehicles.items[i];
        const Sortie *sortie = &outcome->sorties.items[i];
        json_t *item = json_object();
        json_object_set_new(item, "id", tidy_text(vehicle->id));
        json_object_set_new(item, "start", pose_json(vehicle->start.pose));
        json_object_set_new(item, "end",
                            vehicle->end.present ? pose_json(vehicle->end.pose) : json_null());
        json_object_set_new(item, "flight", line_json(&sortie->flight, tolerance));
        json_object_set_new(item, "plan",
                            outcome->flown ? plan_json(&sortie->first_plan, tolerance)
                                           : json_array());
        json_array_append_new(list, item);
    }
    return list;
}

static json_t *obstacles_json(const ObstacleArray *obstacles)
{
    json_t *list = json_array();
    ARRAY_EACH (const Obstacle, obstacle, obstacles) {
        bool sphere = obstacle->shape == SHAPE_SPHERE;
        double base = sphere ? obstacle->center.z - obstacle->radius : obstacle->base;
        double top = sphere ? obstacle->center.z + obstacle->radius : obstacle->top;
        json_t *item = json_object();
        json_object_set_new(item, "id", tidy_text(obstacle->id));
        json_object_set_new(item, "heights", json_pack("[oo]", number(base), number(top)));
        if (obstacle->shape == SHAPE_PRISM)
            json_object_set_new(item, "ring", ring_json(&obstacle->footprint));
        else
            json_object_set_new(item, "circle",
                                point_json(vec3_at(vec3_xy(obstacle->center), obstacle->radius)));
        if (!obstacle_is_permanent(obstacle))
            json_object_set_new(
                item, "active",
                json_pack("[oo]", number(obstacle->since), number(obstacle->until)));
        json_array_append_new(list, item);
    }
    return list;
}

static json_t *traffic_json(const TrafficArray *all)
{
    json_t *list = json_array();
    ARRAY_EACH (const Traffic, traffic, all) {
        Flight flight = {0};
        ARRAY_EACH (const Knot, knot, &traffic->trajectory.knots)
            add_sample(&flight, &traffic->trajectory, knot->time);
        json_t *item = json_object();
        json_object_set_new(item, "id", tidy_text(traffic->id));
        json_object_set_new(item, "radius", number(traffic->radius));
        json_object_set_new(item, "path", line_json(&flight, FINEST_TOLERANCE));
        json_array_append_new(list, item);
        ARRAY_FREE(&flight);
    }
    return list;
}

static json_t *convex_json(Convex convex)
{
    return ring_json(&(Polygon){convex.vertices, convex.count, convex.count});
}

static json_t *hazards_json(const HazardArray *hazards)
{
    json_t *list = json_array();
    ARRAY_EACH (const Hazard, hazard, hazards) {
        json_t *item = json_object();
        json_object_set_new(item, "id", json_integer(hazard->id));
        json_object_set_new(item, "core", convex_json(hazard->footprint.core));
        json_object_set_new(item, "outline", convex_json(hazard->footprint.outline));
        json_array_append_new(list, item);
    }
    return list;
}

static json_t *targets_json(const TargetArray *targets)
{
    json_t *list = json_array();
    ARRAY_EACH (const Target, target, targets) {
        json_t *item = json_object();
        json_object_set_new(item, "id", tidy_text(target->id));
        json_object_set_new(item, "circle",
                            point_json(vec3_at(vec3_xy(target->position), target->radius)));
        json_object_set_new(item, "value", tidy_number(target->value));
        json_object_set_new(item, "decay", json_real(target->decay));
        json_object_set_new(item, "window",
                            json_pack("[oo]", number(target->opens), number(target->closes)));
        json_array_append_new(list, item);
    }
    return list;
}

// The cells in one state, as three numbers for each run of them: its row, first column and length.
static json_t *runs_json(const Ground *ground, Patch patch)
{
    json_t *runs = json_array();
    for (int row = 0; row < ground->rows; row++) {
        const unsigned char *patches = &ground->patches[(size_t)row * (size_t)ground->columns];
        for (int column = 0, length = 0; column <= ground->columns; column++) {
            if (column < ground->columns && patches[column] == patch) {
                length++;
            } else if (length > 0) {
                json_array_append_new(runs, json_pack("[iii]", row, column - length, length));
                length = 0;
            }
        }
    }
    return runs;
}

static json_t *coverage_json(const Scenario *scenario, const Outcome *outcome)
{
    json_t *list = json_array();
    for (int i = 0; i < outcome->searches.count; i++) {
        const Search *search = &scenario->searches.items[i];
        const Ground *ground = &outcome->searches.items[i].ground;
        json_t *item = json_object();
        json_object_set_new(item, "id", tidy_text(search->id));
        json_object_set_new(item, "outline", ring_json(&search->outline));
        json_object_set_new(item, "closed", json_boolean(search->width == 0));
        json_object_set_new(item, "corner", point_json(vec3_at(ground->corner, search->ground)));
        json_object_set_new(item, "cell", tidy_number(ground->cell));
        json_object_set_new(item, "seen", runs_json(ground, PATCH_SEEN));
        json_object_set_new(item, "missed", runs_json(ground, PATCH_UNSEEN));
        json_array_append_new(list, item);
    }
    return list;
}

static json_t *airspace_json(const Airspace *airspace)
{
    Separation rule = airspace->separation;
    json_t *object = json_object();
    json_object_set_new(object, "boundary", ring_json(&airspace->boundary));
    json_object_set_new(object, "floor", number(airspace->floor));
    json_object_set_new(object, "ceiling", number(airspace->ceiling));
    json_object_set_new(object, "separation", number(rule.horizontal));
    json_object_set_new(object, "vertical", rule.layered ? number(rule.vertical) : json_null());
    json_object_set_new(object, "clearance", number(airspace->clearance));
    return object;
}

json_t *map_json(const Scenario *scenario, const Outcome *outcome)
{
    json_t *object = json_object();
    json_object_set_new(object, "airspace", airspace_json(&scenario->world.airspace));
    json_object_set_new(object, "obstacles", obstacles_json(&scenario->world.obstacles));
    json_object_set_new(object, "hidden",
                        outcome->flown ? obstacles_json(&scenario->truth.hidden) : json_array());
    json_object_set_new(object, "traffic", traffic_json(&scenario->world.traffic));
    json_object_set_new(object, "hazards", hazards_json(&outcome->hazards));
    json_object_set_new(object, "targets", targets_json(&scenario->targets));
    json_object_set_new(object, "searches", coverage_json(scenario, outcome));
    json_object_set_new(object, "vehicles", vehicles_json(scenario, outcome));
    return object;
}

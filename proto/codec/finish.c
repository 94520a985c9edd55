#include "proto/codec/finish.h"

#include "core/fleet/reservation.h"
#include "core/fleet/task.h"
#include "core/fleet/truth.h"
#include "core/fleet/vehicle.h"
#include "core/world/world.h"

#define ROUNDING 1e-6     // m, m/s or s by which a planner's sums may be off
#define LATEST_KNOT 1e7   // s: ten times the latest that a scenario may name
#define FASTEST_KNOT 1e4  // m/s, likewise
#define LONGEST_PLAN 1e8  // m
#define SHORTEST_LAP 1e-3 // s; a hold with shorter laps could not be unrolled

bool finish_segment(void *value, Error *error)
{
    Segment *segment = value;
    Polynomial *polynomial = &segment->polynomial;
    if (!segment_is_polynomial(segment))
        return true;
    if (polynomial->curve.count < 3 || segment->turn != 0 || segment->pull != 0)
        return FAIL(error, "control: expected at least three points, and no turn or pull");
    if (polynomial->from > polynomial->to)
        return FAIL(error, "first: expected at most the last");
    if (!polynomial_measure(polynomial))
        return FAIL(error, "control: the curve has a cusp");

    double length = polynomial_length(polynomial);
    if (!(fabs(segment->length - length) <= ROUNDING * (1 + length)))
        return FAIL(error, "length: expected the curve's, %g, not %g", length, segment->length);
    Pose start = segment_pose(segment, 0);
    double angle = vec3_angle_between(vec3_from_angles(start.yaw, start.pitch),
                                      vec3_from_angles(segment->start.yaw, segment->start.pitch));
    return vec3_distance(start.position, segment->start.position) + angle <= ROUNDING ||
           FAIL(error, "start: expected the curve's");
}

static bool check_path(const Path *path, Error *error)
{
    if (path->count == 0)
        return FAIL(error, "path: expected at least one segment");
    double length = 0;
    for (int i = 0; i < path->count; i++) {
        const Segment *segment = &path->items[i];
        if (fabs(segment->offset - length) > ROUNDING)
            return FAIL(error, "path[%d]: expected an offset of %g, not %g", i, length,
                        segment->offset);
        length = segment->offset + segment->length;
    }
    return true;
}

static bool check_knots(const KnotArray *knots, Error *error)
{
    if (knots->count == 0)
        return FAIL(error, "knots: expected at least one");
    for (int i = 0; i < knots->count; i++) {
        const Knot *knot = &knots->items[i];
        if (knot->speed < -ROUNDING)
            return FAIL(error, "knots[%d]: the speed is negative", i);
        if (i > 0 && (knot->time < knot[-1].time || knot->distance < knot[-1].distance - ROUNDING))
            return FAIL(error, "knots[%d]: it goes back in time or distance", i);
    }
    return true;
}

bool finish_trajectory(void *value, Error *error)
{
    const Trajectory *trajectory = value;
    if (!check_path(&trajectory->path, error) || !check_knots(&trajectory->knots, error))
        return false;
    if (trajectory->ending == ENDING_EXIT)
        return true;

    double lap = trajectory_last_time(trajectory) - trajectory->hold_time;
    bool hover = lap <= 0 && lap >= -ROUNDING;
    bool loiter = lap >= SHORTEST_LAP &&
                  trajectory->hold_time >= trajectory_start_time(trajectory) - ROUNDING;
    return hover || loiter ||
           FAIL(error, "hold_time: expected the last knot's time, or the start of a lap before it");
}

bool finish_plan(void *value, Error *error)
{
    // The work of checking a claim against the others grows with each of these.
    const Trajectory *trajectory = &((const Plan *)value)->trajectory;
    ARRAY_EACH (const Knot, knot, &trajectory->knots)
        if (fabs(knot->time) > LATEST_KNOT || knot->speed > FASTEST_KNOT)
            return FAIL(error, "trajectory: no flight is so late or so fast");
    return path_length(&trajectory->path) <= LONGEST_PLAN ||
           FAIL(error, "trajectory: no flight is so long");
}

bool finish_reservation(void *value, Error *error)
{
    (void)error;
    Reservation *reservation = value;
    reservation->extent = trajectory_extent(&reservation->trajectory);
    return true;
}

bool finish_obstacle(void *value, Error *error)
{
    const Obstacle *obstacle = value;
    return obstacle->shape != SHAPE_PRISM || obstacle->footprint.count >= 3 ||
           FAIL(error, "footprint: expected at least three vertices");
}

bool finish_airspace(void *value, Error *error)
{
    const Airspace *airspace = value;
    if (airspace->boundary.count > 0 && airspace->boundary.count < 3)
        return FAIL(error, "boundary: expected at least three vertices");
    return airspace->floor <= airspace->ceiling || FAIL(error, "the floor is above the ceiling");
}

bool finish_world(void *value, Error *error)
{
    (void)error;
    world_index(value);
    return true;
}

bool finish_lens(void *value, Error *error)
{
    return lens_measure(value, error);
}

bool finish_performance(void *value, Error *error)
{
    const Performance *performance = value;
    return (performance->slowest <= performance->cruise &&
            performance->cruise <= performance->fastest) ||
           FAIL(error, "the speeds are out of order");
}

bool finish_incident(void *value, Error *error)
{
    const Incident *incident = value;
    if (incident->kind == INCIDENT_LOSE)
        return incident->vehicle >= 0 || FAIL(error, "vehicle: expected the one that is lost");
    if (incident->kind == INCIDENT_ADD_TARGET)
        return incident->target >= 0 || FAIL(error, "target: expected the one that is added");
    return incident->victim == VICTIM_COORDINATOR || incident->vehicle >= 0 ||
           FAIL(error, "vehicle: expected the one whose process it is");
}

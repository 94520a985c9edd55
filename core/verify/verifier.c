#include "core/verify/verifier.h"

#include "core/verify/separation.h"

// The part of the path that is flown between two times. Any time in a hold counts as its whole lap.
static Interval distances_between(const Trajectory *trajectory, double from, double to)
{
    if (trajectory->ending == ENDING_HOLD && to > trajectory_last_time(trajectory))
        from = least(from, trajectory->hold_time);
    return (Interval){trajectory_knot_at(trajectory, from).distance,
                      trajectory_knot_at(trajectory, to).distance};
}

// A time, from `since` on, at which a trajectory is too close to an obstacle that comes and goes.
static double meets_obstacle(const Trajectory *trajectory, const Obstacle *obstacle, double reach,
                             double since)
{
    double from = greatest(greatest(since, obstacle->since), trajectory_start_time(trajectory));
    double to = least(obstacle->until, trajectory_exit_time(trajectory));
    if (from > to)
        return INFINITY;
    Breach breach = clearance_from_obstacle(obstacle, reach, &trajectory->path,
                                            distances_between(trajectory, from, to));
    if (breach.barrier == BARRIER_NONE)
        return INFINITY;
    return clamp(trajectory_time_at(trajectory, breach.distance), from, to);
}

static void note(Conflict *first, Conflict conflict)
{
    int count = first->count + (conflict.time < INFINITY);
    if (conflict.time < first->time)
        *first = conflict;
    first->count = count;
}

// The first conflict or, unless `thorough`, whichever is found first.
static Conflict find_conflict(const Surroundings *surroundings, const Trajectory *trajectory,
                              double since, bool thorough)
{
    const World *world = surroundings->space.world;
    double margin = surroundings->space.margin;
    Extent extent = trajectory_extent(trajectory);
    Mover self = {trajectory, &extent};
    Conflict first = {.time = INFINITY, .vehicle = -1};

    ARRAY_EACH (const int, index, &world->timed) {
        const Obstacle *obstacle = &world->obstacles.items[*index];
        double reach = world->airspace.clearance + margin;
        double time = meets_obstacle(trajectory, obstacle, reach, since);
        const char *name = obstacle->id ? obstacle->id : "an obstacle";
        note(&first, (Conflict){time, -1, name, obstacle->radius + reach, obstacle->until, 0});
    }

    ARRAY_EACH (const Traffic, traffic, &world->traffic) {
        Mover other = {&traffic->trajectory, &traffic->extent};
        Separation rule = {.horizontal = traffic->radius};
        double time = separation_first_loss(self, other, rule, margin, since);
        note(&first, (Conflict){time, -1, traffic->id, traffic->radius + margin, INFINITY, 0});
        if (!thorough && first.count > 0)
            return first;
    }

    if (!surroundings->reservations)
        return first;
    Separation rule = world->airspace.separation;
    ARRAY_EACH (const Reservation, reservation, surroundings->reservations) {
        if (reservation->vehicle == surroundings->vehicle)
            continue;
        Mover other = {&reservation->trajectory, &reservation->extent};
        double margins = margin + reservation->margin;
        double time = separation_first_loss(self, other, rule, margins, since);
        note(&first,
             (Conflict){time, reservation->vehicle, NULL, rule.horizontal + margins, INFINITY, 0});
        if (!thorough && first.count > 0)
            return first;
    }
    return first;
}

Conflict verifier_conflict(const Surroundings *surroundings, const Trajectory *trajectory,
                           double since)
{
    return find_conflict(surroundings, trajectory, since, true);
}

bool verifier_meets(const Surroundings *surroundings, const Trajectory *trajectory, double since)
{
    return find_conflict(surroundings, trajectory, since, false).count > 0;
}

bool verifier_clear(const Surroundings *surroundings, const Trajectory *trajectory, double since,
                    Error *error)
{
    double from = distances_between(trajectory, since, INFINITY).low;
    Breach breach = clearance_of_path(&surroundings->space, &trajectory->path, from);
    if (breach.barrier != BARRIER_NONE)
        return FAIL(error, "too close to %s", breach_name(breach));

    Conflict conflict = find_conflict(surroundings, trajectory, since, error != NULL);
    if (conflict.time < INFINITY)
        return FAIL(error, "too close to %s at %.1f s",
                    conflict.name ? conflict.name : "another vehicle", conflict.time);
    return true;
}

bool verifier_pass(const Surroundings *surroundings, const Performance *performance, Vec3 wind,
                   const Trajectory *trajectory, double since, Error *error)
{
    return flyable(trajectory, performance, wind, error) &&
           verifier_clear(surroundings, trajectory, since, error);
}

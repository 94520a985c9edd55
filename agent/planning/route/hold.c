#include "agent/planning/route/hold.h"

#include "agent/planning/shape/steer.h"
#include "agent/planning/timing/deconflict.h"
#include "agent/planning/timing/pace.h"
#include "core/base/angle.h"

#define PLACES 800      // tried before giving up
#define HASTY_PLACES 24 // the nearest of them, for a leg that is hasty
#define FARTHEST 16     // times the vehicle's scale plus the separation

void hold_append(const Leg *leg, int side, Trajectory *trajectory)
{
    Departure entry = leg_departure(trajectory);
    if (!leg->envelope.hovers) {
        Trajectory lap = {0};
        path_append(&lap.path, steer_turn(entry.pose, leg_scale(leg), side * TAU));
        pace_path(&lap, &leg->envelope,
                  (Pace){.time = entry.time,
                         .speed = entry.speed,
                         .airspeed = leg_airspeed(entry, &leg->envelope)});
        trajectory_append(trajectory, &lap);
        trajectory_free(&lap);
    }
    trajectory->ending = ENDING_HOLD;
    trajectory->hold_time = entry.time;
}

// The way to a place to hold: at first right here, then further and further off.
static bool choose_way(const Leg *leg, int attempt, Path *path)
{
    Pose from = leg->from.pose;
    Agility agility = leg->envelope.agility;
    path->count = 0;
    if (attempt < 2) {
        path_append(path, (Segment){.start = from});
        return agility.radius == 0 || fabs(from.pitch) < 1e-7;
    }

    const Space *space = &leg->surroundings.space;
    double scale = leg_scale(leg) + space->world->airspace.separation.horizontal;
    double distance =
        scale * (0.5 + FARTHEST * attempt / (double)PLACES) * random_uniform(leg->random, 0.5, 1);
    Vec3 place = vec3_add_scaled(from.position, distance,
                                 vec3_from_angles(random_uniform(leg->random, 0, TAU), 0));
    double climb =
        random_chance(leg->random, 0.5) ? least(steer_reach(distance, agility), distance) : 0;
    place.z = clamp(place.z + random_uniform(leg->random, -climb, climb), space->altitudes.low,
                    space->altitudes.high);
    return steer_to_point(from, place, agility, PROFILE_EARLY, path);
}

bool hold_plan(const Leg *leg, const Surroundings *passing, Trajectory *trajectory,
               Setback *setback)
{
    setback_set(setback, CAUSE_BLOCKED, "there is no room to hold");
    bool found = false;
    int places = leg->hasty ? HASTY_PLACES : PLACES;
    for (int attempt = 0; attempt < places && !found; attempt++) {
        if (!choose_way(leg, attempt, &trajectory->path))
            continue;
        pace_path(
            trajectory, &leg->envelope,
            (Pace){.time = leg->from.time, .speed = leg->from.speed, .airspeed = leg->airspeed});
        double lap_start = path_length(&trajectory->path);
        hold_append(leg, attempt % 2 ? -1 : 1, trajectory);
        if (clearance_of_path(&leg->surroundings.space, &trajectory->path, lap_start).barrier !=
                BARRIER_NONE ||
            clearance_of_path(&passing->space, &trajectory->path, 0).barrier != BARRIER_NONE)
            continue;

        Conflict conflict =
            verifier_conflict(&leg->surroundings, trajectory, trajectory->hold_time);
        if (conflict.count == 0)
            conflict = verifier_conflict(passing, trajectory, leg->from.time);
        found = conflict.count == 0 || deconflict_setback(conflict, setback);
    }
    return found;
}

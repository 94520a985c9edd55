#include "agent/planning/two_step/two_step.h"

#include "agent/planning/timing/deconflict.h"
#include "agent/planning/two_step/connectivity.h"
#include "agent/planning/two_step/ladder.h"
#include "agent/planning/two_step/modes.h"
#include "agent/planning/two_step/roadmap.h"
#include "core/base/angle.h"

#define ROUNDS 3000          // of one tree
#define TREES 3              // grown for one set of way points; the shortest chain is kept
#define BARREN_ATTEMPTS 4    // that find no way points, before the leg is given up
#define ATTEMPTS 16          // in all
#define PATHS 3              // that are tried against the time and the traffic
#define CHANGES 400          // to each of those
#define STEEPEST radians(80) // a steeper line has no yaw to speak of
#define ARRIVED 1e-4         // m and rad from the end, within which there is nothing to fly
#define TIGHTEST 0.1         // m, the least radius that a multirotor's path is given

// What sets the two planners apart.
typedef struct Method {
    bool (*second_step)(const Leg *leg, const PoseArray *poses, Path *path);
    double width; // of its turns at their easiest, in turn radii
} Method;

// How much an attempt's way points leave to the second step. Roomy ones are easily flown, but there
// may be none.
typedef struct Caution {
    double padding; // turn radii of clearance beyond what is needed
    double width;   // the share of the method's width that corners have room for
    double climb;   // the share of the steepest climb that lines may use
} Caution;

static const Caution CAUTIONS[] = {{0.15, 1, 0.8}, {0, 0.8, 0.9}, {0.05, 1, 0.8}, {0, 0.5, 0.95}};

// The leg as the two steps see it. A multirotor is at rest at both ends, so any direction will do
// there. It is given a turn radius, which shrinks with each attempt, and slows down to suit.
static Leg leg_to_shape(const Leg *leg, int attempt)
{
    Leg shaped = *leg;
    Agility *agility = &shaped.envelope.agility;
    if (agility->radius == 0) {
        double distance = vec3_distance(leg->from.pose.position, leg->to.position);
        agility->radius = greatest(least(leg_scale(leg), distance / 4) / (1 + attempt), TIGHTEST);
        shaped.any_start_yaw = shaped.any_end_yaw = true;
        shaped.from.pose.pitch = shaped.to.pitch = NAN;
    }
    return shaped;
}

static Sight sight_for(const Leg *leg, Method method, Caution caution)
{
    Agility agility = leg->envelope.agility;
    Sight sight = {
        .space = leg->surroundings.space,
        .climb = least(caution.climb * agility.climb, STEEPEST),
        .radius = caution.width * method.width * agility.radius,
        .from = leg->from.pose.position,
        .to = leg->to.position,
        .first = {leg->any_start_yaw ? NAN : leg->from.pose.yaw, leg->from.pose.pitch, 0},
        .last = {leg->any_end_yaw ? NAN : leg->to.yaw, leg->to.pitch, 0}};

    // An end that is close to an obstacle leaves no room for padding.
    sight.space.margin += caution.padding * agility.radius;
    if (clearance_of_point(&sight.space, sight.from).barrier != BARRIER_NONE ||
        clearance_of_point(&sight.space, sight.to).barrier != BARRIER_NONE)
        sight.space = leg->surroundings.space;
    return sight;
}

static bool first_step(const Sight *sight, Random *random, PoseArray *poses)
{
    Chain chain = {0};
    double shortest = INFINITY;
    for (int i = 0; i < TREES && connectivity_search(sight, ROUNDS, random, &chain); i++) {
        sight_filter(sight, &chain);
        if (sight_length(&chain) < shortest) {
            shortest = sight_length(&chain);
            sight_poses(sight, &chain, poses);
        }
    }
    ARRAY_FREE(&chain);
    return isfinite(shortest);
}

static bool has_arrived(const Leg *leg)
{
    Pose from = leg->from.pose;
    bool any_yaw = leg->any_start_yaw || leg->any_end_yaw;
    Bearing end = {any_yaw ? NAN : leg->to.yaw, leg->to.pitch, 0};
    return vec3_distance(from.position, leg->to.position) < ARRIVED &&
           vec2_length(sight_corner((Bearing){from.yaw, from.pitch, 0}, end)) < ARRIVED;
}

// Takes both steps, from fresh way points each time that the second fails.
static bool find_path(const Leg *leg, Method method, Path *path)
{
    PoseArray poses = {0};
    bool found = false;
    int barren = 0;
    for (int i = 0; i < ATTEMPTS && barren < BARREN_ATTEMPTS && !found; i++) {
        Leg shaped = leg_to_shape(leg, i);
        Sight sight = sight_for(&shaped, method, CAUTIONS[i % COUNT_OF(CAUTIONS)]);
        if (has_arrived(&shaped)) {
            path->count = 0;
            path_append(path, (Segment){.start = leg->from.pose});
            found = true;
        } else if (first_step(&sight, leg->random, &poses)) {
            found = method.second_step(&shaped, &poses, path);
        } else {
            barren++;
        }
    }
    ARRAY_FREE(&poses);
    return found;
}

static bool plan(const Leg *leg, Method method, Trajectory *trajectory, Setback *setback)
{
    setback_set(setback, CAUSE_BLOCKED, "no clear path to it was found");
    Path path = {0};
    bool done = false;
    for (int i = 0; i < PATHS && !done && find_path(leg, method, &path); i++) {
        // The first failure is the one to explain, or the least late.
        Setback latest;
        done = deconflict_path(leg, &path, CHANGES, trajectory, &latest);
        if (!done && (i == 0 || latest.earliest < setback->earliest))
            *setback = latest;
    }
    ARRAY_FREE(&path);
    return done;
}

static bool plan_bspline(const Leg *leg, Trajectory *trajectory, Setback *setback)
{
    // The spline is straight at each way point, and has to turn harder between them.
    return plan(leg, (Method){ladder_path, 1.7}, trajectory, setback);
}

static bool plan_modal(const Leg *leg, Trajectory *trajectory, Setback *setback)
{
    return plan(leg, (Method){roadmap_path, 1.2}, trajectory, setback);
}

// Labelling the whole plan takes in its holds, and what was added to keep times and avoid traffic.
static void label_modes(const Leg *leg, Plan *whole)
{
    Agility agility = {leg_scale(leg), leg->envelope.agility.climb};
    modes_label(&whole->trajectory.path, agility);
}

const Planner BSPLINE_PLANNER = {.name = "bspline", .plan = plan_bspline};
const Planner MODAL_PRM_PLANNER = {
    .name = "modal_prm", .plan = plan_modal, .annotate = label_modes};

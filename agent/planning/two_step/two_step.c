#include "agent/planning/two_step/two_step.h"

#include "agent/planning/timing/deconflict.h"
#include "agent/planning/two_step/connectivity.h"
#include "agent/planning/two_step/ladder.h"
#include "agent/planning/two_step/modes.h"
#include "agent/planning/two_step/roadmap.h"
#include "core/base/angle.h"

#define ROUNDS 4000          // of one tree
#define TREES 8              // for one set of way points; the shortest chain is kept
#define SPARE_ROUNDS 4000    // once these have been used, no further tree is begun
#define BARREN_ATTEMPTS 4    // that find no way points, before the leg is given up
#define ATTEMPTS 12          // in all
#define PATHS 3              // that are tried against the time and the traffic
#define CHANGES 400          // to the first of those; the others get fewer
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

static const Caution CAUTIONS[] = {
    {0.15, 1, 0.85}, {0.05, 1.25, 0.8}, {0, 1, 0.9}, {0, 0.55, 0.95}};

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

    // A multirotor can fly the direct line right up to its limit, as it has no corner to smooth.
    double direct = fabs(vec3_pitch(vec3_sub(sight.to, sight.from)));
    if (isnan(sight.first.pitch) && direct <= agility.climb)
        sight.climb = greatest(sight.climb, direct);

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
    for (int i = 0, used = 0; i < TREES && used < SPARE_ROUNDS; i++) {
        int rounds = ROUNDS;
        if (!connectivity_search(sight, &rounds, random, &chain))
            break;

        // A tree that took no rounds left nothing to chance, and another would be the same.
        used += rounds < ROUNDS ? ROUNDS - rounds : SPARE_ROUNDS;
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

// Adds to `walls` the obstacles that come and go on a path, apart from those over its ends.
// Returns whether there are any.
static bool add_zones(const Leg *leg, const Path *path, ObstacleArray *walls)
{
    const World *world = leg->surroundings.space.world;
    double reach = world->airspace.clearance + leg->surroundings.space.margin;
    int count = walls->count;
    ARRAY_EACH (const int, index, &world->timed) {
        const Obstacle *zone = &world->obstacles.items[*index];
        if (leg_can_shun(leg, zone) &&
            clearance_from_obstacle(zone, reach, path, (Interval){0, INFINITY}).obstacle)
            ARRAY_PUSH(walls, *zone);
    }
    return walls->count > count;
}

// Flies a path on time and clear of what moves. It replaces `best`, which is empty until there is
// one, if it arrives sooner.
static bool fly(const Leg *leg, const Path *path, int changes, Trajectory *best, Setback *setback)
{
    Trajectory flown = {0};
    bool done = deconflict_path(leg, path, changes, &flown, setback);
    if (done &&
        (best->knots.count == 0 || trajectory_last_time(&flown) < trajectory_last_time(best)))
        trajectory_assign(best, &flown);
    trajectory_free(&flown);
    return done;
}

static bool plan(const Leg *leg, Method method, Trajectory *trajectory, Setback *setback)
{
    Leg wary = *leg;
    ObstacleArray *walls = &wary.surroundings.space.extra;
    *walls = (ObstacleArray){0};
    ARRAY_ASSIGN(walls, &leg->surroundings.space.extra);

    setback_set(setback, CAUSE_BLOCKED, "no clear path to it was found");
    Trajectory best = {0};
    Path path = {0};
    for (int i = 0; i < PATHS && find_path(&wary, method, &path); i++) {
        Setback latest;
        if (fly(leg, &path, 0, &best, &latest))
            break;

        // If an obstacle that comes and goes may be to blame, the next path goes round it. That
        // may be quicker than waiting.
        bool crowded = latest.cause == CAUSE_TRAFFIC || latest.cause == CAUSE_FLEET;
        bool goes_round = latest.cause == CAUSE_TRAFFIC && add_zones(leg, &path, walls);
        if (crowded && fly(leg, &path, CHANGES / (1 + 2 * i), &best, &latest) && !goes_round)
            break;

        // The first failure is the one to explain, or the least late.
        if (i == 0 || latest.earliest < setback->earliest)
            *setback = latest;
    }

    bool done = best.knots.count > 0;
    if (done)
        trajectory_assign(trajectory, &best);
    trajectory_free(&best);
    ARRAY_FREE(&path);
    ARRAY_FREE(walls);
    return done;
}

static bool plan_bspline(const Leg *leg, Trajectory *trajectory, Setback *setback)
{
    // The spline is straight at each way point, and has to turn harder between them.
    return plan(leg, (Method){ladder_path, 1.45}, trajectory, setback);
}

static bool plan_modal(const Leg *leg, Trajectory *trajectory, Setback *setback)
{
    return plan(leg, (Method){roadmap_path, 1.1}, trajectory, setback);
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

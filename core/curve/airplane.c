#include "core/curve/airplane.h"

#include "core/base/angle.h"
#include "core/curve/dubins.h"

#define LEVEL_HEIGHT 1e-6    // m of difference that need no climb
#define LEVEL_PITCH 1e-9     // rad that are rounding
#define STEEPEST radians(85) // a steeper path has no track to be wound on
#define TRACK_SPARE 1e-4     // m added to a least track, so that rounding cannot make it too short
#define MOST_EXTRA_CIRCLES 3

// A run of constant curvature in one plane.
typedef struct Run {
    double rate;   // rad/m
    double length; // m
} Run;

// A planar curve: a Dubins path and one more run.
typedef struct Runs {
    Run items[4];
    int count;
} Runs;

// The vertical half of the problem.
typedef struct Climb {
    double from_pitch, to_pitch; // rad
    double height;               // m to gain
    double radius;               // m, of a pull
    double limit;                // rad
} Climb;

// Pulls are short when climbs are shallow, so they then get less of the curvature than turns.
static double pull_radius(Agility agility)
{
    return agility.radius * (agility.climb > radians(30) ? 2 : 3);
}

static double shared_turn_radius(Agility agility)
{
    return 1 / sqrt(1 / square(agility.radius) - 1 / square(pull_radius(agility)));
}

static bool is_level(Pose from, double altitude, double pitch)
{
    return fabs(altitude - from.position.z) < LEVEL_HEIGHT && fabs(from.pitch) < LEVEL_PITCH &&
           fabs(pitch) < LEVEL_PITCH;
}

// The runs of a Dubins path, with one more before or after them.
static Runs runs_around(const Dubins *path, Run extra, bool before)
{
    Runs runs = {.count = 4};
    runs.items[before ? 0 : 3] = extra;
    for (int i = 0; i < 3; i++)
        runs.items[i + before] = (Run){path->turns[i], path->lengths[i]};
    return runs;
}

// The shortest track over which the climb can be made.
static double least_track(Climb climb)
{
    // Mirror a descent. It is one if a single pull between the two pitches would end too high.
    double direct = climb.radius * (cos(climb.from_pitch) - cos(climb.to_pitch));
    double sign = climb.height >= (climb.to_pitch >= climb.from_pitch ? direct : -direct) ? 1 : -1;
    double height = sign * climb.height;
    double cosines = cos(climb.from_pitch) + cos(climb.to_pitch);
    double sines = sign * (sin(climb.from_pitch) + sin(climb.to_pitch));

    // Pull up to the steepest pitch that helps, hold it, and push over.
    double peak = least(acos(clamp((cosines - height / climb.radius) / 2, -1, 1)), climb.limit);
    double held = height - climb.radius * (cosines - 2 * cos(peak));
    double track = climb.radius * (2 * sin(peak) - sines);
    return track + (peak < climb.limit ? 0 : held / tan(peak)) + TRACK_SPARE;
}

// Pull, straight, pull: a Dubins path in the vertical plane that never gets too steep.
static bool fit_climb(Climb climb, double track, Dubins *profile)
{
    Pose from = {.yaw = climb.from_pitch};
    Pose to = {.position = {track, climb.height, 0}, .yaw = climb.to_pitch};
    for (DubinsWord word = DUBINS_LSL; word <= DUBINS_RSL; word++) {
        if (!dubins_word(from, to, climb.radius, word, profile))
            continue;
        double held = climb.from_pitch + profile->turns[0] * profile->lengths[0];
        if (fabs(held) <= climb.limit + LEVEL_PITCH && profile->lengths[2] < PI * climb.radius)
            return true;
    }
    return false;
}

static bool fit_profile(Climb climb, double track, Profile profile, Runs *runs)
{
    bool early = profile == PROFILE_EARLY && fabs(climb.to_pitch) < LEVEL_PITCH;
    bool late = profile == PROFILE_LATE && fabs(climb.from_pitch) < LEVEL_PITCH;
    double used = early || late ? least(least_track(climb), track) : track;
    Dubins fitted;
    if (!fit_climb(climb, used, &fitted))
        return false;
    *runs = runs_around(&fitted, (Run){0, track - used}, late);
    return true;
}

// The horizontal distance covered by a pull.
static double track_of(Run pull, double pitch)
{
    if (pull.rate == 0)
        return pull.length * cos(pitch);
    return (sin(pitch + pull.rate * pull.length) - sin(pitch)) / pull.rate;
}

// The length of a pull that covers a horizontal distance.
static double length_over(double track, double rate, double pitch)
{
    if (rate == 0)
        return track / cos(pitch);
    return (asin(clamp(sin(pitch) + rate * track, -1, 1)) - pitch) / rate;
}

// Winds the vertical profile on to the track, starting a segment wherever either changes.
static void wind(Pose pose, Runs turns, Runs pulls, Path *path)
{
    Run *turn = turns.items;
    Run *pull = pulls.items;
    while (turn < turns.items + turns.count && pull < pulls.items + pulls.count) {
        if (fabs(pose.pitch) < LEVEL_PITCH)
            pose.pitch = 0;
        Segment segment = {.start = pose, .turn = turn->rate, .pull = pull->rate};
        double track = track_of(*pull, pose.pitch);
        if (track <= turn->length) {
            segment.length = pull->length;
            turn->length -= track;
            pull++;
        } else {
            segment.length = greatest(length_over(turn->length, pull->rate, pose.pitch), 0);
            pull->length = greatest(pull->length - segment.length, 0);
            turn++;
        }
        path_append(path, segment);
        if (segment.length > 0)
            pose = segment_pose(&segment, segment.length);
    }
}

// Whole circles, of at least the given radius and length, to the side of `turn`.
static Run circles(double length, double radius, double turn)
{
    double count = greatest(floor(length / (TAU * radius)), 1);
    length = greatest(length, TAU * radius);
    return (Run){copysign(TAU * count / length, turn), length};
}

bool airplane_connect(Pose from, Pose to, Agility agility, Profile profile, Path *path)
{
    if (is_level(from, to.position.z, to.pitch)) {
        Dubins level = dubins_shortest(from, to, agility.radius);
        wind(from, runs_around(&level, (Run){0}, false), (Runs){{{0, level.length}}, 1}, path);
        return true;
    }

    Climb climb = {from.pitch, to.pitch, to.position.z - from.position.z, pull_radius(agility),
                   least(agility.climb, STEEPEST)};
    if (climb.limit <= 0 || greatest(fabs(from.pitch), fabs(to.pitch)) > climb.limit + LEVEL_PITCH)
        return false;

    // Where the track is too short, circle at the low end, so as to spend the least time down
    // there.
    double radius = shared_turn_radius(agility);
    Dubins plan = dubins_shortest(from, to, radius);
    double missing = least_track(climb) - plan.length;
    if (missing <= 2 * TRACK_SPARE) // a pose on an earlier path leaves exactly enough
        missing = 0;
    bool before = climb.height > 0;
    for (int extra = 0; extra <= MOST_EXTRA_CIRCLES; extra++) {
        Run helix = missing > 0 ? circles(missing, radius, plan.turns[before ? 0 : 2]) : (Run){0};
        Runs pulls;
        if (fit_profile(climb, plan.length + helix.length, profile, &pulls)) {
            wind(from, runs_around(&plan, helix, before), pulls, path);
            return true;
        }
        missing = helix.length + TAU * radius;
    }
    return false;
}

double airplane_arrival_yaw(Pose from, Vec3 to, Agility agility)
{
    double radius = is_level(from, to.z, 0) ? agility.radius : shared_turn_radius(agility);
    Dubins path = dubins_to_point(from, vec3_xy(to), radius);
    return dubins_final_yaw(&path, from.yaw);
}

double airplane_reach(double track, Agility agility)
{
    double radius = pull_radius(agility);
    track = greatest(track - 2 * TRACK_SPARE, 0);
    double peak = least(agility.climb, STEEPEST);
    if (track < 2 * radius * sin(peak))
        peak = asin(track / (2 * radius));
    return 2 * radius * (1 - cos(peak)) + (track - 2 * radius * sin(peak)) * tan(peak);
}

#include "agent/planning/watch/station.h"

#include "agent/planning/leg.h"

#define LEAST_HEIGHT 50.0 // m above the subject, if the airspace allows it
#define HEADROOM 2.0      // m inside the altitudes that a plan may use
#define GOOD_SWATH 50.0   // m, which holds a subject that swerves
#define GOOD_RANGE 150.0  // m; closer than this, the subject crosses the picture too quickly
#define WIDE_TURN 2.0     // turn radii: the tightest circle that leaves room to follow
#define COMM_SHARE 0.45   // of the radio's range, as a radius that keeps any two within it
#define PASSABLE 0.85     // the framing offset within which a circle counts as steady
#define SWEEP_SHARE 0.6   // of a gimbal's range, which it can sweep from anywhere on its circle
#define LEAST_DWELL 0.7   // s that a search gives each place, however fast the camera
#define DWELL_FRAMES 8.0  // enough to confirm a track, with a miss or two
#define HEIGHTS 8         // that are tried
#define RADII 24          // that are tried, and places along a pass

// What the choice is made from.
typedef struct Survey {
    Optics optics;
    const Envelope *envelope;
    Interval heights; // m above the subject
    Interval radii;   // m
    double aperture;  // the tangent of half of the first camera's narrower field of view
    double range;     // m, the best distance from the subject
} Survey;

// The framing offset on a circle, flown whichever way round is better.
static double circling_offset(const Survey *survey, double height, double radius)
{
    double turning = survey->optics.pivots ? 0 : square(survey->envelope->cruise) / radius;
    return least(
        framing_offset(&survey->optics, (Stance){{1, 0, 0}, turning}, (Vec3){0, radius, -height}),
        framing_offset(&survey->optics, (Stance){{1, 0, 0}, -turning},
                       (Vec3){0, -radius, -height}));
}

static double nth(Interval span, int index, int count)
{
    return span.low + (span.high - span.low) * index / (count - 1);
}

// The circle that has the subject in the middle of the picture, at the best range, and half-way
// between level and straight down: so that one camera fixes it, and two see it from two sides.
static Station best_circle(const Survey *survey)
{
    Station best = {0};
    double lowest = INFINITY;
    for (int i = 0; i < HEIGHTS * RADII; i++) {
        double height = nth(survey->heights, i / RADII, HEIGHTS);
        double radius = nth(survey->radii, i % RADII, RADII);
        double offset = circling_offset(survey, height, radius), range = hypot(height, radius);
        double cost = square(offset) + (offset > PASSABLE) + square(log(range / survey->range)) +
                      square((radius - fabs(height)) / range) / 2;
        if (cost < lowest) {
            best = (Station){height, radius, .steady = offset <= PASSABLE};
            lowest = cost;
        }
    }
    return best;
}

// The height from which a straight pass overhead has the subject in view for longest.
static Station best_pass(const Survey *survey, Station fallback)
{
    double reach = survey->optics.items[0].range;
    int most = 0;
    for (int i = 0; i < HEIGHTS; i++) {
        double height = nth(survey->heights, i, HEIGHTS);
        int framed = 0;
        for (int k = 0; k < HEIGHTS * RADII; k++) {
            Vec3 sight = {nth((Interval){-reach, reach}, k, HEIGHTS * RADII), 0, -height};
            framed += framing_offset(&survey->optics, (Stance){{1, 0, 0}, 0}, sight) < PASSABLE;
        }
        if (framed > most) {
            fallback.altitude = height;
            most = framed;
        }
    }
    return fallback;
}

Station station_choose(const CameraArray *cameras, const Envelope *envelope, const World *world,
                       double ground, double comm_range)
{
    Survey survey = {.optics = optics_make(cameras, envelope->hovers), .envelope = envelope};
    const Optic *first = survey.optics.items;
    survey.aperture = least(first->half.x, first->half.y);
    survey.range = least(greatest(GOOD_SWATH / 2 / survey.aperture, GOOD_RANGE), first->range / 2);

    // The airspace and the turn come first, and then the radio and the camera.
    Interval band = leg_space(world, envelope).altitudes;
    double inset = least(HEADROOM, (band.high - band.low) / 2);
    Interval heights = {band.low + inset - ground, band.high - inset - ground};
    double farthest = least(first->range / sqrt(2), 2 * survey.range);
    survey.heights = (Interval){clamp(least(LEAST_HEIGHT, farthest), heights.low, heights.high),
                                clamp(farthest, heights.low, heights.high)};
    double widest = least(COMM_SHARE * comm_range, farthest);
    survey.radii.low =
        clamp(widest, envelope->agility.radius, WIDE_TURN * envelope->agility.radius);
    survey.radii.high = greatest(envelope->hovers ? farthest : widest, survey.radii.low);

    Station station = best_circle(&survey);
    if (!station.steady && !envelope->hovers)
        station = best_pass(&survey, station);
    station.swath =
        2 * sqrt(first->half.x * first->half.y) * hypot(station.altitude, station.radius);
    station.reach =
        first->gimbal ? SWEEP_SHARE * first->range : greatest(station.radius, station.swath / 2);
    station.dwell = greatest(LEAST_DWELL, DWELL_FRAMES / cameras->items[0].rate);
    station.altitude += ground;
    return station;
}

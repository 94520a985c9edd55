#include "coordinator/search/squad.h"

#include "agent/planning/leg.h"
#include "core/base/angle.h"

#define USUAL_HEIGHT 100    // m above the ground, unless the search gives an altitude
#define RANGE_SHARE 0.7     // of a camera's range: the greatest such height, to leave it a swath
#define ROUNDING 0.999      // of a swath, so that a strip with no overlap still fits in it
#define ENDURANCE_SHARE 0.2 // of a vehicle's time aloft that one strip may take
#define TURN_TIME 5         // s that changing strips takes, on top of the turn itself
#define LEAST_RATE 0.6 // of the best, to which a search may be slowed so that more can take part

static bool same_camera(const Camera *a, const Camera *b)
{
    return a->tilt == b->tilt && a->pan == b->pan && a->fov == b->fov && a->width == b->width &&
           a->height == b->height && a->rate == b->rate && a->range == b->range &&
           a->gimbal == b->gimbal;
}

static bool same_kind(const Kind *a, const Kind *b)
{
    const CameraArray *ours = &a->vehicle->cameras, *theirs = &b->vehicle->cameras;
    bool same = ours->count == theirs->count && a->envelope.hovers == b->envelope.hovers &&
                a->envelope.cruise == b->envelope.cruise &&
                a->envelope.margin == b->envelope.margin &&
                a->envelope.agility.radius == b->envelope.agility.radius;
    for (int i = 0; same && i < ours->count; i++)
        same = same_camera(&ours->items[i], &theirs->items[i]);
    return same;
}

// The narrower of a kind's swaths along a course and back.
static double swath_both_ways(const Squad *squad, const Kind *kind, double course)
{
    Interval altitudes = kind->space.altitudes;
    double height = clamp(squad->altitude, altitudes.low, altitudes.high) - squad->search->ground;
    Swath there = swath_of(kind->vehicle, &kind->envelope, course, height);
    Swath back = swath_of(kind->vehicle, &kind->envelope, course + PI, height);
    return least(swath_width(&there), swath_width(&back));
}

static double choose_altitude(const Scenario *scenario, const Search *search)
{
    double height = USUAL_HEIGHT;
    ARRAY_EACH (const Vehicle, vehicle, &scenario->vehicles) {
        double range = 0;
        ARRAY_EACH (const Camera, camera, &vehicle->cameras)
            range = greatest(range, camera->range);
        if (range > 0 && !vehicle->routed)
            height = least(height, RANGE_SHARE * range);
    }
    const Airspace *airspace = &scenario->world.airspace;
    return clamp(search->ground + height, airspace->floor, airspace->ceiling);
}

static void enlist(Squad *squad, Kind recruit)
{
    const Envelope *envelope = &recruit.envelope;
    double stopping = envelope->hovers ? square(envelope->cruise) / envelope->acceleration : 0;
    double turn = PI * envelope->agility.radius + 2 * stopping + TURN_TIME * envelope->cruise;
    squad->size++;
    squad->turn += (turn - squad->turn) / squad->size;
    squad->speed += envelope->cruise;
    squad->longest =
        least(squad->longest, ENDURANCE_SHARE * recruit.vehicle->endurance * envelope->cruise);

    ARRAY_EACH (Kind, kind, &squad->kinds) {
        if (same_kind(kind, &recruit)) {
            kind->count++;
            return;
        }
    }
    ARRAY_PUSH(&squad->kinds, recruit);
}

bool squad_gather(const Scenario *scenario, bool flown, const Search *search, Squad *squad,
                  Error *error)
{
    *squad = (Squad){.search = search, .world = &scenario->world, .longest = INFINITY};
    squad->altitude =
        isnan(search->altitude) ? choose_altitude(scenario, search) : search->altitude;
    ARRAY_EACH (const Vehicle, vehicle, &scenario->vehicles) {
        Kind kind = {.vehicle = vehicle, .count = 1};
        Conditions conditions =
            scenario_vehicle_conditions(scenario, (int)(vehicle - scenario->vehicles.items), flown);
        if (vehicle->routed ||
            !envelope_derive(&vehicle->performance, &conditions, &kind.envelope, NULL))
            continue;
        kind.space = leg_space(squad->world, &kind.envelope);
        if (swath_both_ways(squad, &kind, 0) > 0)
            enlist(squad, kind);
    }
    return squad->size > 0 || FAIL(error,
                                   "no vehicle that is free to search has a camera that sweeps the "
                                   "ground from %.0f m above it",
                                   squad->altitude - search->ground);
}

// The square metres a second that strips of one width are swept at, by the kinds that can.
static double sweep_rate(const Squad *squad, const DoubleArray *swaths, double width)
{
    double speed = 0;
    for (int i = 0; i < swaths->count; i++)
        if (swaths->items[i] >= width)
            speed += squad->kinds.items[i].count * squad->kinds.items[i].envelope.cruise;
    return speed * width;
}

double squad_strip_width(const Squad *squad, double course)
{
    DoubleArray swaths = {0};
    ARRAY_EACH (const Kind, kind, &squad->kinds)
        ARRAY_PUSH(&swaths, swath_both_ways(squad, kind, course));

    double best_rate = 0, narrowest = INFINITY;
    ARRAY_EACH (const double, swath, &swaths)
        best_rate = greatest(best_rate, sweep_rate(squad, &swaths, *swath));
    ARRAY_EACH (const double, swath, &swaths)
        if (sweep_rate(squad, &swaths, *swath) >= LEAST_RATE * best_rate)
            narrowest = least(narrowest, *swath);
    ARRAY_FREE(&swaths);
    return ROUNDING * (1 - squad->search->overlap) * narrowest;
}

bool squad_sweeps(const Squad *squad, const Target *strip, bool shared, SweepArray *sweeps)
{
    double course = vec2_angle(vec3_xy(vec3_sub(strip->strip.far_end, strip->position)));
    sweeps->count = 0;
    ARRAY_EACH (const Kind, kind, &squad->kinds) {
        ARRAY_RESERVE(sweeps, sweeps->count + 2);
        Viewer viewer = {
            .vehicle = kind->vehicle, .envelope = &kind->envelope, .space = &kind->space};
        int count = strips_sweeps(viewer, strip, &sweeps->items[sweeps->count], NULL);
        if (count == 0 && shared && swath_both_ways(squad, kind, course) >= strip->strip.width)
            return false;
        sweeps->count += count;
    }
    return sweeps->count > 0;
}

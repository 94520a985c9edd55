#include "coordinator/assign/model/meeting.h"

#include "agent/planning/route/route.h"
#include "agent/planning/timing/refit.h"
#include "core/base/angle.h"

// The angle to spare between two lines of sight, in a plan and in flight.
#define PLANNED_SPARE radians(0.2)
#define FLOWN_SPARE radians(3)

// Two passes are compared at this step, from this long before the first until as long after the
// last, since neither vehicle can get out of the way at once. Both are in seconds.
#define SEPARATION_STEP 0.2
#define APPROACH_SECONDS 1.5

// The pairs of seats that are compared before the search gives up, and the work of each.
#define MOST_COMPARISONS 20000
#define WORK_COMPARISON 100

// Set beside the bits of the passes, once those are worked out.
#define UNTIMELY_KNOWN (UINT64_C(1) << MOST_PASSES)

typedef struct Seating {
    const Schedule *schedule;
    int target;
    int host;
    ARRAY(Seat) offers; // the cheapest first
    Meeting meeting;    // as far as it has got
    int comparisons;
} Seating;

/// The passes, as bits, that are so close to a vehicle's start that no flight lasts until the
/// target's time. An agent cannot trade its pass at a meeting for another, so they are not offered.
static uint64_t untimely_passes(const Tour *tour, const Site *site)
{
    uint64_t *bits = &tour->flier->untimely[site->index];
    const Vehicle *vehicle = tour->flier->vehicle;
    if (*bits || !site->timed || isnan(vehicle->start.pose.yaw))
        return *bits;

    *bits = UNTIMELY_KNOWN;
    RouteRequest request =
        route_request(vehicle, tour->flier->chart->envelope, &tour->model->scenario->world);
    Leg leg = route_leg(&request, (Departure){vehicle->start.pose, vehicle->start.time, NAN});
    for (int i = 0; i < site->passes.count; i++) {
        const Pass *pass = &site->passes.items[i];
        leg.window.low = site->target->opens - pass->lead;
        leg.final_airspeed = pass->airspeed;
        Setback setback;
        if (!isnan(pass->entry.yaw) &&
            refit_gap(&leg, pace_of_leg(&leg, leg.airspeed), leg.from.pose, pass->entry,
                      &setback) &&
            setback.earliest > site->target->closes - pass->lead)
            *bits |= UINT64_C(1) << i;
    }
    return *bits;
}

static void gather_offers(Seating *seating, int vehicle, Interval window, bool appends)
{
    const Tour *tour = &seating->schedule->tours.items[vehicle];
    Site *site = tour->flyable ? model_site(tour->model, vehicle, seating->target) : NULL;
    if (!site)
        return;
    Stop visit = tour_stop(site, window);
    uint64_t untimely = untimely_passes(tour, site);
    double slack = site->optional ? tour->flier->slack : 0;
    for (int position = appends ? tour->stops.count - 1 : 1; position < tour->stops.count;
         position++) {
        const Stop *next = &tour->stops.items[position];
        if (next->latest < window.low || next[-1].soonest > window.high ||
            !bid_keeps_order(tour, seating->target, position))
            continue;
        Fit fits[MOST_PASSES];
        bid_fits(tour, &visit, position, fits);
        for (int pass = 0; pass < site->passes.count; pass++) {
            Fit fit = fits[pass];
            Seat seat = {vehicle, position, pass, .cost = fit.in + fit.out - next->base};
            seat.times.low = greatest(window.low, next[-1].soonest + fit.in + slack);
            seat.times.high = least(window.high, next->latest - fit.out);
            seat.expected = next[-1].time + fit.in * tour->flier->pace;
            seat.expected += tour_allowance(tour, seat.expected);
            if (seat.times.low <= seat.times.high + TOUR_TOLERANCE && !(untimely >> pass & 1))
                ARRAY_PUSH(&seating->offers, seat);
        }
    }
}

static int compare_seats(const void *first, const void *second)
{
    const Seat *a = first;
    const Seat *b = second;
    if (a->cost != b->cost)
        return a->cost < b->cost ? -1 : 1;
    if (a->vehicle != b->vehicle)
        return a->vehicle - b->vehicle;
    return a->position != b->position ? a->position - b->position : a->pass - b->pass;
}

/// A pass and the vehicle that flies it.
typedef struct Viewing {
    const Pass *pass;
    const Envelope *envelope;
} Viewing;

static Viewing viewing_of(const Seating *seating, const Seat *seat)
{
    const Chart *chart = seating->schedule->tours.items[seat->vehicle].flier->chart;
    return (Viewing){&chart->sites.items[seating->target].passes.items[seat->pass],
                     chart->envelope};
}

/// Where a vehicle is some seconds after its visit begins. An aeroplane comes and goes straight.
static Vec3 viewing_position(Viewing viewing, double seconds)
{
    const Pass *pass = viewing.pass;
    double time = pass->lead + seconds;
    double within = clamp(time, 0, pass->duration);
    Pose pose = pass->entry;
    if (pass->length > 0) {
        Segment segment = pass_segment(pass);
        pose = segment_pose(&segment, pass->length * within / pass->duration);
    }
    if (viewing.envelope->hovers || isnan(pose.yaw))
        return pose.position;
    double speed = pass->airspeed > 0 ? pass->airspeed : viewing.envelope->cruise;
    return vec3_add_scaled(pose.position, speed * (time - within), vec3_from_angles(pose.yaw, 0));
}

static bool look_apart(const Target *target, Viewing a, Viewing b)
{
    if (target->view_angle == 0)
        return true;
    Vec3 first = vec3_sub(viewing_position(a, 0), target->position);
    Vec3 second = vec3_sub(viewing_position(b, 0), target->position);
    double spare = a.envelope->margin + b.envelope->margin > 0 ? FLOWN_SPARE : PLANNED_SPARE;
    spare += atan2(a.envelope->margin, vec3_length(first)) +
             atan2(b.envelope->margin, vec3_length(second));
    return vec3_angle_between(first, second) >= target->view_angle + spare;
}

static bool keep_apart(Separation rule, Viewing a, Viewing b)
{
    if (!separation_applies(rule))
        return true;
    double first = -greatest(a.pass->lead, b.pass->lead) - APPROACH_SECONDS;
    double last = greatest(a.pass->duration - a.pass->lead, b.pass->duration - b.pass->lead) +
                  APPROACH_SECONDS;
    double room = a.envelope->margin + b.envelope->margin;
    for (int step = 0; first + step * SEPARATION_STEP <= last; step++) {
        double time = first + step * SEPARATION_STEP;
        Vec3 offset = vec3_sub(viewing_position(a, time), viewing_position(b, time));
        if (separation_slack(rule, offset) <= room)
            return false;
    }
    return true;
}

static bool suits_the_seated(Seating *seating, const Seat *seat)
{
    const Scenario *scenario = seating->schedule->model->scenario;
    ARRAY_EACH (const Seat, other, &seating->meeting.seats)
        if (other->vehicle == seat->vehicle)
            return false;
    ARRAY_EACH (const Seat, other, &seating->meeting.seats) {
        seating->comparisons++;
        Viewing a = viewing_of(seating, seat);
        Viewing b = viewing_of(seating, other);
        if (!look_apart(&scenario->targets.items[seating->target], a, b) ||
            !keep_apart(scenario->world.airspace.separation, a, b))
            return false;
    }
    return true;
}

static bool is_expected(const Seating *seating, int vehicle)
{
    const Flier *flier = seating->schedule->tours.items[vehicle].flier;
    return vehicle == seating->host ||
           (flier->vehicle->routed && flier->ranks[seating->target] >= 0);
}

/// Fills the remaining seats from the offers at `first` and after. `awaited` of them are kept for
/// the vehicles that must take part.
static bool fill_seats(Seating *seating, int first, Interval times, int awaited)
{
    Meeting *meeting = &seating->meeting;
    int views = 1 + seating->schedule->model->scenario->targets.items[seating->target].partners;
    if (meeting->seats.count == views) {
        double expected = times.low;
        ARRAY_EACH (const Seat, seat, &meeting->seats)
            expected = greatest(expected, seat->expected);
        meeting->time = least(expected, times.high);
        return true;
    }

    for (int i = first; i < seating->offers.count && seating->comparisons < MOST_COMPARISONS; i++) {
        const Seat *seat = &seating->offers.items[i];
        Interval shared = {greatest(times.low, seat->times.low),
                           least(times.high, seat->times.high)};
        int still_awaited = awaited - is_expected(seating, seat->vehicle);
        if (shared.low > shared.high + TOUR_TOLERANCE ||
            meeting->seats.count + 1 + still_awaited > views || !suits_the_seated(seating, seat))
            continue;
        ARRAY_PUSH(&meeting->seats, *seat);
        if (fill_seats(seating, i + 1, shared, still_awaited))
            return true;
        meeting->seats.count--;
    }
    return false;
}

Meeting meeting_arrange(const Schedule *schedule, int target, Interval window, bool appends,
                        int host)
{
    Seating seating = {.schedule = schedule, .target = target, .host = host};
    int awaited = 0;
    for (int vehicle = 0; vehicle < schedule->tours.count; vehicle++) {
        gather_offers(&seating, vehicle, window, appends);
        awaited += is_expected(&seating, vehicle);
    }
    if (seating.offers.count > 0) {
        qsort(seating.offers.items, (size_t)seating.offers.count, sizeof(Seat), compare_seats);
        fill_seats(&seating, 0, window, awaited);
    }
    schedule->model->budget.work += WORK_COMPARISON * (seating.comparisons + seating.offers.count);
    ARRAY_FREE(&seating.offers);
    return seating.meeting;
}

#include "agent/planning/sensing/passes.h"

#include "agent/planning/route/passage.h"
#include "agent/planning/sensing/figures.h"
#include "agent/planning/sensing/stations.h"
#include "agent/planning/sensing/strips.h"
#include "core/base/angle.h"

#define SIDES 12
#define MEETING_SIDES 36 // for several views, which must all fit one moment and each other
#define FEW_PASSES 4     // below which it is worth searching more finely
#define FINE 2           // times as closely
#define SAME_PLACE 0.5   // m within which two hovers that face any way are one

// Even an exact plan is judged from rows, which cut its curves.
#define ROW_POSITION 0.03         // m
#define ROW_ATTITUDE radians(0.2) // rad
#define ROW_SPIN 0.005            // rad/s

/// The room that a search leaves, as shares of the envelope's bounds.
typedef struct Caution {
    double margin, sway, sway_rate;
    int wanted; // the search is made if there are fewer passes than this so far
} Caution;

// Where the whole room leaves too few passes, a likely picture is better than none. The margin goes
// first: it is a bound that is all but never reached. The rate goes last: it peaks many times in a
// dwell. Clearance always has the whole of it.
static const Caution CAUTIONS[] = {
    {1, 1, 1, 1}, {0.35, 1, 1, SIDES / 2}, {0.25, 0.7, 0.8, 1}, {0.2, 0.4, 0.7, 1}};

static void leave_room(Viewing *viewing, Caution caution)
{
    const Envelope *envelope = viewing->viewer.envelope;
    viewing->watch.room = (Room){ROW_POSITION + caution.margin * envelope->margin,
                                 ROW_ATTITUDE + caution.sway * envelope->sway.angle,
                                 ROW_SPIN + caution.sway_rate * envelope->sway.rate};
    viewing->watch.roll = caution.sway * envelope->rocking.angle;
    viewing->watch.roll_rate = caution.sway_rate * envelope->rocking.rate;
}

// Inserts a pass in order of quality, unless it is a hover that is there already.
static void insert(PassArray *passes, Pass pass)
{
    ARRAY_EACH (const Pass, other, passes)
        if (pass.length == 0 && other->length == 0 &&
            vec3_distance(pass.entry.position, other->entry.position) < SAME_PLACE)
            return;
    ARRAY_PUSH(passes, pass);
    for (int i = passes->count - 1; i > 0 && passes->items[i - 1].quality < pass.quality; i--) {
        passes->items[i] = passes->items[i - 1];
        passes->items[i - 1] = pass;
    }
}

// A fine search looks between the sides of a coarse one.
static void search_sides(Viewing *viewing, int fineness, PassArray *passes)
{
    viewing->fineness = fineness;
    Interval bearings = stations_bearings(viewing->watch.target);
    int sides = viewing->watch.target->partners > 0 ? MEETING_SIDES : SIDES;
    double step = (bearings.high - bearings.low) / sides;
    double offset = fineness > 1 ? 0.5 : 1;
    for (int i = 0; i < sides; i++) {
        Pass pass;
        if (figures_best(viewing, (Side){bearings.low + (i + offset) * step, i}, &pass))
            insert(passes, pass);
    }
}

// Searches with as much caution as leaves any pass, and finely if that leaves few.
static void search(Viewing *viewing, PassArray *passes)
{
    const Envelope *envelope = viewing->viewer.envelope;
    int cautions = envelope->margin > 0 ? COUNT_OF(CAUTIONS) : 1;
    for (int i = 0; i < cautions && passes->count < CAUTIONS[i].wanted; i++) {
        leave_room(viewing, CAUTIONS[i]);
        search_sides(viewing, 1, passes);
    }
    bool one_will_do = envelope->hovers && !viewing->watch.target->sensing.present;
    if (passes->count < (one_will_do ? 1 : FEW_PASSES))
        search_sides(viewing, FINE, passes);
}

static const char *failed_condition(Flaw flaw)
{
    switch (flaw) {
    case FLAW_RADIUS:
        return "within its radius";
    case FLAW_INCIDENCE:
        return "both in range and within its incidence";
    case FLAW_OFF_AXIS:
    case FLAW_OUT_OF_FRAME:
        return "in range with a camera pointing at it";
    case FLAW_IMAGE_SPEED:
        return "slow enough for its image speed";
    default:
        return "in range";
    }
}

static bool explain(const Viewing *viewing, Error *error)
{
    const Refusal *refusal = &viewing->refusal;
    if (refusal->cornered)
        return FAIL(error, "there is no room to turn before or after any pass that visits it");
    if (refusal->breach.barrier != BARRIER_NONE)
        return FAIL(error, "the passes that visit it are too close to %s",
                    breach_name(refusal->breach));
    if (refusal->blocker)
        return FAIL(error, "the line of sight is blocked by %s",
                    breach_name((Breach){BARRIER_OBSTACLE, refusal->blocker, 0}));

    double dwell = viewing->watch.target->dwell;
    char *how_long = dwell > 0 ? text_format(" for %g s", dwell) : text_copy("");
    error_format(error, "no pass between the floor and the ceiling stays %s%s%s",
                 failed_condition(refusal->flaw), how_long,
                 viewing->viewer.envelope->margin > 0 ? ", with room for errors in flight" : "");
    free(how_long);
    return false;
}

static bool point_pass(Viewer viewer, const Target *target, PassArray *passes, Error *error)
{
    Pass pass = {.entry = {.yaw = NAN}, .duration = target->dwell, .quality = 1};
    if (!passage_point(viewer.space, target, viewer.vehicle->start.pose.position.z,
                       &pass.entry.position, error))
        return false;
    ARRAY_PUSH(passes, pass);
    return true;
}

bool passes_generate(Viewer viewer, const Target *target, PassArray *passes, Error *error)
{
    if (target->strip.present)
        return strips_passes(viewer, target, passes, error);
    bool stays_put = viewer.envelope->hovers && viewer.envelope->margin == 0;
    if (!target->sensing.present && (target->dwell == 0 || stays_put) && target->partners == 0)
        return point_pass(viewer, target, passes, error);
    if (target->sensing.present && viewer.vehicle->cameras.count == 0)
        return FAIL(error, "it has no camera");

    Viewing viewing = {.viewer = viewer,
                       .watch = {target, &viewer.vehicle->cameras, viewer.space->world,
                                 .extra = viewer.space->extra}};
    PassArray found = {0};
    search(&viewing, &found);

    bool any = found.count > 0;
    ARRAY_EACH (const Pass, pass, &found)
        ARRAY_PUSH(passes, *pass);
    ARRAY_FREE(&found);
    return any || explain(&viewing, error);
}

#include "agent/planning/sensing/passes.h"

#include "agent/planning/route/passage.h"
#include "agent/planning/sensing/figures.h"
#include "agent/planning/sensing/stations.h"
#include "agent/planning/sensing/strips.h"
#include "core/base/angle.h"

#define SIDES 12
#define FEW_PASSES 4   // below which it is worth searching more finely
#define SAME_PLACE 0.5 // m within which two hovers that face any way are one

// Even an exact plan is judged from rows, which cut its curves.
#define ROW_POSITION 0.03         // m
#define ROW_ATTITUDE radians(0.2) // rad
#define ROW_SPIN 0.005            // rad/s

/// One search all round a target.
typedef struct Round {
    double share; // of the envelope's margin and sway, to leave as room
    int fineness;
} Round;

// The margin is a bound that is all but never reached. Where it leaves no pass, a likely picture is
// better than none. Clearance always has the whole margin.
static const Round ROUNDS[] = {{1, 1}, {1, 2}, {0.7, 1}, {0.45, 1}, {0.25, 1}, {0.25, 2}};

static Room room_of(const Envelope *envelope, double share)
{
    return (Room){ROW_POSITION + share * envelope->margin, ROW_ATTITUDE + share * envelope->sway,
                  ROW_SPIN + share * envelope->sway_rate};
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
static void search_sides(Viewing *viewing, PassArray *passes)
{
    Interval bearings = stations_bearings(viewing->watch.target);
    double step = (bearings.high - bearings.low) / SIDES;
    double offset = viewing->fineness > 1 ? 0.5 : 1;
    for (int i = 0; i < SIDES; i++) {
        Pass pass;
        if (figures_best(viewing, (Side){bearings.low + (i + offset) * step, i}, &pass))
            insert(passes, pass);
    }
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
    Pass pass = {.entry = {.yaw = NAN}, .quality = 1};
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
    if (!target->sensing.present && target->dwell == 0 && target->partners == 0)
        return point_pass(viewer, target, passes, error);
    if (target->sensing.present && viewer.vehicle->cameras.count == 0)
        return FAIL(error, "it has no camera");

    Viewing viewing = {
        .viewer = viewer,
        .watch = {target, &viewer.vehicle->cameras, viewer.space->world, viewer.space->extra}};
    int enough = viewer.envelope->hovers && !target->sensing.present ? 1 : FEW_PASSES;
    PassArray found = {0};
    for (int i = 0; i < COUNT_OF(ROUNDS) && found.count < enough; i++) {
        if (ROUNDS[i].share < 1 && (found.count > 0 || viewer.envelope->margin == 0))
            break;
        viewing.watch.room = room_of(viewer.envelope, ROUNDS[i].share);
        viewing.fineness = ROUNDS[i].fineness;
        search_sides(&viewing, &found);
    }

    bool any = found.count > 0;
    ARRAY_EACH (const Pass, pass, &found)
        ARRAY_PUSH(passes, *pass);
    ARRAY_FREE(&found);
    return any || explain(&viewing, error);
}

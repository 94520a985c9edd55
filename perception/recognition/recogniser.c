#include "perception/recognition/recogniser.h"

#include "core/vision/vicinity.h"
#include "perception/recognition/likeness.h"

#define PUNCTUALITY 0.5 // s by which something may appear before its path starts, or outlast it
#define CLOSE_CALL 12.0 // of misfit, within which either of two sightings may be the known thing
#define BOTH_SIDES (1U << SIDE_LEFT | 1U << SIDE_RIGHT)

/// A fleet mate's reservation, and where it was last worked out to be.
typedef struct Mate {
    Reservation reservation;
    double time;   // s
    Vec3 position; // m, at that time
} Mate;

/// A sighting that may show a known thing.
typedef struct Match {
    int sighting;   // index in the glimpse
    int thing;      // counts through the mapped obstacles, then the traffic, then the fleet
    unsigned sides; // a bit for each side of the thing that the sighting accounts for
    double misfit;
} Match;

struct Recogniser {
    const PerceptionBriefing *briefing;
    ARRAY(Mate) mates;
    Vicinity vicinity;
    ARRAY(Match) matches; // of the glimpse in hand
};

Recogniser *recogniser_create(const PerceptionBriefing *briefing)
{
    Recogniser *recogniser = memory_allocate(1, sizeof *recogniser);
    recogniser->briefing = briefing;
    return recogniser;
}

void recogniser_destroy(Recogniser *recogniser)
{
    if (!recogniser)
        return;
    ARRAY_EACH (Mate, mate, &recogniser->mates)
        trajectory_free(&mate->reservation.trajectory);
    ARRAY_FREE(&recogniser->mates);
    vicinity_free(&recogniser->vicinity);
    ARRAY_FREE(&recogniser->matches);
    free(recogniser);
}

static void mate_locate(Mate *mate, double time)
{
    mate->time = time;
    mate->position = trajectory_motion(&mate->reservation.trajectory, time).pose.position;
}

void recogniser_reserve(Recogniser *recogniser, Reservation *reservation)
{
    if (reservation->vehicle == recogniser->briefing->index)
        return;
    recogniser_release(recogniser, reservation->vehicle, reservation->serial);
    ARRAY_PUSH(&recogniser->mates, (Mate){.reservation = *reservation});
    mate_locate(&ARRAY_LAST(&recogniser->mates), 0);
    *reservation = (Reservation){0};
}

void recogniser_release(Recogniser *recogniser, int vehicle, int serial)
{
    for (int i = 0; i < recogniser->mates.count; i++) {
        Reservation *reservation = &recogniser->mates.items[i].reservation;
        if (reservation->vehicle == vehicle && reservation->serial == serial) {
            trajectory_free(&reservation->trajectory);
            ARRAY_REMOVE(&recogniser->mates, i);
            return;
        }
    }
}

static void add_match(Recogniser *recogniser, Match match)
{
    if (isfinite(match.misfit))
        ARRAY_PUSH(&recogniser->matches, match);
}

// Something in front may split an obstacle's outline in two, so each piece accounts only for the
// side that it shows. One that shows neither stands for the whole.
static unsigned sides_shown(const Sighting *sighting)
{
    unsigned sides = 0;
    for (Side side = SIDE_LEFT; side <= SIDE_RIGHT; side++)
        sides |= sighting->cut[side] ? 0 : 1U << side;
    return sides ? sides : BOTH_SIDES;
}

static void match_obstacles(Recogniser *recogniser, const Glimpse *glimpse, double range)
{
    const World *world = &recogniser->briefing->world;
    vicinity_cover(&recogniser->vicinity, world, glimpse->origin, range);
    ARRAY_EACH (const int, index, &recogniser->vicinity.obstacles) {
        const Obstacle *obstacle = &world->obstacles.items[*index];
        if (!obstacle_is_present(obstacle, glimpse->time))
            continue;
        for (int i = 0; i < glimpse->count; i++) {
            const Sighting *sighting = &glimpse->sightings[i];
            add_match(recogniser, (Match){i, *index, sides_shown(sighting),
                                          likeness_to_obstacle(sighting, obstacle)});
        }
    }
}

static void match_ball(Recogniser *recogniser, const Glimpse *glimpse, int thing, Ball ball)
{
    for (int i = 0; i < glimpse->count; i++)
        add_match(recogniser,
                  (Match){i, thing, BOTH_SIDES, likeness_to_ball(&glimpse->sightings[i], ball)});
}

static void match_traffic(Recogniser *recogniser, const Glimpse *glimpse)
{
    const World *world = &recogniser->briefing->world;
    for (int i = 0; i < world->traffic.count; i++) {
        Ball ball = {.size = world->traffic.items[i].size};
        if (traffic_position(&world->traffic.items[i], glimpse->time, &ball.center))
            match_ball(recogniser, glimpse, world->obstacles.count + i, ball);
    }
}

// Whether a mate is aloft and may have come within range since it was last located.
static bool mate_may_show(const Mate *mate, const Glimpse *glimpse, double range)
{
    const Reservation *reservation = &mate->reservation;
    double moved = reservation->extent.speed * fabs(glimpse->time - mate->time);
    return vec3_distance(mate->position, glimpse->origin) <= range + moved + reservation->margin &&
           glimpse->time >= trajectory_start_time(&reservation->trajectory) - PUNCTUALITY &&
           glimpse->time <= trajectory_exit_time(&reservation->trajectory) + PUNCTUALITY;
}

static void match_fleet(Recogniser *recogniser, const Glimpse *glimpse, double range)
{
    const World *world = &recogniser->briefing->world;
    int first = world->obstacles.count + world->traffic.count;
    ARRAY_EACH (Mate, mate, &recogniser->mates) {
        if (!mate_may_show(mate, glimpse, range))
            continue;
        mate_locate(mate, glimpse->time);
        match_ball(recogniser, glimpse, first + mate->reservation.vehicle,
                   (Ball){mate->position, VEHICLE_SIZE, mate->reservation.margin});
    }
}

static int compare_matches(const void *left, const void *right)
{
    const Match *a = left, *b = right;
    if (a->misfit != b->misfit)
        return a->misfit < b->misfit ? -1 : 1;
    return a->sighting != b->sighting ? a->sighting - b->sighting : a->thing - b->thing;
}

static bool are_rivals(const Match *a, const Match *b)
{
    return a->thing == b->thing && (a->sides & b->sides);
}

// Marks the sightings that are known, best match first. A thing is seen only once in a frame, so a
// second sighting that looks like it is something else.
static void settle_matches(Recogniser *recogniser, const Glimpse *glimpse, bool *known)
{
    if (recogniser->matches.count == 0)
        return;
    qsort(recogniser->matches.items, (size_t)recogniser->matches.count, sizeof(Match),
          compare_matches);
    Match taken[FRAME_CAPACITY];
    int count = 0;
    ARRAY_EACH (const Match, match, &recogniser->matches) {
        bool vacant = !known[match->sighting];
        for (int i = 0; i < count && vacant; i++)
            vacant = !are_rivals(&taken[i], match);
        if (vacant) {
            taken[count++] = *match;
            known[match->sighting] = true;
        }
    }

    // If one that is left over, with both sides in sight, fits nearly as well, the stranger may be
    // either. Both are kept.
    bool doubted[FRAME_CAPACITY] = {false};
    ARRAY_EACH (const Match, match, &recogniser->matches) {
        const bool *cut = glimpse->sightings[match->sighting].cut;
        if (known[match->sighting] || cut[SIDE_LEFT] || cut[SIDE_RIGHT])
            continue;
        for (int i = 0; i < count; i++)
            if (are_rivals(&taken[i], match) && match->misfit < taken[i].misfit + CLOSE_CALL)
                doubted[i] = true;
    }
    for (int i = 0; i < count; i++)
        known[taken[i].sighting] = !doubted[i];
}

void recogniser_sift(Recogniser *recogniser, Glimpse *glimpse)
{
    if (glimpse->count == 0)
        return;
    const Sighting *any = &glimpse->sightings[0];
    double range = any->range + likeness_shift(any) + VEHICLE_SIZE;
    recogniser->matches.count = 0;
    match_obstacles(recogniser, glimpse, range);
    match_traffic(recogniser, glimpse);
    match_fleet(recogniser, glimpse, range);

    bool known[FRAME_CAPACITY] = {false};
    settle_matches(recogniser, glimpse, known);
    int kept = 0;
    for (int i = 0; i < glimpse->count; i++)
        if (!known[i])
            glimpse->sightings[kept++] = glimpse->sightings[i];
    glimpse->count = kept;
}

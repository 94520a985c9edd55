#include "perception/intruders/sentinel.h"

#include "perception/intruders/forecast.h"

#define PERIOD 0.5      // s between two surveys of an intruder
#define IDLE_PERIOD 1.0 // s between two surveys of something else
#define SHORTEST 2.5    // s of evidence for a first report; less says next to nothing of speed
#define PATIENT 10.0    // s of evidence, from which even a speck is reported
#define MOST_JOINED 4   // streaks in one fit
#define MOST_RIVALS 8   // streaks that are tried for those places, the nearest cameras' first

// Chi-squares: the most that joining a streak may add to the misfit, with seven unknowns fewer; the
// most by which standing still may trail the best course; and the excess that rules it out for
// good.
#define JOINING 26.0
#define STILL_EXCESS 25.0
#define MOVING_EXCESS 50.0

// m across. What may be standing still and would then be larger is left to the obstacles' tracker.
#define LARGEST_STILL 18.0

// The seconds of evidence that are fitted, the longest first. After a change of course only a
// shorter span is explained.
static const double SPANS[] = {STREAK_MEMORY, 8, 4};

struct Sentinel {
    int vehicle;           // its own index
    double reach;          // m, the longest range of its own cameras
    Vec3 position;         // m, at its last frame
    SightingArray pending; // since the last step
    StreakArray streaks;   // of its own vehicle and of those nearby
    int ids;               // given out so far
};

/// Streaks that are taken to be of one thing, and what they say of it.
typedef struct Survey {
    Streak *streaks[MOST_JOINED]; // the first is the vehicle's own
    int count;
    double since; // s, from when their blips are used
    Evidence evidence;
    Bank bank;
} Survey;

/// A streak that may be of the same thing as another.
typedef struct Rival {
    Streak *streak;
    double rank; // the lowest is tried first
} Rival;

typedef ARRAY(Rival) RivalArray;

Sentinel *sentinel_create(const PerceptionBriefing *briefing)
{
    Sentinel *sentinel = memory_allocate(1, sizeof *sentinel);
    sentinel->vehicle = briefing->index;
    ARRAY_EACH (const Camera, camera, &briefing->cameras)
        sentinel->reach = greatest(sentinel->reach, camera->range);
    return sentinel;
}

void sentinel_destroy(Sentinel *sentinel)
{
    if (!sentinel)
        return;
    ARRAY_FREE(&sentinel->pending);
    streaks_free(&sentinel->streaks);
    free(sentinel);
}

void sentinel_see(Sentinel *sentinel, const Glimpse *glimpse)
{
    sentinel->position = glimpse->origin;
    for (int i = 0; i < glimpse->count; i++)
        sentinel_hear(sentinel, &glimpse->sightings[i]);
}

void sentinel_claim(const Sentinel *sentinel, Glimpse *glimpse, SightingArray *claimed)
{
    int kept = 0;
    for (int i = 0; i < glimpse->count; i++) {
        const Sighting *sighting = &glimpse->sightings[i];
        bool flies = false;
        ARRAY_EACH (const Streak, streak, &sentinel->streaks)
            flies = flies || (streak->claimed && streak_covers(streak, sighting));
        if (flies)
            ARRAY_PUSH(claimed, *sighting);
        else
            glimpse->sightings[kept++] = *sighting;
    }
    glimpse->count = kept;
}

void sentinel_hear(Sentinel *sentinel, const Sighting *sighting)
{
    if (vec3_distance(sighting->origin, sentinel->position) > sentinel->reach + sighting->range)
        return;

    // Keep them in order of time, and otherwise as they came.
    SightingArray *pending = &sentinel->pending;
    ARRAY_RESERVE(pending, pending->count + 1);
    int place = pending->count++;
    for (; place > 0 && pending->items[place - 1].time > sighting->time; place--)
        pending->items[place] = pending->items[place - 1];
    pending->items[place] = *sighting;
}

// Fits the first streak alone, over the longest span that a course explains.
static void fit_alone(Survey *survey)
{
    for (int i = 0; i < COUNT_OF(SPANS); i++) {
        survey->since = survey->evidence.time - SPANS[i];
        evidence_gather(&survey->evidence, survey->streaks, 1, survey->since);
        bank_fit(&survey->evidence, &survey->bank);
        if (bank_explains(&survey->bank, &survey->evidence))
            return;
    }
}

// One camera cannot have two streaks of one thing at once.
static bool may_join(const Survey *survey, const Streak *streak)
{
    for (int i = 0; i < survey->count; i++) {
        const Streak *joined = survey->streaks[i];
        if (joined->vehicle == streak->vehicle &&
            joined->blips.items[0].time <= streak_end(streak) &&
            streak->blips.items[0].time <= streak_end(joined))
            return false;
    }
    return streak_is_confirmed(streak) && streak_end(streak) > survey->since;
}

// The misfit of the best course through some streaks; infinite if it has to explain them and fails.
static double misfit_of(const Survey *survey, Streak *const *streaks, int count, Bank *bank)
{
    Evidence evidence = {.time = survey->evidence.time};
    evidence_gather(&evidence, streaks, count, survey->since);
    bank_fit(&evidence, bank);
    bool fitted = count > 1 ? bank_explains(bank, &evidence) : bank->count > 0;
    ARRAY_FREE(&evidence.bearings);
    return fitted ? bank->guesses[0].misfit : INFINITY;
}

// Fits the survey with one more streak, in its first free place. Returns what that adds to the
// misfits of the two apart.
static double fit_with(Survey *survey, Streak *streak, Bank *joint)
{
    double apart = survey->bank.guesses[0].misfit + misfit_of(survey, &streak, 1, joint);
    survey->streaks[survey->count] = streak;
    return apart < INFINITY ? misfit_of(survey, survey->streaks, survey->count + 1, joint) - apart
                            : INFINITY;
}

static void insert_rival(RivalArray *rivals, Rival rival)
{
    ARRAY_RESERVE(rivals, rivals->count + 1);
    int place = rivals->count++;
    for (; place > 0 && rivals->items[place - 1].rank > rival.rank; place--)
        rivals->items[place] = rivals->items[place - 1];
    rivals->items[place] = rival;
}

// Joins the streaks that are of the same thing, those that agree best first.
static void join_streaks(Sentinel *sentinel, Survey *survey)
{
    RivalArray near = {0}, agreeing = {0};
    ARRAY_EACH (Streak, streak, &sentinel->streaks)
        if (may_join(survey, streak))
            insert_rival(&near, (Rival){streak, vec3_distance(ARRAY_LAST(&streak->blips).origin,
                                                              sentinel->position)});
    Bank joint;
    for (int i = 0; i < near.count && i < MOST_RIVALS; i++) {
        Streak *streak = near.items[i].streak;
        double excess = near.count > 1 ? fit_with(survey, streak, &joint) : 0;
        if (excess < JOINING)
            insert_rival(&agreeing, (Rival){streak, excess});
    }
    ARRAY_EACH (const Rival, rival, &agreeing) {
        if (survey->count == MOST_JOINED || !may_join(survey, rival->streak) ||
            fit_with(survey, rival->streak, &joint) >= JOINING)
            continue;
        survey->count++;
        evidence_gather(&survey->evidence, survey->streaks, survey->count, survey->since);
        survey->bank = joint;
    }
    ARRAY_FREE(&near);
    ARRAY_FREE(&agreeing);
}

// A speck that has neither a range nor a visible growth might arrive at any time. News of it would
// only cause a panic, and what is really about to arrive soon looms.
static bool is_ripe(const Survey *survey)
{
    const Evidence *evidence = &survey->evidence;
    double span = 0;
    ARRAY_EACH (const Bearing, bearing, &evidence->bearings)
        span = greatest(span, evidence->time - bearing->blip.time);
    return span >= SHORTEST && (span >= PATIENT || survey->streaks[0]->id > 0 ||
                                survey->bank.resolved || evidence_looms(evidence));
}

static bool is_aircraft(const Survey *survey)
{
    Streak *own = survey->streaks[0];
    if (bank_may_be_grounded(&survey->bank, &survey->evidence))
        return false;
    double size, excess = bank_against_still(&survey->bank, &survey->evidence, &size);
    own->moves |= excess > MOVING_EXCESS;
    return survey->bank.resolved ? excess > STILL_EXCESS : own->moves || size < LARGEST_STILL;
}

// Appends the news of a surveyed thing: where it may go, or that it was no intruder after all.
static void report(Sentinel *sentinel, const Survey *survey, IntruderArray *news)
{
    // A thing that comes back into view keeps its id and its size.
    Streak *own = survey->streaks[0];
    for (int i = 1; i < survey->count && own->id == 0; i++) {
        own->id = survey->streaks[i]->id;
        own->measured = survey->streaks[i]->measured;
    }

    Intruder intruder = {.time = survey->evidence.time};
    own->claimed = is_aircraft(survey);
    if (own->claimed) {
        intruder = forecast_make(&survey->bank, &survey->evidence);
        if (survey->bank.resolved)
            own->measured = exp(survey->bank.guesses[0].mean[UNKNOWN_SIZE]);
        own->id = own->id ? own->id : ++sentinel->ids;
    } else {
        own->due = intruder.time + IDLE_PERIOD;
    }
    intruder.id = own->id;
    if (intruder.id > 0)
        ARRAY_PUSH(news, intruder);
}

static void survey_streak(Sentinel *sentinel, Streak *own, IntruderArray *news)
{
    own->surveyed = streak_end(own);
    own->due = own->surveyed + PERIOD;
    Survey survey = {.streaks = {own}, .count = 1, .evidence.time = own->surveyed};
    fit_alone(&survey);
    if (survey.bank.count > 0) {
        join_streaks(sentinel, &survey);
        if (is_ripe(&survey))
            report(sentinel, &survey, news);
    }
    ARRAY_FREE(&survey.evidence.bearings);
}

void sentinel_step(Sentinel *sentinel, double time, IntruderArray *news)
{
    ARRAY_EACH (const Sighting, sighting, &sentinel->pending)
        streaks_add(&sentinel->streaks, sighting);
    sentinel->pending.count = 0;
    streaks_prune(&sentinel->streaks, time);

    // Each vehicle answers for what it sees itself.
    ARRAY_EACH (Streak, streak, &sentinel->streaks)
        if (streak->vehicle == sentinel->vehicle && streak_is_confirmed(streak) &&
            time >= streak->due && streak_end(streak) > streak->surveyed)
            survey_streak(sentinel, streak, news);
}

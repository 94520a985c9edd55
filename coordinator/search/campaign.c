#include "coordinator/search/campaign.h"

#include "coordinator/search/cut.h"

#include <string.h>

// The index in the campaign of one of the original targets.
static int index_within(const Campaign *campaign, int target)
{
    return target < campaign->first ? target : target + campaign->count;
}

// The index in the original scenario of one of the campaign's targets; -1 for a strip, or for none.
static int index_without(const Campaign *campaign, int target)
{
    if (target < campaign->first)
        return target;
    return target < campaign->first + campaign->count ? -1 : target - campaign->count;
}

// Appends the targets that incidents add, which have moved up to make room for the strips.
static void append_late_targets(const Scenario *scenario, Campaign *campaign)
{
    for (int i = campaign->first; i < scenario->targets.count; i++) {
        Target target = scenario->targets.items[i];
        target.after = (IntArray){0};
        ARRAY_EACH (const int, before, &scenario->targets.items[i].after)
            ARRAY_PUSH(&target.after, index_within(campaign, *before));
        ARRAY_PUSH(&campaign->scenario.targets, target);
    }
    IncidentArray *incidents = &campaign->scenario.truth.incidents;
    ARRAY_ASSIGN(incidents, &scenario->truth.incidents);
    ARRAY_EACH (Incident, incident, incidents)
        incident->target = index_within(campaign, incident->target);
}

static void drop_late_targets(Campaign *campaign)
{
    TargetArray *targets = &campaign->scenario.targets;
    for (; targets->count > campaign->first + campaign->count; targets->count--)
        ARRAY_FREE(&ARRAY_LAST(targets).after);
}

void campaign_refresh(Campaign *campaign, const Scenario *scenario)
{
    drop_late_targets(campaign);
    append_late_targets(scenario, campaign);
}

Campaign campaign_begin(const Scenario *scenario, bool flown, Outcome *outcome)
{
    Scenario known = scenario_at_launch(scenario);
    Campaign campaign = {.scenario = known, .first = known.targets.count};
    TargetArray *targets = &campaign.scenario.targets;
    *targets = (TargetArray){0};
    ARRAY_ASSIGN(targets, &known.targets);

    findings_open(&outcome->searches, scenario->searches.count);
    for (int i = 0; i < scenario->searches.count; i++) {
        Error error;
        if (!cut_search(scenario, flown, i, targets, &error))
            outcome->searches.items[i].trouble = text_copy(error.message);
    }
    campaign.count = targets->count - campaign.first;
    append_late_targets(scenario, &campaign);
    return campaign;
}

// What became of one strip. It takes over the strip's id.
static Swept fate_of(const Campaign *campaign, int index, const Outcome *outcome)
{
    const Target *strip = &campaign->scenario.targets.items[index];
    Swept swept = {.id = strip->id,
                   .from = vec3_xy(strip->position),
                   .to = vec3_xy(strip->strip.far_end),
                   .width = strip->strip.width,
                   .vehicle = -1,
                   .time = NAN};
    ARRAY_EACH (const Visit, visit, &outcome->visits) {
        if (visit->target == index) {
            swept.vehicle = visit->vehicle;
            swept.time = visit->time;
            return swept;
        }
    }
    const char *reason = "the mission ends before it is swept";
    ARRAY_EACH (const Skip, skip, &outcome->skips)
        if (skip->target == index)
            reason = skip->reason;
    swept.reason = text_copy(reason);
    return swept;
}

static void drop_visits_and_skips(const Campaign *campaign, Outcome *outcome)
{
    int kept = 0;
    ARRAY_EACH (Visit, visit, &outcome->visits) {
        visit->target = index_without(campaign, visit->target);
        if (visit->target >= 0)
            outcome->visits.items[kept++] = *visit;
    }
    outcome->visits.count = kept;

    kept = 0;
    ARRAY_EACH (Skip, skip, &outcome->skips) {
        skip->target = index_without(campaign, skip->target);
        if (skip->target >= 0)
            outcome->skips.items[kept++] = *skip;
        else
            free(skip->reason);
    }
    outcome->skips.count = kept;
}

// A required search is judged by its coverage, and not by its strips.
static void drop_violations(const Campaign *campaign, Outcome *outcome)
{
    int kept = 0;
    ARRAY_EACH (Violation, violation, &outcome->violations) {
        bool of_strip = violation->target >= 0 && index_without(campaign, violation->target) < 0;
        violation->target = index_without(campaign, violation->target);
        violation->earliest = of_strip ? NAN : violation->earliest;
        if (of_strip && strcmp(violation->rule, "required") == 0)
            free(violation->message);
        else
            outcome->violations.items[kept++] = *violation;
    }
    outcome->violations.count = kept;
}

void campaign_end(Campaign *campaign, Outcome *outcome)
{
    TargetArray *targets = &campaign->scenario.targets;
    for (int i = campaign->first; i < campaign->first + campaign->count; i++)
        ARRAY_PUSH(&outcome->searches.items[targets->items[i].strip.search].strips,
                   fate_of(campaign, i, outcome));
    drop_visits_and_skips(campaign, outcome);
    drop_violations(campaign, outcome);
    ARRAY_EACH (Event, event, &outcome->events)
        event->target = index_without(campaign, event->target);

    drop_late_targets(campaign);
    ARRAY_FREE(targets);
    ARRAY_FREE(&campaign->scenario.truth.incidents);
    *campaign = (Campaign){0};
}

// A campaign: a scenario in which the searches' strips are targets like any other. They are targets
// only while the mission runs; its outcome tells of them under their searches.
#pragma once

#include "coordinator/results/outcome.h"
#include "coordinator/scenario/scenario.h"

typedef struct Campaign {
    Scenario scenario; // its own are the lists of targets and incidents, and the strips
    int first;         // the index of the first strip: after the targets that are known at launch
    int count;         // of strips
} Campaign;

/// Cuts the searches of a scenario, which must outlive the campaign, and opens their findings. The
/// strips of a mission that is to be `flown` allow for the margins of a flight.
Campaign campaign_begin(const Scenario *scenario, bool flown, Outcome *outcome);

/// Takes up a target that has been added to the scenario in flight. The list of targets may move.
void campaign_refresh(Campaign *campaign, const Scenario *scenario);

/// Moves the strips' visits and skips into the findings, so that the outcome is one of the original
/// scenario, and releases the campaign.
void campaign_end(Campaign *campaign, Outcome *outcome);

// Coverage: the ground that the cameras' frames held, from the sampled flights alone.
#pragma once

#include "coordinator/results/outcome.h"
#include "coordinator/scenario/scenario.h"

/// Measures each search into the outcome's findings. It adds a violation for a required search that
/// falls short of its goal, and for a claim that the flights do not bear out.
void coverage_measure(const Scenario *scenario, Outcome *outcome);

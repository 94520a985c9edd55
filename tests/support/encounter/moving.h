// Generated encounters with unknown aircraft.
//
// One to three vehicles fly abreast, and one or two intruders are aimed to pass within 20 m of one
// of them. An encounter leaves room to evade: if a vehicle that flew straight on would lose
// separation, that intruder is in its image throughout from 12 s to 4 s before. Intruders that
// break this rule are drawn again.
#pragma once

#include <stdint.h>
#include <stdio.h>

/// Writes the scenario that a seed gives, as YAML.
void encounter_moving(uint64_t seed, FILE *scenario);

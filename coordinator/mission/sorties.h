// Filling in each vehicle's sortie in the outcome, from its plan or from its flight.
#pragma once

#include "coordinator/mission/state.h"

/// When the mission ends: at the next row of the CSV files once every vehicle has finished.
/// Infinite until then.
double sorties_end_time(const Mission *mission);

/// Records the first plans.
void sorties_note_plans(Mission *mission);

/// Takes the first plans as what happens: their samples, visits and arrivals.
void sorties_from_plans(Mission *mission);

/// Logs each vehicle that is still holding when its endurance runs out.
void sorties_note_endurance(Mission *mission);

/// Measures the flights, and accounts for the targets that the flight ended before.
void sorties_from_flights(Mission *mission);

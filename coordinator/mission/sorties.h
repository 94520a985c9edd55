// Filling in each vehicle's sortie in the outcome, from its plan or from its flight.
#pragma once

#include "coordinator/mission/state.h"

/// When the mission ends, once every vehicle has finished: at the next row of the CSV files.
double sorties_end_time(const Mission *mission);

/// Records the first plans, and the targets that they leave out.
void sorties_note_plans(Mission *mission);

/// Takes the first plans as what happens: their samples, visits and arrivals.
void sorties_from_plans(Mission *mission);

/// Measures the flights, and accounts for the targets that the flight ended before.
void sorties_from_flights(Mission *mission);

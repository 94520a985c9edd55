// The forecast: the few courses that stand for all of a bank's guesses.
#pragma once

#include "perception/intruders/bank.h"

/// The intruder that a bank, which must hold a guess, stands for. Its id is left to the caller.
Intruder forecast_make(const Bank *bank, const Evidence *evidence);

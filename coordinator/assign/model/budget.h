// A budget: how long a method of assignment may go on, as a count of work or by the clock.
#pragma once

typedef struct Budget {
    double seconds; // of wall clock; 0 if work is counted instead
    double began;   // s, on the monotonic clock
    double work;    // done so far; a unit is about a nanosecond on a desktop core
} Budget;

/// A budget that begins now. With `seconds` of 0 it never reads the clock.
Budget budget_begin(double seconds);

/// The share that is used up, 1 or more when it is all gone: of the seconds if there are any, and
/// otherwise of `most_work`.
double budget_used(const Budget *budget, double most_work);

// What an agent tells the coordinator of its task and its vehicle.
#pragma once

#include "core/base/memory.h"

typedef enum ReportKind {
    REPORT_VISITED,  // it has made a visit, from `time` on
    REPORT_MISSED,   // it has not, or will not, and gives the target back
    REPORT_ARRIVED,  // it has reached its end
    REPORT_FINISHED, // nothing is left to do but hold or exit
    REPORT_STRAYED,  // it has left its tube
    REPORT_STUCK,    // it has found no safe way on
    REPORT_TAKEN,    // it flies a plan for the task that it was assigned in flight
    REPORT_CONTROL,  // who flies it has changed
    REPORT_DIRECTED, // it has had an operator's order
} ReportKind;

/// Agent to coordinator: something happened.
typedef struct Report {
    ReportKind kind;
    double time;    // s
    int target;     // index, or -1
    char *text;     // for a person; NULL is sent as empty
    double quality; // of a visit, from 0 to 1
    int number;     // counts the reports on its task, from 1; 0 for one that is only a remark
    int offer;      // the number of the assignment that it has taken, or of the directive
} Report;

typedef ARRAY(Report) ReportArray;

// The rows of trajectories.csv, read and measured with none of the coordinator's code.
#pragma once

#include "core/base/memory.h"
#include "core/base/vec.h"

typedef struct Row {
    double time;      // s
    char vehicle[32]; // an id that needs no quotes
    Vec3 position;    // m
    char rest[64];    // the columns after the position, as they were written
} Row;

typedef ARRAY(Row) Recording;

/// Reads a file, and puts its rows in order of time. Release it with ARRAY_FREE.
Recording recording_read(const char *path);

/// Writes a file.
void recording_write(const Recording *recording, const char *path);

/// The rows of one vehicle in a file, of which there must be some.
Recording recording_read_vehicle(const char *path, const char *vehicle);

/// Where one vehicle's recording has it at a time that the recording covers.
Vec3 recording_position(const Recording *recording, double time);

/// The least distance between two rows of one time, of which there must be some.
double recording_separation(const Recording *recording);

/// The least horizontal distance of any row from a point.
double recording_approach(const Recording *recording, Vec2 point);

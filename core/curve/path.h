// A path: segments end to end, with no notion of time.
#pragma once

#include "core/base/memory.h"
#include "core/curve/segment.h"

typedef ARRAY(Segment) Path;

/// Appends a segment and sets its offset. One of no length is kept only while the path has no
/// other.
void path_append(Path *path, Segment segment);

/// Appends the part of another path between two distances along it.
void path_append_part(Path *path, const Path *source, double from, double to);

/// The length in metres; zero for an empty path.
double path_length(const Path *path);

/// The index of the segment at `distance`: the later one at a join. The path must not be empty.
int path_find(const Path *path, double distance);

/// The pose at `distance`, which is clamped to the path. The path must not be empty.
Pose path_pose(const Path *path, double distance);

/// The pose and derivatives at `distance`, which is clamped to the path.
CurvePoint path_point(const Path *path, double distance);

/// The pose at the end. The path must not be empty.
Pose path_end(const Path *path);

/// The integral of the squared curvature up to `distance`, in 1/m.
double path_bending_energy(const Path *path, double distance);

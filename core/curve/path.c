#include "core/curve/path.h"

// Shorter segments are rounding errors, and their direction means nothing.
#define NO_LENGTH 1e-9 // m

void path_append(Path *path, Segment segment)
{
    if (path->count > 0 && segment.length < NO_LENGTH)
        return;
    if (path->count == 1 && path->items[0].length < NO_LENGTH)
        path->count = 0;
    segment.offset = path_length(path);
    ARRAY_PUSH(path, segment);
}

void path_append_part(Path *path, const Path *source, double from, double to)
{
    for (int i = path_find(source, from); i < source->count; i++) {
        const Segment *segment = &source->items[i];
        if (segment->offset > to)
            break;
        double first = clamp(from - segment->offset, 0, segment->length);
        double last = clamp(to - segment->offset, first, segment->length);
        path_append(path, segment_part(segment, first, last));
    }
}

double path_length(const Path *path)
{
    return path->count > 0 ? ARRAY_LAST(path).offset + ARRAY_LAST(path).length : 0;
}

int path_find(const Path *path, double distance)
{
    int low = 0;
    int high = path->count - 1;
    while (low < high) {
        int middle = (low + high + 1) / 2;
        if (path->items[middle].offset <= distance)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

Pose path_pose(const Path *path, double distance)
{
    const Segment *segment = &path->items[path_find(path, distance)];
    return segment_pose(segment, clamp(distance - segment->offset, 0, segment->length));
}

CurvePoint path_point(const Path *path, double distance)
{
    const Segment *segment = &path->items[path_find(path, distance)];
    return segment_point(segment, clamp(distance - segment->offset, 0, segment->length));
}

Pose path_end(const Path *path)
{
    return segment_pose(&ARRAY_LAST(path), ARRAY_LAST(path).length);
}

double path_bending_energy(const Path *path, double distance)
{
    double energy = 0;
    ARRAY_EACH (const Segment, segment, path) {
        Segment part =
            segment_part(segment, 0, clamp(distance - segment->offset, 0, segment->length));
        energy += segment_bending_energy(&part);
    }
    return energy;
}

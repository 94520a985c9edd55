// A simulated camera on its vehicle: when it takes its frames, and where it points.
#pragma once

#include "sim/camera/spotter.h"

typedef struct Imager Imager;

/// Creates the imager for camera number `index` of a vehicle. The camera is copied. The world,
/// which must be indexed, and the truth must outlive the imager.
Imager *imager_create(const Camera *camera, int vehicle, int index, const World *world,
                      const Truth *truth, uint64_t seed);

/// Releases an imager, or nothing for NULL.
void imager_destroy(Imager *imager);

/// Shows it the vehicles that are aloft. The list must outlive it, and be up to date at each
/// advance.
void imager_accompany(Imager *imager, const CompanionArray *fleet);

/// Gives a gimbal the latest command, which holds until the next. A fixed camera ignores it.
void imager_command(Imager *imager, const Command *command);

/// Appends the frames taken after the previous call, up to and including `actual->time`: none, one
/// or several. Call it on every tick while the vehicle is aloft. Frames fall on multiples of the
/// camera's period, with both poses interpolated between ticks.
void imager_advance(Imager *imager, const Sample *actual, const Telemetry *navigated,
                    FrameArray *frames);

// Calibration files: the YAML of ROS's camera_info, and that of OpenCV's FileStorage.
#pragma once

#include "core/vision/camera.h"

#define CALIBRATION_MOST_PIXELS 100000 // along one side of an image

/// Sets a camera's lens, resolution and field of view from a file. A resolution that the camera has
/// already, unless it is zero, must be the file's, and stands in if the file gives none.
bool calibration_read(const char *path, Camera *camera, Error *error);

// What `skein-sim --help` says.
#pragma once

#define POSE_DEFAULT_LINK "udpout:127.0.0.1:14550" // where ground stations listen

/// The text, which ends with a new line.
const char *pose_help(void);

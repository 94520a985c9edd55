// The device under a MAVLink link: a UDP socket or a serial port, opened from its address.
//
//   udpin:HOST:PORT, udp:HOST:PORT   listens there
//   udpout:HOST:PORT                 sends there, and hears only what comes from there
//   /dev/ttyUSB0:57600               a serial port and its baud rate, which is 57600 if left out
//
// Listening beyond loopback takes a signing key, or "?unsigned" after the address.
#pragma once

#include "core/base/error.h"

typedef enum MavMedium {
    MAV_SERIAL,
    MAV_UDP_IN,
    MAV_UDP_OUT
} MavMedium;

typedef struct MavDevice {
    MavMedium medium; // what it is
    int descriptor;   // it never blocks
} MavDevice;

/// Opens a device. `keyed` says that frames are signed. If `shared`, the user's other programs may
/// listen on the same port.
bool mav_device_open(const char *address, bool keyed, bool shared, MavDevice *device, Error *error);

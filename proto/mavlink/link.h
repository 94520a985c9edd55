// A MAVLink link: packets to and from a device (see device.h for the addresses). It never blocks.
//
// Links that each listen for one system may share a UDP port. The kernel gives a datagram to any
// one of them, which passes other systems' frames to their links through local sockets.
#pragma once

#include "proto/mavlink/frame.h"

typedef struct MavLink MavLink;

typedef struct MavLinkOptions {
    const char *address;     // of the device
    const char *signing_key; // the file of the key, or NULL for no signing
    int system;              // the only system to hear, or 0 for all
} MavLinkOptions;

/// Opens a link, or returns NULL.
MavLink *mav_link_open(const MavLinkOptions *options, Error *error);

/// Closes a link, or does nothing for NULL.
void mav_link_close(MavLink *link);

/// The descriptor that is readable when something has come.
int mav_link_descriptor(const MavLink *link);

/// The UDP port at this end, or 0 for a serial link.
int mav_link_port(const MavLink *link);

/// Takes the next packet that has come. Call it until it is false.
bool mav_link_receive(MavLink *link, MavPacket *packet);

/// Sends a packet, or loses it if the device cannot take it now. A listening link sends to where
/// its system was last heard from, or if it hears all, to the latest few dozen such places.
void mav_link_send(MavLink *link, const MavPacket *packet);

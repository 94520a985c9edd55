// A network of computers on one: a namespace for each, joined by veth pairs to a bridge in another.
//
// The namespaces have no names, so they go with the last process that is in one or holds one open.
// Nothing is done to the network that the test was started in.
#pragma once

#include <stdbool.h>

#define NETWORK_NODES 4

typedef struct Network {
    bool isolated;            // false if namespaces are not permitted: every node is then loopback
    int hub;                  // the descriptor of the bridge's namespace
    int nodes[NETWORK_NODES]; // those of the computers'
} Network;

/// Makes the network, and moves this process into the bridge's namespace. Each node then drops
/// `loss` percent of the packets that reach it.
Network network_open(int loss);

/// A node's IPv4 address, as a new string.
char *network_address(const Network *network, int node);

/// Moves this process to a node.
void network_enter(const Network *network, int node);

/// Cuts a node off in both directions, or with `cut` false joins it again.
void network_partition(const Network *network, int node, bool cut);

/// The packets that a node has counted: those that `arrived` outside a partition, those of them
/// that were `lost`, or those `severed` by a partition.
double network_count(const Network *network, int node, const char *counter);

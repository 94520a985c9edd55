#include "network.h"

#include "tests/support/trial.h"

#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <unistd.h>

// Debian keeps `ip` and `nft` off an ordinary user's PATH.
#define SHELL "PATH=$PATH:/usr/sbin:/sbin; set -e; "

// A packet is lost where it arrives, since a sender learns of what its own filter drops.
#define RULES                                                                                      \
    "table ip field {\n"                                                                           \
    "  counter arrived {}; counter lost {}; counter severed {};\n"                                 \
    "  set cut { type ipv4_addr; }\n"                                                              \
    "  chain input {\n"                                                                            \
    "    type filter hook input priority 0; iif lo accept;\n"                                      \
    "    ip saddr @cut counter name severed drop; ip daddr @cut counter name severed drop;\n"      \
    "    counter name arrived; numgen random mod 100 < %d counter name lost drop;\n"               \
    "  }\n"                                                                                        \
    "}\n"

/// Runs commands of the shell's in a namespace, and returns what they print. Takes over their text.
static char *run_within(const Network *network, int space, char *commands)
{
    ck_assert_int_eq(setns(space, CLONE_NEWNET), 0);
    char *line = text_format(SHELL "%s", commands), *output = NULL;
    FILE *shell = popen(line, "re"); // NOLINT(cert-env33-c): the commands are this file's own
    ck_assert_ptr_nonnull(shell);
    getdelim(&output, &(size_t){0}, '\0', shell);
    ck_assert_msg(pclose(shell) == 0, "failed (are iproute2 and nftables installed?): %s", line);
    ck_assert_int_eq(setns(network->hub, CLONE_NEWNET), 0);
    free(line);
    free(commands);
    return output;
}

static bool write_setting(const char *path, char *text)
{
    int file = open(path, O_WRONLY | O_CLOEXEC);
    bool written = file >= 0 && write(file, text, strlen(text)) > 0;
    if (file >= 0)
        close(file);
    free(text);
    return written;
}

/// Leaves the computer's network for an empty one, as the root of a user namespace if need be.
static bool leave(void)
{
    uid_t user = geteuid();
    gid_t group = getegid();
    return unshare(CLONE_NEWNET) == 0 ||
           (unshare(CLONE_NEWUSER) == 0 &&
            write_setting("/proc/self/setgroups", text_copy("deny")) &&
            write_setting("/proc/self/uid_map", text_format("0 %u 1", user)) &&
            write_setting("/proc/self/gid_map", text_format("0 %u 1", group)) &&
            unshare(CLONE_NEWNET) == 0);
}

static int hold_namespace(void)
{
    int space = open("/proc/self/ns/net", O_RDONLY | O_CLOEXEC);
    ck_assert_int_ge(space, 0);
    return space;
}

static void add_node(Network *network, int node, int loss)
{
    ck_assert_int_eq(unshare(CLONE_NEWNET), 0);
    int space = network->nodes[node] = hold_namespace();
    free(run_within(network, network->hub,
                    text_format("ip link add name port%d master switch up type veth "
                                "peer name wire netns /proc/%d/fd/%d",
                                node, getpid(), space)));

    // With one segment to a packet, each is lost on its own.
    char *address = network_address(network, node);
    free(run_within(network, space,
                    text_format("ip link set lo up; ip link set wire gso_max_segs 1 up; "
                                "ip address add %s/24 dev wire; echo '" RULES "' | nft -f -",
                                address, loss)));
    free(address);
}

Network network_open(int loss)
{
    Network network = {.isolated = leave()};
    if (!network.isolated)
        return network;
    network.hub = hold_namespace();
    free(run_within(&network, network.hub, text_copy("ip link add name switch up type bridge")));
    for (int node = 0; node < NETWORK_NODES; node++)
        add_node(&network, node, loss);
    return network;
}

char *network_address(const Network *network, int node)
{
    return network->isolated ? text_format("10.0.0.%d", node + 1) : text_copy("127.0.0.1");
}

void network_enter(const Network *network, int node)
{
    ck_assert(!network->isolated || setns(network->nodes[node], CLONE_NEWNET) == 0);
}

void network_partition(const Network *network, int node, bool cut)
{
    char *address = network_address(network, node);
    for (int each = 0; each < NETWORK_NODES; each++)
        free(run_within(
            network, network->nodes[each],
            text_format("nft %s element ip field cut '{ %s }'", cut ? "add" : "delete", address)));
    free(address);
}

double network_count(const Network *network, int node, const char *counter)
{
    char *listing = run_within(network, network->nodes[node],
                               text_format("nft list counter ip field %s", counter));
    const char *packets = strstr(listing, "packets");
    ck_assert_ptr_nonnull(packets);
    double count = strtod(packets + strlen("packets"), NULL);
    free(listing);
    return count;
}

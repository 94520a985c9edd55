// Who is who among the processes that the coordinator talks to.
#pragma once

typedef enum Role {
    ROLE_SIMULATOR,
    ROLE_AGENT,
    ROLE_PERCEPTION,
} Role;

typedef struct Address {
    Role role;
    int vehicle; // index; 0 for the simulator
} Address;

/// The name of the program that plays a role, such as "skein-agent".
const char *role_program(Role role);

/// The address's place in the fixed order: the simulator, then each vehicle's agent and perception.
int address_number(Address address);

/// The address with that number.
Address address_from_number(int number);

/// How many addresses a fleet has, in use or not.
int address_count(int vehicles);

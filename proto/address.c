#include "proto/address.h"

const char *role_program(Role role)
{
    static const char *const programs[] = {
        [ROLE_SIMULATOR] = "skein-sim",
        [ROLE_AGENT] = "skein-agent",
        [ROLE_PERCEPTION] = "skein-perception",
    };
    return programs[role];
}

int address_number(Address address)
{
    return 2 * address.vehicle + (int)address.role;
}

Address address_from_number(int number)
{
    if (number == 0)
        return (Address){ROLE_SIMULATOR, 0};
    return (Address){number % 2 == 1 ? ROLE_AGENT : ROLE_PERCEPTION, (number - 1) / 2};
}

int address_count(int vehicles)
{
    return 1 + 2 * vehicles;
}

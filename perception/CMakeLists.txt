skein_module(fusion perception/fusion USES core)
skein_module(perception perception EXCLUDE "/perception/fusion/" USES fusion proto)
skein_program(skein-perception perception)

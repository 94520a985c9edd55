skein_module(perception perception USES proto)
skein_program(skein-perception perception)

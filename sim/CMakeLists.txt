skein_module(sim sim USES proto)
skein_program(skein-sim sim)

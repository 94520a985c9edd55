skein_module(planning agent/planning USES core)
skein_module(agent agent EXCLUDE "/agent/planning/" USES planning proto)
skein_program(skein-agent agent)

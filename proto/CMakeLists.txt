skein_module(proto proto USES core)

pkg_check_modules(GSL REQUIRED IMPORTED_TARGET GLOBAL gsl)
skein_module(core core USES PkgConfig::GSL m)

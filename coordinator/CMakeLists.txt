pkg_check_modules(GROUND REQUIRED IMPORTED_TARGET GLOBAL yaml-0.1 jansson geos)
skein_module(coordinator coordinator USES planning proto PkgConfig::GROUND)
skein_program(skein coordinator)

pkg_check_modules(GROUND REQUIRED IMPORTED_TARGET GLOBAL yaml-0.1 jansson geos)
skein_module(coordinator coordinator USES planning proto PkgConfig::GROUND)
skein_program(skein coordinator)

# skein_embed(NAME FILE...): compiles files of results/report, end to end, into the string NAME.
# The page has one script, so the imports that join its modules for editors and linters are dropped.
function(skein_embed name)
  set(text "")
  foreach(file ${ARGN})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS results/report/${file})
    file(READ results/report/${file} part)
    string(APPEND text "${part}")
  endforeach()
  string(REGEX REPLACE "\nimport [^;]*;" "" text "${text}")
  string(HEX "${text}" hex)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
  file(CONFIGURE OUTPUT ${name}.c CONTENT "const unsigned char ${name}[] = {${bytes}0};\n")
  target_sources(coordinator PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${name}.c)
endfunction()

skein_embed(report_html report.html)
skein_embed(report_css report.css)
skein_embed(report_js data.js view.js layers.js panels.js page.js)

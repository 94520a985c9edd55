// The report's source files, which the build embeds as strings.
#pragma once

extern const unsigned char report_html[];
extern const unsigned char report_css[];
extern const unsigned char report_js[];

/* The page that --html writes. */
#ifndef NDFA_CLI_HTML_PAGE_H
#define NDFA_CLI_HTML_PAGE_H

#include "cli/html/contents.h"

void put_page(FILE *page, const command_run *run, const page_contents *contents);

/* Collects the contents, and puts the page in the run's file. */
ndfa_status write_html(command_run *run);

#endif

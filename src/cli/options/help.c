/* The text of --help, made from the tables of commands and options. */
#include "cli/options/settings.h"

#include <string.h>

/* The column at which an option's description starts, and the width at which its choices wrap. */
enum { HELP_COLUMN = 26, LINE_WIDTH = 100 };

/* Prints "a|b|c" from column `start`, and wraps a long list back to that column. Returns the column
 * at which the list ends. */
static int print_words(FILE *stream, const char *words, int start)
{
    int width = start;
    while (*words) {
        const int word = (int)strcspn(words, "|");
        const int length = word + (words[word] == '|');
        if (width + length > LINE_WIDTH)
            width = fprintf(stream, "\n%*s", start, "") - 1;
        width += fprintf(stream, "%.*s", length, words);
        words += length;
    }
    return width;
}

static void print_option(FILE *stream, const option *known)
{
    int width = known->letter ? fprintf(stream, "  -%c, ", known->letter) : fprintf(stream, "  ");
    width += fprintf(stream, "--%s%s", known->name, known->value ? " " : "");
    if (known->value)
        width = print_words(stream, known->value, width);
    if (width >= HELP_COLUMN) {
        fputc('\n', stream);
        width = 0;
    }
    fprintf(stream, "%*s%s\n", HELP_COLUMN - width, "", known->help);
}

static void print_overview(FILE *stream)
{
    fputs("ndfa finds communities in weighted and signed networks.\n\n"
          "Usage: ndfa COMMAND [arguments]\n\n",
          stream);
    for (const command *known = commands; known->name; known++)
        fprintf(stream, "  %-10s%s\n", known->name, known->purpose);
    fprintf(
        stream,
        "\n'ndfa COMMAND --help' lists a command's options; 'ndfa --version' gives the version.\n"
        "Exit status: 0 done, 2 wrong call, 3 bad input, 4 not converged,\n"
        "5 out of memory or failed write.\n\nExample:\n  ndfa %s %s\n",
        commands[0].name, commands[0].example);
}

void print_help(FILE *stream, const command *which)
{
    if (!which) {
        print_overview(stream);
        return;
    }
    fprintf(stream, "Usage: ndfa %s %s\n\n%s\n", which->name, which->usage, which->purpose);
    if (which->flag & READERS)
        fputs("Several files are parts of one graph, and - is standard input.\n", stream);
    const char *heading = NULL; /* is printed only if the command has an option under it */
    for (const option *known = option_table; known->name; known++) {
        heading = is_heading(known) ? known->help : heading;
        if (!(known->commands & which->flag))
            continue;
        if (heading)
            fprintf(stream, "\n%s:\n", heading);
        heading = NULL;
        print_option(stream, known);
    }
    fprintf(stream, "\nExample:\n  ndfa %s %s\n", which->name, which->example);
}

/* Writes the man page or the bash completion from the table of options, while building. */
#include "cli/options/settings.h"

#include <stdlib.h>
#include <string.h>

static void put_roff(const char *before, const char *text)
{
    fputs(before, stdout);
    for (; text && *text; text++)
        if (*text == '-')
            fputs("\\-", stdout);
        else if (*text == '|')
            fputs("|\\:", stdout); /* a long list of choices may break there */
        else
            putchar(*text);
}

/* If `which` is READERS or ALL_COMMANDS, lists the options that exactly that set of commands
 * shares. If it is one command, lists that command's other options. */
static void list_options(command_set which)
{
    const char *heading = NULL;
    for (const option *known = option_table; known->name; known++) {
        heading = is_heading(known) ? known->help : heading;
        const bool is_shared = known->commands == READERS || known->commands == ALL_COMMANDS;
        const bool is_section = which == READERS || which == ALL_COMMANDS;
        if (is_section ? known->commands != which : is_shared || !(known->commands & which))
            continue;
        if (heading && !is_section)
            printf(".PP\n%s:\n", heading);
        heading = NULL;
        fputs(".TP\n\\fB", stdout);
        if (known->letter)
            printf("\\-%c, ", known->letter);
        put_roff("\\-\\-", known->name);
        put_roff("\\fR \\fI", known->value);
        put_roff("\\fR\n", known->help);
        putchar('\n');
    }
}

static void write_man_page(void)
{
    printf(".TH NDFA 1 \"\" \"ndfa %s\"\n.nh\n.ad l\n.SH NAME\nndfa \\- find communities in "
           "weighted and signed networks\n"
           ".SH SYNOPSIS\n.B ndfa\n.I command\n[arguments]\n.SH DESCRIPTION\n"
           "Several graph files are parts of one graph, and \\- is standard input. Results go to "
           "standard "
           "output or to \\-o; the summary, warnings and progress go to standard error.\n.SH "
           "COMMANDS\n",
           ndfa_version());
    for (const command *known = commands; known->name; known++) {
        printf(".SS ndfa %s", known->name);
        put_roff(" ", known->usage);
        printf("\n%s For example:\n.PP\n.RS\nndfa %s", known->purpose, known->name);
        put_roff(" ", known->example);
        puts("\n.RE");
        list_options(known->flag);
    }
    puts(".SH READING A GRAPH");
    list_options(READERS);
    puts(".SH OPTIONS OF EVERY COMMAND");
    list_options(ALL_COMMANDS);
    puts(".SH EXIT STATUS\n0 done, 2 wrong call, 3 bad input, 4 not converged, 5 out of memory or "
         "failed write.");
}

/* Writes the case of the completion that offers an option's choices. */
static void complete_value(const command *which, const option *known)
{
    printf("    '%s --%s'", which->name, known->name);
    if (known->letter)
        printf(" | '%s -%c'", which->name, known->letter);
    fputs(") words='", stdout);
    for (const char *byte = known->value; strchr(known->value, '|') && *byte; byte++)
        if (*byte < 'A' || *byte > 'Z') /* FILE and K stand for other words */
            putchar(*byte == '|' ? ' ' : *byte);
    puts("' ;;");
}

static void write_completion(void)
{
    puts("_ndfa() {\n  local words typed=$2\n  case \"${COMP_WORDS[1]} $3\" in");
    for (const command *which = commands; which->name; which++) {
        for (const option *known = option_table; known->name; known++)
            if (known->commands & which->flag && known->value)
                complete_value(which, known);
        printf("    '%s '*) [[ $typed != -* ]] || words='", which->name);
        for (const option *known = option_table; known->name; known++)
            if (known->commands & which->flag)
                printf(" --%s", known->name);
        puts("' ;;");
    }
    fputs("  esac\n  ((COMP_CWORD > 1)) || words='--help --version", stdout);
    for (const command *which = commands; which->name; which++)
        printf(" %s", which->name);
    puts("'\n  mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$typed\")\n}\ncomplete -o "
         "default -F _ndfa ndfa");
}

int main(int count, char **arguments)
{
    (count > 1 && strcmp(arguments[1], "man") == 0 ? write_man_page : write_completion)();
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

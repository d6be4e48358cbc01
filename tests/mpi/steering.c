/* Updating earlier labels on many ranks. */
#include "mpi/launch.h"

SUITE(shared_update);

static void write_graph(void)
{
    succeed(
        shell("ndfa generate --nodes 600 -k 6 --edges 9000 --mixing 0.1 -o graph --truth truth"));
}

/* The communities are runs of nodes, so each rank sees only some of the ids. */
Test(shared_update, keeps_the_ids_as_one_machine_does)
{
    write_graph();
    succeed(shell("awk 'NR > 1 && $2 != 5 { print $1, $1 == 7 ? 40 : $2 == 1 ? 40 : \"c\" $2 } "
                  "END { print 9999, 77 }' truth > old"));
    const char *expected = succeed(shell("awk 'NR == 1 { print; next } { print $1 \"\\t\" "
                                         "($2 == 5 ? 78 : $2 == 1 ? 40 : \"c\" $2) }' truth"));
    const json_t *alone =
        parse_json(succeed(shell("ndfa cluster graph --initial old -o alone --report -")));
    const json_t *shared = parse_json(
        succeed(shell("%s cluster graph --initial old -o old --html page --report -", on(3))));
    cr_assert_str_eq(read_file("alone", NULL), expected);
    cr_assert_str_eq(read_file("old", NULL), expected);
    cr_assert(number_at(shared, "changes.born") == 1 && number_at(shared, "changes.vanished") == 1);
    cr_assert(json_equal(at(shared, "changes"), at(alone, "changes")));
    cr_assert(json_equal(at(shared, "ids"), at(alone, "ids")));
    CONTAINS(read_file("page", NULL), "</i>c4<td>");
}

Test(shared_update, refuses_by_name_what_it_cannot_do)
{
    write_graph();
    const char *const options[][2] = {
        {"--fixed", "truth"}, {"--within", "truth"}, {"--min-size", "5"}, {"--max-size", "50"},
        {"--table", "t"},     {"--between", "b"},    {"--initial", "-"}};
    for (int i = 0; i < LENGTH(options); i++)
        assert_one_message(shell("%s cluster graph %s %s", on(2), options[i][0], options[i][1]), 2,
                           options[i][0]);
    write_file("old", "5 -1\n9999 3\n");
    assert_one_message(shell("%s cluster graph --initial old -o old", on(2)), 3, "gives none");
    cr_assert_str_eq(read_file("old", NULL), "5 -1\n9999 3\n");
}

/* Covers and the objective's score on several ranks. */
#include "mpi/launch.h"

SUITE(control);

Test(control, overlap_is_refused_by_name)
{
    assert_one_message(shell("%s cluster %s --overlap cover", on(2), KARATE), 2, "--overlap");
    cr_assert_null(read_file("cover", NULL));
}

Test(control, a_true_cover_and_the_objective_score_as_on_one_machine)
{
    FILE *file = fopen("truth", "w");
    fputs("node community share\n", file);
    for (int node = 0; node < 30; node++)
        fprintf(file, "%d a%d 0.7\n%d b%d 0.3\n", node, node / 10, node, node % 2);
    fclose(file);
    const char *asked = KARATE " --truth truth --objective cpm --resolution 0.2";
    const json_t *many =
        parse_json(succeed(shell("%s cluster %s -o labels --report -", on(3), asked)));
    const json_t *one = parse_json(succeed(shell("ndfa score %s --labels labels --json", asked)));
    const char *const keys[] = {"truth.f1", "truth.compared", "truth.ari", "scores.objective"};
    for (int i = 0; i < LENGTH(keys); i++)
        NEAR(number_at(many, keys[i]), number_at(one, keys[i]), 1e-12);
}

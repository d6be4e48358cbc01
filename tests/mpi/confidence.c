/* --confidence on ndfa-mpi, whose ranks cannot make the perturbed runs together. */
#include "mpi/launch.h"

SUITE(mpi_confidence);

Test(mpi_confidence, several_ranks_refuse_it_by_name)
{
    assert_one_message(shell("%s cluster %s --confidence -o labels", on(2), KARATE), 2,
                       "--confidence");
    cr_assert_null(read_file("labels", NULL));
}

#include "support/support.h"

SUITE(labels);

static ndfa_status read_labels(const char *content, int32_t labels[3])
{
    const ndfa_graph *graph = load(write_file("graph", "Zoë\tLi Wei\nLi Wei\tc\n"), NULL);
    ndfa_context_clear_messages(context);
    return ndfa_labels_read(context, write_file("labels", content), graph, NULL, labels);
}

Test(labels, every_spelling_gives_the_same_labels)
{
    const char *const files[] = {
        "Zoë\tx\nLi Wei\ty\nc\tx\n",
        "node\tcommunity\nc\t5\nLi Wei\t2\nZoë\t5",
        "\uFEFFMembers\r\n\r\nName;Club\r\n Zoë ; Mr. Hi\r\n\"Li Wei\";Off\r\nc;Mr. Hi\r\n;\r\n",
        "who,side\rZo\xEB,1\rLi Wei,2\rc,1\rc,1\r",
        "Id,Label,modularity_class\nZoë,p,0\nLi Wei,q,1\nc,r,0\n",
        ",who,side\n0,Zoë,7\n1,Li Wei,8\n2,c,7\n",
    };
    for (int i = 0; i < LENGTH(files); i++) {
        int32_t labels[3];
        OK(read_labels(files[i], labels));
        cr_expect(labels[0] == 0 && labels[1] == 1 && labels[2] == 0, "%s", files[i]);
        cr_expect(!strstr(messages(), "row"), "%s", messages());
    }
}

Test(labels, nodes_that_do_not_match_are_counted)
{
    int32_t labels[3];
    OK(read_labels("Zoë\t4\nc\t-1\nzoe\t1\nq\t1\n", labels));
    cr_assert(labels[0] == 0 && labels[1] == -1 && labels[2] == -1);
    CONTAINS(messages(), "no row for 1 of the 3 nodes, such as 'Li Wei'");
    CONTAINS(messages(), "2 rows did not match");
    OK(read_labels("Zoë\t4\nc\tNaN\nLi Wei\t1\n", labels));
    CONTAINS(messages(), "'NaN' counts as a community");
    OK(read_labels("Id,Label,faction\nc,Cy,1\n", labels));
    CONTAINS(messages(), "number 2 is taken as the label");
}

Test(labels, bad_files_are_refused)
{
    int32_t labels[3];
    FAILS(read_labels("c\t1\nZoë\t1\nc\t2\n", labels), NDFA_BAD_INPUT, "line 3");
    FAILS(read_labels("c\t1\nZoë\n", labels), NDFA_BAD_INPUT, "line 2");
    FAILS(read_labels("0\n1\n0\n", labels), NDFA_BAD_INPUT, "a node and its label");
    FAILS(read_labels("x\t1\n", labels), NDFA_BAD_INPUT, "none of the graph's nodes");
    FAILS(read_labels("", labels), NDFA_BAD_INPUT, "none of the graph's nodes");
}

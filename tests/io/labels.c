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

Test(labels, spellings_that_read_alike_are_named)
{
    int32_t labels[3];
    OK(read_labels("Zoë\tRED\nLi Wei\tred\nc\tblue\n", labels));
    CONTAINS(messages(),
             "'RED' and 'red' count as two communities, but differ only in letter case");
    OK(read_labels("Zoë\tMr Hi\nLi Wei\tMr\u00A0Hi\nc\tÉté\n", labels));
    CONTAINS(messages(), "their spaces");
    OK(read_labels("Zoë\tÉté\nLi Wei\tèté\nc\t北京\n", labels));
    cr_assert_str_empty(messages());
    OK(read_labels("Zoe\u0308\t1\nLi Wei\t2\nc\t1\n", labels));
    CONTAINS(messages(), "such as 'Zoë', which differs from 'Zoe\u0308' in how Unicode spells");
    FAILS(read_labels("ZOË\t1\n", labels), NDFA_BAD_INPUT, "in letter case");
}

Test(labels, a_node_may_start_with_a_comment_mark)
{
    int32_t labels[2];
    const ndfa_graph *graph = load(write_file("graph", "a #b\n"), NULL);
    OK(ndfa_labels_read(context, write_file("labels", "# note\n#b x\na y\n"), graph, NULL, labels));
    cr_assert(labels[0] == 1 && labels[1] == 0);
}

Test(labels, converting_keeps_what_the_communities_are_called)
{
    write_file("graph", "a b\nb c\n");
    write_file("numbers", "z 5\na 7\nb 3\n");
    write_file("words", "a \"R&D\"\nb 007\nc R&D\n");
    const char *written = succeed(shell("ndfa convert graph --labels numbers --to graphml"));
    CONTAINS(written, "\"a\"><data key=\"community\">7<");
    CONTAINS(written, "\"b\"><data key=\"community\">3<");
    CONTAINS(written, "\"c\"><data key=\"community\">-1<");
    written = succeed(shell("ndfa convert graph --labels words --to graphml"));
    CONTAINS(written, "attr.name=\"community_name\"");
    CONTAINS(written, ">0</data><data key=\"community_name\">R&amp;D<");
    CONTAINS(succeed(shell("ndfa convert graph --labels words --to dot")),
             "community_name=\"R&D\"");
}

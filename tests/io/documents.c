/* GEXF and node-link JSON. */
#include "io/cases.h"

SUITE(documents);

#define GEXF(attributes, edges)                                                                 \
    "<?xml version='1.0'?><!-- <graphml> -->"                                                   \
    "<gexf xmlns='http://gexf.net/1.3' xmlns:viz='http://gexf.net/1.3/viz'><graph>"             \
    "<attributes class='node'><attribute id='0' title='weight' type='float'/></attributes>"     \
    "<attributes class='edge'>" attributes "</attributes>\n"                                    \
    "<nodes><node id='a' label='Zo&#235;'><attvalues><attvalue for='0' value='9'/></attvalues>" \
    "<viz:size value='8'/></node><node id='b'><nodes><node id='c'/></nodes></node></nodes>\n"   \
    "<edges>" edges "</edges></graph></gexf>"
#define DECLARE(title) "<attribute id='0' title='" title "' type='double'/>"
#define VALUE(id, value) "<attvalue for='" id "' value='" value "'/>"
#define EDGE(more, values) \
    "<edge source='a' target='b' " more "><attvalues>" values "</attvalues></edge>"

Test(documents, gexf)
{
    const reading_case cases[] = {
        GIVES(GEXF("", EDGE("weight='-2.5'", "") "<edge source='b' target='c'/>"), "a-b:-2.5 b-c:1",
              "", ),
        GIVES(GEXF("", EDGE("", "")), "Zoë-b:1 c", "", .names = true),
        GIVES(GEXF("", EDGE("weight='2'", "")), "a-b:1 c", "", .unweighted = true),
        GIVES(GEXF(DECLARE("value"), EDGE("", VALUE("0", "3"))), "a-b:3 c", "", ),
        GIVES(GEXF(DECLARE("value"),
                   EDGE("", VALUE("0", "3")) "<edge source='b' target='c' weight='2'/>"),
              "a-b:1 b-c:2", "", ),
        GIVES(GEXF(DECLARE("flow"), EDGE("weight='2'", VALUE("0", "3"))), "a-b:3 c", "",
              .weight_column = "flow"),
        GIVES(GEXF("<attribute id='s' title='score'><default> 4 </default></attribute>",
                   EDGE("", "")),
              "a-b:4 c", "", ),
        GIVES(GEXF("", EDGE("", VALUE("weight", "5"))), "a-b:5 c", "", ),
        GIVES(GEXF("", EDGE("", VALUE("weight", "5") VALUE("weight", "6"))), NULL, "over time", ),
        GIVES(GEXF("", EDGE("weight='NaN'", "")), NULL, "line 3: the weight", ),
        GIVES(GEXF("", "<edge source='a' target='z'/>"), NULL, "line 3: the edge's node 'z'", ),
        GIVES(GEXF("", EDGE("", "")), NULL, "no edge has", .weight_column = "flow"),
        GIVES("<gexf><graph><nodes><node id='a'/></nodes>", NULL, "cut short", ),
        GIVES("<!DOCTYPE gexf [<!ENTITY e 'x'>]><gexf/>", NULL, "DOCTYPE", ),
        GIVES("<graphml/>", NULL, "not GEXF", .format = "gexf"),
    };
    check_cases(cases, LENGTH(cases));
}

#define GRAPH(nodes, links) "{\"nodes\": [" nodes "],\n\"links\": [" links "]}"
#define NODE(id) "{\"id\": " id "}"
#define LINK(source, target, more) "{\"source\": " source ", \"target\": " target more "}"
#define TWO NODE("1") "," NODE("2")
#define HUGE_ID "18446744073709551617"

Test(documents, node_link_json)
{
    const reading_case cases[] = {
        GIVES(GRAPH(TWO "," NODE("3"), LINK("2", "1", ", \"weight\": -2e0")), "1-2:-2 3", "", ),
        GIVES(
            "{\"edges\": [" LINK("1", "2", "") "], \"graph\": {\"nodes\": NaN}, \"nodes\": [1, 2]}",
            "1-2:1", "", ),
        GIVES(GRAPH(NODE(HUGE_ID) "," NODE("1"), LINK("1", HUGE_ID, "")), "1-" HUGE_ID ":1", "", ),
        GIVES(GRAPH(NODE("[0, \"a b\"]") "," NODE("\"\\u00eb\\ud83d\\ude00\\\"\""),
                    LINK("[ 0,\"a b\" ]", "\"ë😀\\\"\"", "")),
              "[0,\"a b\"]-ë😀\":1", "", ),
        GIVES(GRAPH(NODE("2") "," NODE("0") "," NODE("1"), LINK("0", "1", "")), "0-1:1 2", "", ),
        GIVES(GRAPH("{\"id\": 1, \"name\": \"Li\"}," NODE("2"), LINK("1", "2", "")), "2-Li:1", "",
              .names = true),
        GIVES(GRAPH(TWO,
                    LINK("1", "1", ", \"value\": 7") "," LINK(
                        "1", "2", ", \"value\": 8, \"weight\": 2") "," LINK("2", "2",
                                                                            ", \"weight\": null")),
              "1-1:1 1-2:2 2-2:1", "2 of the 3 edges have no weight", ),
        GIVES(GRAPH(TWO, LINK("1", "2", ", \"weight\": 2, \"gr\\u00f6\": 3")), "1-2:3", "",
              .weight_column = "grö"),
        GIVES(GRAPH(TWO, LINK("1", "2", ", \"weight\": NaN")), "1-2:1", "", .unweighted = true),
        GIVES("[" LINK("\"a\"", "\"b\"", ", \"weight\": 2") "]", "a-b:2", "", ),
    };
    check_cases(cases, LENGTH(cases));
}

#define NAMES "{\"name\": \"a\"}, {\"name\": \"b\"}"
#define DATA(item) "{\"data\": " item "}"

Test(documents, json_of_d3_and_cytoscape)
{
    const reading_case cases[] = {
        GIVES(GRAPH(NAMES, LINK("0", "1", ", \"value\": 3")), "0-1:3", "by place", ),
        GIVES(GRAPH(NAMES, LINK("0", "1", "")), "a-b:1", NULL, .names = true),
        GIVES(GRAPH(NAMES, LINK("\"a\"", "\"b\"", "")), "a-b:1", "", ),
        GIVES(GRAPH(NODE("\"a\"") "," NODE("\"b\""), LINK("0", "1", "")), "a-b:1", "places", ),
        GIVES(GRAPH(TWO "," NODE("3"), LINK("1", "2", "") "," LINK("0", "1", "")), "1-2:1 2-3:1",
              "no node has the id 0", ),
        GIVES("{\"elements\": {\"nodes\": [" DATA(NODE("\"1\"")) "," DATA(
                  NODE("\"2\"")) "], \"edges\": [" DATA(LINK("1", "2", ", \"weight\": 4")) "]}}",
              "1-2:4", "", ),
        GIVES("{\"elements\": [" DATA(LINK("1", "2", ", \"value\": 4")) "," DATA(
                  "{\"id\": 1, \"weight\": 9}") "," DATA(NODE("2")) "]}",
              "1-2:4", "", ),
    };
    check_cases(cases, LENGTH(cases));
}

Test(documents, other_json_is_refused)
{
    const char *deep = "{\"a\": ";
    for (int i = 0; i < 300; i++)
        deep = text("%s[", deep);
    const char *long_id = text(GRAPH(NODE("\"%070000d\""), ""), 1);
    const reading_case cases[] = {
        GIVES("{\"nodes\": [" TWO "], \"adjacency\": [[], []]}", NULL, "node_link_data", ),
        GIVES("{\"a\": [\"b\"]}", NULL, "node_link_data", ),
        GIVES("// made today\n" GRAPH(TWO, ""), NULL, "under a comment", ),
        GIVES("[[1, 2], [2, 3]]", NULL, "JSON", ),
        GIVES("[{\"x\": 1}]", NULL, "not node-link", ),
        GIVES("{\"links\": {}}", NULL, "not a list", ),
        GIVES("{\"links\": [], \"edges\": []}", NULL, "second list", ),
        GIVES(LINK("1", "2", "") "\n" LINK("2", "3", ""), NULL, "line 2: more follows", ),
        GIVES(GRAPH(TWO, "[1, 2]"), NULL, "line 2: a link", ),
        GIVES(GRAPH(TWO, "{\"source\": 1}"), NULL, "no \"target\"", ),
        GIVES(GRAPH(TWO, LINK("1", "5", "")), NULL, "line 2: the edge's node '5'", ),
        GIVES(GRAPH(TWO, LINK("1", "2", ", \"weight\": NaN")), NULL, "finite", ),
        GIVES(GRAPH(TWO, LINK("1", "2", "") ","), NULL, "malformed", ),
        GIVES(GRAPH(NODE("1") "," NODE("\"1\""), ""), NULL, "declared already", ),
        GIVES(GRAPH(NODE("\"\\ud800\""), ""), NULL, "half of a character", ),
        GIVES(deep, NULL, "nested", ),
        GIVES(long_id, NULL, "limit", ),
    };
    check_cases(cases, LENGTH(cases));
}

Test(documents, no_cut_gives_a_graph)
{
    const char *const wholes[] = {GEXF("", EDGE("weight='2'", "")),
                                  GRAPH(TWO, LINK("1", "2", ", \"weight\": 25"))};
    for (int i = 0; i < LENGTH(wholes); i++)
        for (int length = 1; wholes[i][length]; length++)
            check_cases(&(reading_case)GIVES(text("%.*s", length, wholes[i]), NULL, NULL,
                                             .format = i ? "json" : "gexf"),
                        1);
}

Test(documents, a_numeric_attribute_that_is_not_the_weight_is_named)
{
    const char *const files[] = {
        GEXF(DECLARE("%s"), EDGE("weight='1.0'", VALUE("0", "3"))),
        GRAPH(TWO, LINK("1", "2", ", \"key\": 0, \"%s\": 3")),
        "graph [ node [ id 1 ] node [ id 2 ] edge [ id 7 source 1 target 2 %s 3 ] ]",
        ("<graphml><key id='d' for='edge' attr.name='%s' attr.type='double'/><graph><node id='a'/>"
         "<node id='b'/><edge source='a' target='b'><data "
         "key='d'>3</data></edge></graph></graphml>"),
    };
    for (int i = 0; i < LENGTH(files); i++) {
        write_file("far", text(files[i], "distance"));
        CONTAINS(shell("ndfa info far").err,
                 "warning: far: the edges' attribute 'distance' was not");
        CONTAINS(succeed(shell("ndfa convert far --weight-transform distance")), "\t0.367879");
        cr_assert_null(strstr(shell("ndfa info far --unweighted").err, "distance"));
        write_file("flow", text(files[i], "flow"));
        CONTAINS(shell("ndfa info flow").err, "'flow' was not taken as the weight");
    }
}

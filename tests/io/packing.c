/* Compressed output, and the archives and streams that were once misread. */
#include "io/cases.h"

#include <fcntl.h>
#include <unistd.h>

SUITE(packing);

static const char *const ENDINGS[][2] = {{"gz", "gzip"}, {"zst", "zstd"}};

Test(packing, every_result_is_compressed_in_the_format_of_the_ending_before)
{
    const char *const calls[][2] = {
        {"cluster g -k 2", "tsv"}, {"cluster g -k 2", "csv"},
        {"convert g", "mtx"},      {"convert g", "graphml"},
        {"convert g", "ndfa"},     {"convert g", "npz"},
        {"embed g -k 2", "npy"},   {"generate --nodes 5000 -k 2 --edges 5e4", "csv"},
    };
    succeed(shell("cp %s g", KARATE));
    for (int i = 0; i < LENGTH(calls); i++) {
        const char *name = text("out.%s", calls[i][1]);
        succeed(shell("ndfa %s -o %s", calls[i][0], name));
        for (int e = 0; e < LENGTH(ENDINGS); e++)
            succeed(shell("ndfa %s -o %s.%s && %s -dc < %s.%s | cmp - %s", calls[i][0], name,
                          ENDINGS[e][0], ENDINGS[e][1], name, ENDINGS[e][0], name));
    }
    succeed(shell("ndfa cluster g -k 2 --report r.json.gz --html p.html.zst"));
    NEAR(number_at(parse_json(succeed(shell("gzip -dc r.json.gz"))), "graph.edges"), 78, 0);
    CONTAINS(succeed(shell("zstd -dc p.html.zst")), "</html>");
    assert_refused(shell("ndfa convert g -o g.gz.zst"), 2, "one .gz or .zst");
}

Test(packing, a_stream_may_be_empty_or_go_on_after_a_flush)
{
    for (int e = 0; e < LENGTH(ENDINGS); e++)
        for (int lines = 0; lines <= 2; lines += 2) {
            const char *path = text("out.%s", ENDINGS[e][0]);
            ndfa_output *output;
            OK(ndfa_output_open(context, path, &output));
            for (int line = 0; line < lines; line++) {
                fprintf(ndfa_output_stream(output), "%d\n", line);
                OK(ndfa_output_flush(context, output));
            }
            OK(ndfa_output_commit(context, output));
            ndfa_output_free(output);
            cr_assert_str_eq(succeed(shell("%s -dc < %s", ENDINGS[e][1], path)),
                             lines ? "0\n1\n" : "");
        }
}

Test(packing, a_failed_write_is_reported_and_leaves_the_older_file)
{
    for (int e = 0; e < LENGTH(ENDINGS); e++) {
        const char *path = write_file(text("out.%s", ENDINGS[e][0]), "older");
        /* The smaller graph fails only as its stream is ended. */
        for (int edges = 1000; edges <= 100000; edges *= 100)
            assert_refused(
                shell("ulimit -f 1; ndfa generate --nodes 5000 -k 2 --edges %d -o %s", edges, path),
                5, text("%s: File too large", path));
        cr_assert_str_eq(read_file(path, NULL), "older");
        assert_refused(shell("ln -sf /dev/full %s; ndfa convert %s -o %s", path, KARATE, path), 5,
                       "No space");
    }
    cr_assert(!strstr(files_here(), ".ndfa-"));
}

/* bgzip's block is a gzip member with an extra field, which gives the block's length less 1. */
static void write_bgzip_block(const char *path, const char *rows)
{
    enum { FLAGS_AT = 3, HEADER = 10 };
    size_t length;
    succeed(shell("printf '%s' | gzip -n > member", rows));
    const char *member = read_file("member", &length);
    const char extra[] = {6, 0, 'B', 'C', 2, 0, (char)(length + 7), 0};
    char *block = zeros(length + sizeof extra, 1);
    memcpy(mempcpy(mempcpy(block, member, HEADER), extra, sizeof extra), member + HEADER,
           length - HEADER);
    block[FLAGS_AT] = 4;
    write_bytes(path, block, length + sizeof extra);
}

Test(packing, bgzip_must_have_its_closing_block)
{
    write_bgzip_block("1", "a b\\n");
    write_bgzip_block("2", "b c\\n");
    write_bgzip_block("end", "");
    CONTAINS(succeed(shell("cat 1 2 end | ndfa info -")), "2 edges");
    CONTAINS(succeed(shell("cat 1 end 2 end | ndfa info -")), "2 edges");
    const char *const torn[] = {"cat 1", "cat 1 2", "cat 1 end 2", "cat 1; head -c 99 /dev/zero",
                                "cat 1; echo c d | gzip"};
    for (int i = 0; i < LENGTH(torn); i++)
        assert_refused(shell("{ %s; } | ndfa info -", torn[i]), 3, "bgzip data is cut short");
}

Test(packing, long_windows_are_no_damage)
{
    for (int bits = 28; bits <= 31; bits++)
        CONTAINS(succeed(shell("cat %s | zstd -q --long=%d | ndfa info -", KARATE, bits)),
                 "78 edges");
}

Test(packing, a_member_is_not_passed_over_for_its_name_alone)
{
    succeed(shell("printf '1 2\\n2 3\\n' | tee citations.txt citation_graph.csv licensees > "
                  "readme_links.csv; printf '1 1999\\n2 2001\\n' > dates.txt; "
                  "printf 'If you use these data,\\nplease cite\\nthe paper.\\n' > CITATIONS.txt; "
                  "echo MIT License > LICENSE; printf 'name: x\\ncode: y\\n' > meta.x"));
    const char *const members[] = {"citation_graph.csv", "citations.txt LICENSE meta.x",
                                   "licensees CITATIONS.txt", "readme_links.csv"};
    for (int i = 0; i < LENGTH(members); i++) {
        succeed(shell("zip -q %d.zip %s", i, members[i]));
        cr_assert_str_eq(describe(load(text("%d.zip", i), NULL)), "1-2:1 2-3:1");
    }
    assert_refused(shell("zip -q both.zip citations.txt dates.txt; ndfa info both.zip"), 3,
                   "citations.txt and dates.txt");
    assert_refused(shell("zip -q none.zip LICENSE CITATIONS.txt; ndfa info none.zip"), 3,
                   "no data file");
}

/* It was the archive's size that counted, so a hole before its directory stands in for data. */
Test(packing, a_zip_may_be_over_a_gibibyte)
{
    enum { DIRECTORY_OFFSET_FROM_END = 6, HOLE = 1 << 30 };
    size_t length;
    uint32_t directory;
    succeed(shell("zip -qj large.zip %s", KARATE));
    char *bytes = read_file("large.zip", &length);
    memcpy(&directory, bytes + length - DIRECTORY_OFFSET_FROM_END, sizeof directory);
    memcpy(bytes + length - DIRECTORY_OFFSET_FROM_END, &(uint32_t){HOLE}, sizeof directory);
    const int file = open("large.zip", O_WRONLY);
    cr_assert_eq((size_t)pwrite(file, bytes + directory, length - directory, HOLE),
                 length - directory);
    close(file);
    assert_same_graph(load("large.zip", NULL), load(KARATE, NULL));
}

Test(packing, foreign_files_are_named_with_a_way_to_convert_them)
{
    const char *const files[][4] = {
        {"PAR1\\025\\004\\0", "x", "Parquet", "read_parquet('x')"},
        {"\\1\\2\\0\\0", "x.parquet", "Parquet", "read_parquet('x.parquet')"},
        {"ARROW1\\0\\0", "x", "Arrow", "read_feather"},
        {"\\377\\377\\377\\377\\1\\0", "x", "Arrow stream", "open_stream"},
        {"\\211HDF\\r\\n\\032\\n\\0", "x", "HDF5", "h5py.File"},
        {"\\211HDF\\r\\n\\032\\n\\0", "x.h5ad", "AnnData", "read_h5ad"},
        {"\\320\\317\\021\\340\\241\\261\\032\\341\\0", "x", "Excel", "read_excel"},
        {"X\\n\\0\\0\\0\\3", "x", ".rds", "readRDS"},
        {"A\\n3\\n262658\\n197888\\n", "x.rds", ".rds", "readRDS"},
        {"RDX3\\nX\\n\\0\\0\\0\\3", "x", ".RData", "load('x')"},
        {"\\200\\4\\225\\1\\0", "x", "pickle", "save_npz"},
    };
    for (int i = 0; i < LENGTH(files); i++) {
        const char *name = files[i][1];
        const outcome result = shell("printf '%s' | %s > %s; ndfa info %s", files[i][0],
                                     i % 2 ? "gzip" : "cat", name, name);
        assert_refused(result, 3, files[i][2]);
        CONTAINS(result.err, files[i][3]);
    }
    assert_refused(shell("mkdir xl; touch xl/workbook.xml; zip -qr - xl > book; ndfa info book"), 3,
                   "read_excel('book')");
}

Test(packing, text_is_read_whatever_it_resembles)
{
    const reading_case cases[] = {
        GIVES("PAR1 F2\n", "F2-PAR1:1", "", ),
        NAMED("table.xls", "a\tb\n", "a-b:1", ""),
        NAMED("table.npz", "a\tb\n", "a-b:1", ""),
    };
    check_cases(cases, LENGTH(cases));
    CONTAINS(succeed(shell("iconv -t UTF-16 table.xls > wide.xls; ndfa info wide.xls")), "1 edge");
}

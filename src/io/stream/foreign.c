#include "io/stream/foreign.h"

/* The longest list of magic numbers in FORMATS. */
enum { MOST_MAGICS = 4 };

typedef struct {
    const char *what;                /* completes "FILE is ..." */
    const char *magics[MOST_MAGICS]; /* possible first bytes, as has_magic takes them */
    const char *endings;             /* with a space after each */
    /* The advice is `before`, the file's name and `after`; or `before` alone if `after` is NULL. */
    const char *before;
    const char *after;
} foreign_format;

/* Expands to both `before` and `after`. */
#define WITH_PANDAS(reader)                                            \
    "convert it with: python -c \"import pandas; pandas." reader "('", \
        "').to_csv('edges.csv', index=False)\""
#define WRITE_FROM_R ", 'edges.csv', row.names = FALSE)\""

/* The Excel workbook must come first, because ndfa_refuse_workbook uses the first row. */
static const foreign_format FORMATS[] = {
    {"an Excel workbook",
     {"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"},
     ".xls .xlsx .xlsm .xlsb ",
     "save the sheet as CSV, or " WITH_PANDAS("read_excel")},
    {"a Parquet file", {"PAR1", "PARE"}, ".parquet .pq ", WITH_PANDAS("read_parquet")},
    {"an Arrow (Feather) file",
     {"ARROW1", "FEA1"},
     ".arrow .feather ",
     WITH_PANDAS("read_feather")},
    {"an Arrow stream",
     {"\xFF\xFF\xFF\xFF"},
     ".arrows ",
     "convert it with: python -c \"import pyarrow; pyarrow.ipc.open_stream('",
     "').read_pandas().to_csv('edges.csv', index=False)\""},
    {"an AnnData (HDF5) file",
     {NULL},
     ".h5ad ",
     "save its graph with: python -c \"import anndata, scipy.sparse; "
     "scipy.sparse.save_npz('graph.npz', anndata.read_h5ad('",
     "').obsp['connectivities'])\""},
    {"an HDF5 file",
     {"\x89HDF\r\n\x1A\n"},
     ".h5 .hdf5 .hdf ",
     "save the dataset NAME with: python -c \"import h5py, numpy; numpy.save('graph.npy', "
     "h5py.File('",
     "')['NAME'])\""},
    {"an R workspace (.RData)",
     {"RDX?\nX\n", "RDB?\nB\n", "RDA?\nA\n"},
     ".rdata .rda ",
     "convert its first table with: Rscript -e \"write.csv(get(load('",
     "')[1])" WRITE_FROM_R},
    {"an R object (.rds)",
     {"X\n???\x02", "X\n???\x03", "A\n?\n??????\n"},
     ".rds ",
     "convert a table with: Rscript -e \"write.csv(readRDS('",
     "')" WRITE_FROM_R},
    {"a Python pickle",
     {"\x80\x02", "\x80\x03", "\x80\x04", "\x80\x05"},
     ".pkl .pickle .gpickle ",
     "if you trust it, load it in Python, and save the graph as CSV or with scipy.sparse.save_npz",
     NULL},
    {"a file of NumPy's",
     {"\x93NUMPY", "PK\x03\x04"},
     "",
     "a graph may be one (see --format), but any other table must be text, as numpy.savetxt writes",
     NULL},
};

static ndfa_status refuse(ndfa_context *context, const input *file, const foreign_format *format)
{
    return FAIL(context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
                "%s{file} is %s, which is not read here; %s%s{file}%s", file->name, format->what,
                format->before,
                !format->after                              ? ""
                : strcmp(file->name, "standard input") == 0 ? "FILE"
                                                            : file->name,
                format->after ? format->after : "");
}

static const foreign_format *format_by_magic(const input *file)
{
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++)
        for (int m = 0; m < MOST_MAGICS && FORMATS[i].magics[m]; m++)
            if (has_magic(file, FORMATS[i].magics[m]))
                return FORMATS + i;
    return NULL;
}

static const foreign_format *format_by_ending(const input *file)
{
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++)
        if (ends_with_any(span_of(file->name), FORMATS[i].endings))
            return FORMATS + i;
    return NULL;
}

/* A magic number or an ending alone is not enough: Parquet's PAR1 is also the name of a gene, and
 * text tables are often named .xls. The file must also hold a NUL, unless it is one of R's objects
 * saved as text. */
ndfa_status ndfa_refuse_foreign(ndfa_context *context, const input *file)
{
    const foreign_format *marked = format_by_magic(file);
    const foreign_format *named = format_by_ending(file);
    const bool is_r_text = has_magic(file, "RDA?\nA\n") || (marked == named && *file->start == 'A');
    if (!(marked || named) || !(span_holds(content_of(file), '\0') || is_r_text))
        return NDFA_OK;
    /* The magic number decides, unless the ending names a format that has none because it is stored
     * inside another, as AnnData is in HDF5. */
    return refuse(context, file, !marked || (named && !named->magics[0]) ? named : marked);
}

ndfa_status ndfa_refuse_workbook(ndfa_context *context, const input *file)
{
    return refuse(context, file, FORMATS);
}

#include "core/data/readers/read_files.h"

namespace crescendo {

Parameters fileParameters() {
    const auto key = [](const char* name, const char* title, Kind kind, const char* unset, const char* help) {
        return Parameter{
            .key = name, .title = title, .kind = kind, .help = help, .unset = unset, .advanced = true};
    };
    const auto choice = [](const char* name, const char* title, const std::vector<std::string>& words,
                           const char* help) {
        return Parameter{.key = name,
                         .title = title,
                         .kind = Kind::Choice,
                         .fallback = "auto",
                         .words = words,
                         .help = help,
                         .advanced = true};
    };
    return {
        {.key = "path",
         .title = "File",
         .kind = Kind::Path,
         .help = "LIBSVM, delimited text, .xlsx, ARFF, Parquet, Feather, IDX, .npy, .npz, .mat or CoNLL, "
                 "compressed or not."},
        {.key = "test_path",
         .title = "Test file",
         .kind = Kind::Path,
         .help = "Rows to test on, in the same form."},
        key("label", "Label column", Kind::Column, "the last", "A name, or a position counted from 1."),
        key("columns", "Use only", Kind::Names, "all columns",
            "Names, positions, or ranges such as \"3-7\"."),
        key("ignore", "Ignore", Kind::Names, "none", "Columns to leave out."),
        key("categorical", "As text", Kind::Names, "automatic",
            "Columns to turn into one feature for each value, whatever they hold."),
        key("numeric", "As numbers", Kind::Names, "automatic",
            "Columns to keep as numbers, even if they look like identifiers."),
        key("missing", "Also missing", Kind::Names, "none",
            "More texts or numbers that stand for a missing value, such as -999."),
        choice("header", "Header", {"auto", "yes", "no"}, "Whether the table's first row names its columns."),
        choice("separator", "Separator", {"auto", "comma", "semicolon", "tab", "space", "bar"},
               "What parts the cells of a row."),
        choice("sentences", "Tagged sentences", {"auto", "yes", "no"},
               "Whether the file is in CoNLL's form: a word on each line, its tag last, and blank lines "
               "between sentences."),
        choice("decimal", "Decimal sign", {"auto", "point", "comma"},
               "The other sign then groups thousands."),
        {.key = "skip_lines",
         .title = "Skip lines",
         .kind = Kind::Integer,
         .fallback = 0,
         .range = Range::between(0, 1e9),
         .help = "How many lines at the top are no part of the data.",
         .advanced = true},
        key("encoding", "Encoding", Kind::Text, "automatic",
            "Such as cp1251 or gbk, for a file that has no byte-order mark and is not UTF-8."),
        key("sheet", "Sheet", Kind::Column, "the first table",
            "Of a workbook: a name, or a position counted from 1."),
        key("test_sheet", "Test sheet", Kind::Column, "the first table", "The same for the test file."),
        key("member", "In the archive", Kind::Text, "the only file",
            "Which of an archive's files, or which array of an .npz or .mat file, to read."),
        key("test_member", "In the test archive", Kind::Text, "the only file", "The same for the test file."),
        key("labels_path", "Label file", Kind::Path, "found beside it",
            "For IDX, NumPy and MATLAB arrays: an array, or text with one label on each line."),
        key("test_labels_path", "Test label file", Kind::Path, "found beside it",
            "The same for the test file."),
        key("guessed", "Guessed", Kind::Names, "nothing",
            "Which of label and loss the set-up was unsure of. Each gives a warning while it is listed."),
    };
}

} // namespace crescendo

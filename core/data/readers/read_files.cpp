#include "core/data/readers/read_files.h"

#include "core/data/arrays/arrays.h"
#include "core/data/files/decoding.h"
#include "core/data/readers/arrow_files.h"
#include "core/data/readers/libsvm.h"
#include "core/data/readers/script_data.h"
#include "core/data/structured/conll.h"
#include "core/data/tables/arff.h"
#include "core/data/tables/cell_columns.h"
#include "core/data/tables/column_choice.h"
#include "core/data/tables/delimited.h"
#include "core/data/tables/profiling.h"
#include "core/data/tables/table_encoder.h"
#include "core/data/tables/typed_table.h"
#include "core/data/tables/xlsx.h"
#include "core/support/text.h"

#include <set>

namespace crescendo {
namespace {

void refuseKnownStrangers(const DataFile& file) {
    constexpr std::array<std::pair<std::string_view, const char*>, 6> strangers{
        {{"\xD0\xCF\x11\xE0", "an old or encrypted Excel file"},
         {"\x89HDF", "an HDF5 file"},
         {"# Created by Octave", "Octave's text format, which save -v7 avoids"},
         {"%PDF", "a PDF file"},
         {"%%MatrixMarket", "a Matrix Market file"},
         {"version https://git-lfs", "only Git LFS's pointer to the data"}}};
    const std::string start = lowerCase(trimmed(file.head()).substr(0, 16));
    const char* what = start.starts_with("<!doctype html") || start.starts_with("<html")
                           ? "a web page"
                           : (start.starts_with("{\"") || start.starts_with("[{") ? "JSON" : nullptr);
    for (const auto& [magic, description] : strangers) {
        what = file.head().starts_with(magic) ? description : what;
    }
    if (what != nullptr) {
        throw InputError(
            file.name() + ": this is " + what +
            "; LIBSVM, CSV, .xlsx, ARFF, Parquet, Feather, IDX, .npy, .npz, .mat and CoNLL can be read");
    }
}

/// A training or test file, and the format that its content shows.
class InputFile {
public:
    /// `prefix` starts the keys of this file.
    InputFile(const Options& options, const std::string& prefix, const Monitor& monitor,
              LastLine lastLine = LastLine::Keep)
        : options_(options),
          prefix_(prefix),
          file_(options.text(prefix + "path"), options.value(prefix + "member").toPlainText(),
                prefix + "member", monitor) {
        refuseKnownStrangers(file_);
        if (file_.isOfficeFile()) {
            format_ = "xlsx";
        } else if (looksLikeTypedTable(file_.head())) {
            format_ = "table";
        } else if (!arrowFormatOf(file_.head()).empty()) {
            format_ = arrowFormatOf(file_.head());
        } else if (looksLikeArrays(file_)) {
            format_ = "arrays";
        } else {
            lines_.emplace(file_, options.value("encoding").toPlainText(), lastLine);
            if (!looksLikeArff(lines_->peek())) {
                lines_->skipTo(options.size("skip_lines"));
            }
            format_ = textFormat(lines_->peek());
        }
    }

    const std::string& format() const { return format_; }

    /// A table's rows go to `table`, and the result then has only its format.
    RawPair read(Table& table, ImportReport& report) {
        RawPair result{{.format = format_}};
        if (format_ == "xlsx") {
            readXlsx(file_, prefix_ + "sheet", table, report);
        } else if (format_ == "table") {
            readTypedTable(*file_.open(), file_.name(), table, report, file_.monitor());
        } else if (format_ == "parquet" || format_ == "feather") {
            readArrowFile(file_, table, report);
        } else if (format_ == "arrays") {
            result = readArrays(file_, options_, prefix_, report);
        } else if (format_ == "libsvm") {
            result.train = readLibsvm(*lines_);
        } else if (format_ == "conll") {
            readConll(*lines_, result.train.items.emplace<TaggedText>(), result.train.warnings);
        } else {
            if (prefix_.empty() && !lines_->encoding().empty()) {
                report.found.set("encoding", lines_->encoding());
            }
            (format_ == "arff" ? readArff : readDelimited)(*lines_, table, report);
        }
        return result;
    }

private:
    const char* textFormat(std::string_view opening) const {
        const bool mayGuess = options_.is("separator", "auto");
        if (mayGuess && looksLikeLibsvm(opening)) {
            return "libsvm";
        }
        if (prefix_.empty() && options_.is("sentences", "yes")) {
            return "conll";
        }
        if (looksLikeArff(opening)) {
            return "arff";
        }
        const bool mayBeSentences = prefix_.empty() && mayGuess && options_.is("sentences", "auto");
        return mayBeSentences && looksLikeConll(opening) ? "conll" : "csv";
    }

    const Options& options_;
    std::string prefix_;
    DataFile file_;
    std::optional<LineReader> lines_;
    std::string format_;
};

void checkEncoding(const Options& options) {
    if (options.given("encoding") && !isKnownEncoding(options.text("encoding"))) {
        options.refuse("encoding",
                       "is unknown; iconv --list names those that can be read, such as cp1251 and gbk");
    }
}

void addTestSentences(const Options& options, RawData& data, const Monitor& monitor) {
    auto& text = std::get<TaggedText>(data.items);
    const std::size_t before = text.sentences();
    const DataFile file(options.text("test_path"), options.value("test_member").toPlainText(), "test_member",
                        monitor);
    LineReader lines(file, options.value("encoding").toPlainText());
    lines.skipTo(options.size("skip_lines"));
    readConll(lines, text, data.warnings);
    data.testItems = text.sentences() - before;
}

/// Indices start at 0 if either file uses that one, and otherwise at 1.
void alignIndices(RawPair& pair) {
    auto& [train, test] = pair;
    train.usesIndexZero = train.usesIndexZero || test.usesIndexZero;
    const std::size_t first = train.usesIndexZero ? 0 : 1;
    const std::size_t end = std::max(train.matrix.features(), first);
    const auto beyond =
        std::ranges::count_if(test.matrix.indices(), [end](std::size_t j) { return j >= end; });
    if (beyond > 0) {
        train.warnings.push_back("Ignored " + counted(static_cast<std::size_t>(beyond), "test value") +
                                 " of features that the training file lacks.");
    }
    train.matrix.shiftFeatures(first, end - first);
    test.matrix.shiftFeatures(first, end - first);
}

/// Codes text labels by their place in the sorted names of both files.
void sortLabelNames(RawPair& pair) {
    std::set<std::string> unique(pair.train.labelNames.begin(), pair.train.labelNames.end());
    unique.insert(pair.test.labelNames.begin(), pair.test.labelNames.end());
    const std::vector<std::string> sorted(unique.begin(), unique.end());
    for (RawData* data : {&pair.train, &pair.test}) {
        for (double& label : data->labels) {
            label = real(std::ranges::lower_bound(sorted, data->labelNames[static_cast<std::size_t>(label)]) -
                         sorted.begin());
        }
        data->labelNames = sorted;
    }
}

void chooseFeatures(const Options& options, RawPair& pair) {
    RawData& train = pair.train;
    const std::size_t first = train.usesIndexZero ? 0 : 1;
    // Positions are those of the file, in which the label may have had a column.
    const std::size_t width = train.matrix.features() + (train.featureNames.empty() ? 0 : 1);
    const std::vector<bool> used = ColumnChoice(options, {}, width, first).used();
    std::vector<bool> kept(train.matrix.features());
    std::vector<std::string> names;
    for (std::size_t j = 0; j < kept.size(); ++j) {
        const std::size_t number = train.featureNames.empty() ? j + first : std::stoul(train.featureNames[j]);
        kept[j] = used[number - first];
        names.insert(names.end(), kept[j] ? 1 : 0, std::to_string(number));
    }
    train.featureNames = std::move(names);
    train.matrix.keepFeatures(kept);
    if (!pair.test.labels.empty()) {
        pair.test.matrix.keepFeatures(kept);
    }
}

/// For the formats that are matrices already.
void finishMatrices(const Options& options, RawPair& pair) {
    const bool libsvm = pair.train.format == "libsvm";
    for (const char* key : {"categorical", "numeric", "missing", "header", "decimal", "sheet",
                            libsvm ? "label" : "skip_lines"}) {
        if (options.given(key)) {
            options.refuse(key, "applies to tables, and this file is " + pair.train.format);
        }
    }
    const bool hasTest = !pair.test.labels.empty();
    if (libsvm) {
        alignIndices(pair);
    } else if (hasTest && pair.test.matrix.features() != pair.train.matrix.features()) {
        options.refuse("test_path", "the test rows have " + counted(pair.test.matrix.features(), "feature") +
                                        ", and the training rows " +
                                        formatCount(pair.train.matrix.features()));
    }
    if (hasTest && pair.test.labelNames.empty() != pair.train.labelNames.empty()) {
        options.refuse("test_path", "one file's labels are numbers and the other's are text");
    }
    if (!pair.train.labelNames.empty()) {
        sortLabelNames(pair);
    }
    if (options.given("columns") || options.given("ignore")) {
        chooseFeatures(options, pair);
    }
}

/// Whether the training file is a table.
bool readUnlabelled(Table& table, const Monitor& monitor, LastLine lastLine = LastLine::Keep) {
    if (namesScript(table.options().value("path"))) {
        return false;
    }
    checkEncoding(table.options());
    InputFile file(table.options(), "", monitor, lastLine);
    if (!isTableFormat(file.format())) {
        return false;
    }
    ImportReport unused;
    file.read(table, unused);
    table.finish();
    return true;
}

/// Names the columns that were left out, and why.
std::string whyNoFeatures(const std::vector<ColumnProfile>& columns) {
    std::vector<std::string> leftOut;
    bool hasFreeText = false;
    for (const ColumnProfile& column : columns) {
        if (column.role == ColumnProfile::Role::LeftOut) {
            const std::string why = column.whyUnused();
            leftOut.push_back(inQuotes(column.title()) + (why.empty() ? "" : " (" + why + ")"));
            hasFreeText |= column.looksLikeIdentifier && column.content == ColumnProfile::Content::Text;
        }
    }
    if (leftOut.empty()) {
        return columns.size() == 1 ? " The table has one column; if it should have more, set separator." : "";
    }
    return " Every other column is left out: " + listedInWords(leftOut, 5) + "." +
           (hasFreeText
                ? " A model needs numbers or categories, so turn the text into word counts first, and "
                  "save them as a LIBSVM or .npz file."
                : " To use one, list it under numeric or categorical, and not under ignore.");
}

} // namespace

std::vector<CellColumn> readCells(const Options& options, const Monitor& monitor, LastLine lastLine) {
    Table table(options, Table::Form::Cells);
    if (!readUnlabelled(table, monitor, lastLine)) {
        throw InputError(options.text("path") +
                         ": this is no table; delimited text, .xlsx, ARFF, Parquet and Feather are");
    }
    return cellColumnsOf(table);
}

std::vector<ColumnProfile> profileFile(const Options& options, const Monitor& monitor) {
    Table table(options, Table::Form::Unlabelled);
    return readUnlabelled(table, monitor) ? profileColumns(table, monitor) : std::vector<ColumnProfile>();
}

RawPair readFiles(const Options& options, ImportReport& report, const Monitor& monitor) {
    if (namesScript(options.value("path"))) {
        report.format = scriptDataFormat;
        return readScriptData(options, monitor);
    }
    checkEncoding(options);
    Table table(options, Table::Form::Labelled);
    InputFile file(options, "", monitor);
    report.format = file.format();
    RawPair pair = file.read(table, report);
    const std::string format = report.format = pair.train.format;
    if (pair.train.isStructured()) {
        if (options.given("test_path")) {
            addTestSentences(options, pair.train, monitor);
        }
        return pair;
    }
    if (options.given("test_path")) {
        pair.test = InputFile(options, "test_", monitor).read(table, report).train;
        for (const std::string& warning : pair.test.warnings) {
            pair.train.warnings.push_back("In the test file: " + warning);
        }
        if (isTableFormat(pair.test.format) != isTableFormat(format) ||
            (pair.test.format == "libsvm") != (format == "libsvm")) {
            options.refuse("test_path", "is " + pair.test.format + ", but the training file is " + format);
        }
    }
    if (isTableFormat(format)) {
        pair = encodeTable(table, format, report, monitor);
    } else {
        finishMatrices(options, pair);
    }
    if (pair.train.labels.empty()) {
        pair.train.warnings.insert(pair.train.warnings.begin(), "the file is empty: it has no rows of data.");
        throw InputError(options.text("path") + ": " + joined(pair.train.warnings, " "));
    }
    if (pair.train.matrix.features() == 0) {
        throw InputError(options.text("path") + ": the rows have labels but no features." +
                         whyNoFeatures(report.profile));
    }
    return pair;
}

} // namespace crescendo

#include "core/data/arrays/arrays.h"

#include "core/data/arrays/array_stream.h"
#include "core/data/arrays/scipy_sparse.h"
#include "core/data/files/line_reader.h"
#include "core/data/tables/column_choice.h"
#include "core/support/text.h"

#include <map>

namespace crescendo {
namespace {

namespace fs = std::filesystem;

void takeTexts(const std::vector<std::string>& texts, RawData& data) {
    const bool numbers = std::ranges::all_of(
        texts, [](const std::string& text) { return std::isfinite(parseNumber(text).value_or(notANumber)); });
    std::map<std::string, double> codes;
    for (const std::string& text : texts) {
        if (!numbers && codes.try_emplace(text, real(codes.size())).second) {
            data.labelNames.push_back(text);
        }
        data.labels.push_back(numbers ? parseNumber(text).value_or(0) : codes[text]);
    }
}

void takeLabels(ArrayStream array, RawData& data) {
    if (array.shape().empty() || array.size() != array.shape()[0] || array.size() != data.matrix.rows()) {
        array.fail("it must hold one label for each of the " + counted(data.matrix.rows(), "row"));
    }
    if (array.holdsText()) {
        takeTexts(array.texts(), data);
    } else {
        data.labels = array.numbers();
    }
}

void takeLabelFile(const fs::path& path, const Monitor& monitor, RawData& data) {
    const DataFile file(path, "", "member", monitor);
    if (file.parts().size() == 1 || looksLikeNpy(file.head()) || looksLikeIdx(file.head())) {
        takeLabels(
            {file.parts().empty() ? file.open() : file.openPart(file.parts()[0]), file.name(), monitor},
            data);
        return;
    }
    std::vector<std::string> texts;
    for (LineReader lines(file, ""); const auto line = lines.next();) {
        texts.insert(texts.end(), trimmed(*line).empty() ? 0 : 1, std::string(trimmed(*line)));
    }
    if (texts.size() != data.matrix.rows() || !std::ranges::all_of(texts, isUtf8)) {
        throw InputError(file.name() + ": it must have one line of UTF-8 with a label for each of the " +
                         counted(data.matrix.rows(), "row"));
    }
    takeTexts(texts, data);
}

/// Such as train-labels-idx1-ubyte.gz beside train-images-idx3-ubyte.gz, or y_train.npy beside X_train.npy.
std::optional<fs::path> labelFileBeside(const fs::path& path) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 11> swaps{
        {{"images-idx3", "labels-idx1"},
         {"images.idx3", "labels.idx1"},
         {"images", "labels"},
         {"features", "labels"},
         {"data", "labels"},
         {"data", "target"},
         {"X", "y"},
         {"X", "Y"},
         {"x", "y"},
         {".npy", "_labels.npy"},
         {".npz", "_labels.npy"}}};
    const std::string name = path.filename().string();
    const auto isLetter = [&](std::size_t at) {
        return at < name.size() && std::isalpha(static_cast<unsigned char>(name[at])) != 0;
    };
    for (const auto& [from, to] : swaps) {
        const std::size_t at = name.find(from);
        if (at == std::string::npos || (from.size() == 1 && (isLetter(at - 1) || isLetter(at + 1)))) {
            continue;
        }
        const fs::path swapped = path.parent_path() / std::string(name).replace(at, from.size(), to);
        for (const fs::path& candidate :
             {swapped, fs::path(swapped).replace_extension(".npy"), fs::path(swapped) += ".gz",
              fs::path(swapped).replace_extension()}) {
            if (std::error_code ignored; fs::is_regular_file(candidate, ignored)) {
                return candidate;
            }
        }
    }
    return std::nullopt;
}

/// Returns its position, from 1.
std::size_t takeLabelColumn(const Options& options, RawData& data) {
    const std::size_t label = ColumnChoice(options, {}, data.matrix.features(), 1).label();
    for (std::size_t i = 0; i < data.matrix.rows(); ++i) {
        data.labels.push_back(data.matrix.at(i, label));
    }
    std::vector<bool> kept(data.matrix.features(), true);
    kept[label] = false;
    for (std::size_t j = 0; label + 1 < kept.size() && j < kept.size(); ++j) {
        data.featureNames.insert(data.featureNames.end(), kept[j] ? 1 : 0, std::to_string(j + 1));
    }
    data.matrix.keepFeatures(kept);
    return label + 1;
}

class ArrayFile {
public:
    ArrayFile(const DataFile& file, const Options& options, std::string labelsKey)
        : file_(file), options_(options), labelsKey_(std::move(labelsKey)) {}

    RawPair read(ImportReport& report) {
        RawPair pair;
        pair.train.format = pair.test.format =
            !file_.parts().empty() ? "npz" : (looksLikeNpy(file_.head()) ? "npy" : "idx");
        bool isTable = false;
        if (holdsSparseMatrix(file_)) {
            pair.train.matrix = readSparseMatrix(file_);
        } else {
            ArrayStream array = file_.parts().empty()
                                    ? ArrayStream(file_.open(), file_.name(), file_.monitor())
                                    : part(matrixPart());
            if (array.shape().size() == 1 && pair.train.format == "idx") {
                array.fail("this holds labels; open the file of images beside it");
            }
            isTable = array.shape().size() == 2 && pair.train.format != "idx";
            pair.train.matrix = array.matrix();
        }
        findLabels(pair.train, isTable, report);
        const std::string testRows = findPart({"x_test", "test_x", "test_images", "xtest"});
        const std::string testLabels = findPart({"y_test", "test_y", "test_labels", "ytest"});
        if (!testRows.empty() && !testLabels.empty() && !options_.given("test_path") &&
            options_.number("test_fraction") == 0) {
            pair.test.matrix = part(testRows).matrix();
            takeLabels(part(testLabels), pair.test);
        }
        return pair;
    }

private:
    ArrayStream part(const std::string& name) const {
        return {file_.openPart(name), file_.name() + ", " + name, file_.monitor()};
    }

    std::string findPart(std::initializer_list<const char*> names) const {
        for (const char* name : names) {
            const auto found = std::ranges::find(file_.parts(), name + std::string(".npy"), lowerCase);
            if (found != file_.parts().end()) {
                return *found;
            }
        }
        return {};
    }

    std::string matrixPart() const {
        const std::string wanted =
            options_.value(labelsKey_ == "labels_path" ? "member" : "test_member").toPlainText();
        const std::string found = wanted.empty()
                                      ? findPart({"x", "x_train", "train_x", "xtrain", "train_images", "data",
                                                  "features", "images", "arr_0"})
                                      : (wanted.ends_with(".npy") ? wanted : wanted + ".npy");
        if (!file_.hasPart(found) && (file_.parts().size() > 1 || !wanted.empty())) {
            throw InputError(file_.name() + ": the archive holds " + inQuotes(joined(file_.parts())) +
                             "; set member in [data] to the array of features");
        }
        return found.empty() ? file_.parts()[0] : found;
    }

    std::string labelPart() const {
        std::string found = findPart({"y", "y_train", "train_y", "ytrain", "train_labels", "labels", "label",
                                      "target", "targets", "arr_1"});
        if (options_.value("label").isText()) {
            found = options_.text("label") + ".npy";
        } else if (found.empty() && file_.parts().size() == 2) {
            found = file_.parts()[file_.parts()[0] == matrixPart() ? 1 : 0];
        }
        return file_.hasPart(found) ? found : "";
    }

    void findLabels(RawData& data, bool isTable, ImportReport& report) const {
        const bool byColumn = options_.value("label").isNumber();
        const std::optional<fs::path> beside = labelFileBeside(file_.name());
        if (options_.given(labelsKey_)) {
            takeLabelFile(options_.text(labelsKey_), file_.monitor(), data);
        } else if (!byColumn && !labelPart().empty()) {
            takeLabels(part(labelPart()), data);
            report.labelName = fs::path(labelPart()).stem().string();
        } else if (!options_.given("label") && beside) {
            takeLabelFile(*beside, file_.monitor(), data);
            if (isTable) {
                data.warnings.push_back("Took the labels from " + beside->filename().string() + ".");
            }
        } else if ((options_.given("label") || isTable) && data.matrix.features() > 1) {
            report.labelPosition = takeLabelColumn(options_, data);
        } else {
            throw InputError(file_.name() + ": no labels were found in it or beside it; in [data], set " +
                             labelsKey_ + " to their file, or label to their column");
        }
    }

    const DataFile& file_;
    const Options& options_;
    std::string labelsKey_;
};

} // namespace

RawPair readArrays(const DataFile& file, const Options& options, const std::string& prefix,
                   ImportReport& report) {
    ImportReport unused;
    return ArrayFile(file, options, prefix + "labels_path").read(prefix.empty() ? report : unused);
}

} // namespace crescendo

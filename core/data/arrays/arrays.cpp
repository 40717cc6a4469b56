#include "core/data/arrays/arrays.h"

#include "core/data/arrays/array_choice.h"
#include "core/data/arrays/array_stream.h"
#include "core/data/arrays/matlab_arrays.h"
#include "core/data/arrays/numpy_arrays.h"
#include "core/data/arrays/one_hot.h"
#include "core/data/limits.h"
#include "core/data/tables/column_choice.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

namespace fs = std::filesystem;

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

void takeLabelFile(const fs::path& path, const Monitor& monitor, RawData& data) {
    const DataFile file(path, "", "member", monitor);
    if (!looksLikeMatlab(file.head())) {
        readLabelFile(file, data);
        return;
    }
    const std::unique_ptr<ArraySet> set = openMatlabArrays(file);
    const std::size_t rows = data.matrix.rows();
    if (std::ranges::count(set->arrays(), rows, &ArrayInfo::length) != 1) {
        throw InputError(file.name() + ": it must hold just one array with a label for each of the " +
                         counted(rows, "row"));
    }
    set->readLabels(*std::ranges::find(set->arrays(), rows, &ArrayInfo::length), data);
}

class ArrayFile {
public:
    ArrayFile(const DataFile& file, const Options& options, const std::string& prefix)
        : file_(file),
          options_(options),
          prefix_(prefix),
          set_(looksLikeMatlab(file.head()) ? openMatlabArrays(file) : openNumpyArrays(file)),
          choice_(*set_, file.name(), options, prefix) {}

    RawPair read(ImportReport& report) const {
        RawPair pair{{.format = set_->format()}, {.format = set_->format()}};
        const ArrayInfo& features = choice_.features();
        const bool labelsElsewhere =
            options_.given(prefix_ + "labels_path") || options_.value("label").isNumber();
        if (const ArrayInfo* labels = labelsElsewhere ? nullptr : labelsFor(features)) {
            readLabelled(features, *labels, pair.train);
            report.labelName = labels->name;
            readOwnTestRows(features, pair);
        } else {
            pair.train.matrix = set_->readMatrix(features, RowAxis::First);
            findOtherLabels(features, pair.train, report);
            if (report.labelPosition == 0) {
                readOwnTestRows(features, pair);
            }
        }
        return pair;
    }

private:
    struct OneHot {
        Vector classes;
        RowAxis axis; ///< Of the features.
    };

    std::optional<OneHot> oneHotIn(const ArrayInfo& labels, const ArrayInfo& features) const {
        if (!labels.isMatrix() || labels.shape.size() != 2 || features.shape.empty()) {
            return std::nullopt;
        }
        const auto rowsAlong = [](const ArrayInfo& array, RowAxis axis) {
            return axis == RowAxis::First ? array.shape.front() : array.shape.back();
        };
        std::vector axes{RowAxis::First};
        axes.insert(axes.end(), set_->allowsLastAxis() ? 1 : 0, RowAxis::Last);
        const std::size_t firstClass = set_->format() == "matlab" ? 1 : 0;
        for (const RowAxis axis : axes) {
            for (const RowAxis labelAxis : axes) {
                if (rowsAlong(labels, labelAxis) != rowsAlong(features, axis) ||
                    std::ranges::min(labels.shape) > limits::classes) {
                    continue;
                }
                if (auto classes = classesOfOneHot(set_->readMatrix(labels, labelAxis), firstClass)) {
                    return OneHot{std::move(*classes), axis};
                }
            }
        }
        return std::nullopt;
    }

    /// By their name or shape, or else a one-hot matrix of any name.
    const ArrayInfo* labelsFor(const ArrayInfo& features) const {
        if (const ArrayInfo* labels = choice_.labelsFor(features)) {
            return labels;
        }
        const std::vector<const ArrayInfo*> others = choice_.matricesBeside(features);
        const auto found = std::ranges::find_if(
            others, [&](const ArrayInfo* other) { return oneHotIn(*other, features).has_value(); });
        return found == others.end() ? nullptr : *found;
    }

    void readLabelled(const ArrayInfo& features, const ArrayInfo& labels, RawData& data) const {
        if (std::optional<OneHot> oneHot = oneHotIn(labels, features)) {
            data.matrix = set_->readMatrix(features, oneHot->axis);
            data.labels = std::move(oneHot->classes);
            data.warnings.push_back("Took the position of each 1 in " + inQuotes(labels.name) +
                                    " as the class.");
            return;
        }
        const bool byFirst = choice_.fits(labels, features, RowAxis::First);
        const bool byLast = choice_.fits(labels, features, RowAxis::Last);
        data.matrix = set_->readMatrix(features, byLast && !byFirst ? RowAxis::Last : RowAxis::First);
        set_->readLabels(labels, data);
        if (byLast && data.matrix.rows() > 1) {
            data.warnings.push_back(byFirst ? "Took the rows of " + inQuotes(features.name) +
                                                  " as the samples, though its columns are as many."
                                            : "Took the last axis of " + inQuotes(features.name) +
                                                  " as the samples, to match " + inQuotes(labels.name) + ".");
        }
        if (set_->arrays().size() > 2 && !options_.given("label") && choice_.partnerOf(features) != &labels) {
            data.warnings.push_back("Took the labels from " + inQuotes(labels.name) +
                                    "; label names another array.");
        }
    }

    void readOwnTestRows(const ArrayInfo& features, RawPair& pair) const {
        const ArrayInfo* rows = choice_.testRowsFor(features);
        if (!prefix_.empty() || options_.given("test_path") || rows == nullptr) {
            return;
        }
        const std::string unused = "Did not use the test rows in " + inQuotes(rows->name);
        const ArrayInfo* labels = choice_.partnerOf(*rows);
        if (labels == nullptr) {
            pair.train.warnings.push_back(unused + ", as no array of labels is named like them.");
        } else if (options_.number("test_fraction") > 0) {
            pair.train.warnings.push_back(unused + ", as test_fraction holds out others.");
        } else {
            readLabelled(*rows, *labels, pair.test);
        }
    }

    void findOtherLabels(const ArrayInfo& features, RawData& data, ImportReport& report) const {
        const std::string labelsKey = prefix_ + "labels_path";
        const std::optional<fs::path> beside = labelFileBeside(file_.name());
        if (options_.given(labelsKey)) {
            takeLabelFile(options_.text(labelsKey), file_.monitor(), data);
        } else if (!options_.given("label") && beside) {
            takeLabelFile(*beside, file_.monitor(), data);
            if (features.isTable) {
                data.warnings.push_back("Took the labels from " + beside->filename().string() + ".");
            }
        } else if ((options_.given("label") || isLoneTable(features)) && data.matrix.features() > 1) {
            report.labelPosition = takeLabelColumn(options_, data);
            if (!options_.given("label") && set_->arrays().size() > 1) {
                data.warnings.push_back("Took the last column of " + inQuotes(features.name) +
                                        " as the label, as no other array has a value for each row.");
            }
        } else {
            throw InputError(file_.name() + ": no labels were found in it or beside it; in [data], set " +
                             labelsKey + " to their file, or label to their column");
        }
    }

    /// Where other rows of the file have an array of labels, these rows' last column is a feature too.
    bool isLoneTable(const ArrayInfo& features) const {
        return features.isTable && std::ranges::none_of(set_->arrays(), [&](const ArrayInfo& other) {
                   return other.isMatrix() && choice_.partnerOf(other) != nullptr;
               });
    }

    const DataFile& file_;
    const Options& options_;
    std::string prefix_;
    std::unique_ptr<ArraySet> set_;
    ArrayChoice choice_;
};

} // namespace

bool looksLikeArrays(const DataFile& file) {
    return !file.parts().empty() || looksLikeNpy(file.head()) || looksLikeIdx(file.head()) ||
           looksLikeMatlab(file.head());
}

RawPair readArrays(const DataFile& file, const Options& options, const std::string& prefix,
                   ImportReport& report) {
    ImportReport ofTestFile;
    return ArrayFile(file, options, prefix).read(prefix.empty() ? report : ofTestFile);
}

} // namespace crescendo

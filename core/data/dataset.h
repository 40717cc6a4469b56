#pragma once

#include "core/data/import_report.h"
#include "core/data/matrix.h"
#include "core/data/scaling.h"
#include "core/data/structured_rows.h"

#include <memory>
#include <string>

namespace crescendo {

struct LabelledRows {
    Matrix matrix;
    Vector labels; ///< The number in the file or, for text labels, the position among the classes.

    std::size_t size() const { return labels.size(); }
};

struct LabelClass {
    double value = 0;
    std::string name;
    std::size_t count = 0; ///< Of training rows.
};

inline std::string nameOrNumber(const std::vector<std::string>& names, std::size_t firstNumber,
                                std::size_t index) {
    return names.empty() ? std::to_string(index + firstNumber) : names.at(index);
}

/// Training and test rows as the solvers get them. It does not change once loaded, and runs share it.
struct Dataset {
    std::string name;   ///< The file's name, or the generator's.
    std::string format; ///< Such as "libsvm".
    LabelledRows train;
    LabelledRows test;
    std::shared_ptr<const StructuredRows> structured; ///< If it is not null, `train` and `test` are empty.

    /// Each training row's position among the file's; empty if all are used.
    std::vector<RowIndex> fileRows;

    /// Empty where features have only numbers, which then start at `firstFeatureNumber`.
    std::vector<std::string> featureNames;
    std::size_t firstFeatureNumber = 1;

    /// The distinct labels in rising order; empty if there are too many for them to be classes.
    std::vector<LabelClass> classes;
    bool textLabels = false;
    bool looksCategorical = false;

    std::size_t nonzeros = 0; ///< Of the training rows, before scaling.
    std::vector<std::string> warnings;
    std::string checksum;
    ImportReport report;
    bool scalesDiffer = false; ///< Before scaling, and so widely that standardising would help.
    Scaling scaling;

    /// What loads the same again: the keys of [data] under "data", and the "seed".
    Settings origin;

    std::size_t rows() const { return structured ? structured->split.train.size() : train.size(); }
    std::size_t testRows() const { return structured ? structured->split.test.size() : test.size(); }
    std::size_t features() const { return structured ? structured->features : train.matrix.features(); }
    double density() const { return real(nonzeros) / real(rows()) / real(features()); }

    std::string featureName(std::size_t j) const { return nameOrNumber(featureNames, firstFeatureNumber, j); }
};

} // namespace crescendo

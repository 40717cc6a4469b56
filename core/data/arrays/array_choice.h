#pragma once

#include "core/data/arrays/array_set.h"
#include "core/settings/options.h"

namespace crescendo {

/// Finds the features and the labels among a file's arrays, by their names and shapes.
///
/// People name the two alike: X_val and y_val, train-images and train-labels, fea and gnd, A and b. Where
/// names do not tell, the labels are the one array with a value for each row. Labels of the training rows
/// are never given to held-out rows, nor the other way round.
class ArrayChoice {
public:
    /// `prefix` starts the keys of this file.
    ArrayChoice(const ArraySet& set, std::string fileName, const Options& options, std::string prefix);

    /// The one that `member` names, or else the likeliest. Throws an InputError if none stands out.
    const ArrayInfo& features() const;

    /// The one that `label` names, or else the likeliest, or null. Throws an InputError if several could be.
    const ArrayInfo* labelsFor(const ArrayInfo& features) const;

    /// The one whose name alone makes it their labels, or null.
    const ArrayInfo* partnerOf(const ArrayInfo& features) const;

    /// The test rows that the file brings for these, or null.
    const ArrayInfo* testRowsFor(const ArrayInfo& features) const;

    /// The other matrices of the same part of the rows, any of which may be one-hot labels.
    std::vector<const ArrayInfo*> matricesBeside(const ArrayInfo& features) const;

    /// Whether there is a label for each index of that axis.
    bool fits(const ArrayInfo& labels, const ArrayInfo& features, RowAxis axis) const;

private:
    /// The first that there is. Case, punctuation and endings do not count, and nor do folders if told so.
    const ArrayInfo* findAlike(const std::vector<std::string>& names, bool inAnyFolder = false) const;
    const ArrayInfo* findExactly(const std::string& name) const;
    const ArrayInfo* likeliestFeatures() const;
    const ArrayInfo* labelsByShape(const ArrayInfo& features) const;
    bool fitsEitherWay(const ArrayInfo& labels, const ArrayInfo& features) const;
    std::vector<const ArrayInfo*> matrices() const;
    std::string contents() const;

    const ArraySet& set_;
    std::string fileName_;
    const Options& options_;
    std::string prefix_;
};

} // namespace crescendo

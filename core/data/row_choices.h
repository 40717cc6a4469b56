#pragma once

#include "core/data/dataset.h"
#include "core/settings/options.h"

// Which rows are used, for training or for testing, and under which labels.
namespace crescendo {

/// The keys of [data] for that.
Parameters rowParameters();

/// Leaves out rows with no label or of other `classes`, relabels by `positive`, and then draws `row_limit`
/// rows and `test_fraction` of those with the seed, so that the order of the file biases neither.
void chooseRows(const Options& options, std::uint64_t seed, Dataset& data,
                std::vector<std::string>& labelNames);

/// Then takes `validation_fraction` from the training rows. They become the test rows if `test_on` says so,
/// and are otherwise dropped. Gives their checksum, or nothing if there are none.
std::string setAsideValidationRows(const Options& options, std::uint64_t seed, Dataset& data);

/// The same draws for rows that have no labels to choose by.
RowSplit splitRows(const Options& options, std::uint64_t seed, std::size_t rows);

} // namespace crescendo

#pragma once

#include "core/support/numbers.h"

#include <string>
#include <variant>

// Rows that are not vectors of features: sentences, images and seismic shots.
namespace crescendo {

/// Sentences as a CoNLL file has them: each word is a line of cells, with its tag last.
struct TaggedText {
    std::size_t columns = 0;
    std::vector<std::string> spellings;
    std::vector<std::uint32_t> cells;      ///< Positions in `spellings`, word after word.
    std::vector<std::size_t> starts = {0}; ///< Each sentence's first word, and the end of the last.

    std::size_t sentences() const { return starts.size() - 1; }
};

/// Sentences whose words have binary features.
struct Corpus {
    std::vector<std::size_t> sentenceStarts;
    std::vector<std::size_t> wordStarts; ///< Each word's first entry in `features`, and the end of the last.
    std::vector<std::uint32_t> features;
    std::vector<std::uint32_t> tags;
    /// The tags of the training rows come first. The others occur only in the test rows.
    std::vector<std::string> tagNames;
    std::size_t trainedTags = 0;
    /// After these come one feature for each tag of the word before, one for the first word and one for the
    /// last.
    std::size_t wordFeatures = 0;
};

/// Noisy copies of one square binary image.
struct ImageSet {
    std::size_t side = 0;
    Vector clean; ///< 0 or 1, row after row.
    std::vector<Vector> noisy;
};

/// A square section of the ground, with shots and a receiver in every cell along its top.
struct Survey {
    std::size_t side = 0;
    double spacing = 0; ///< Metres.
    Vector velocity;    ///< Metres a second, row after row from the top.
    Vector startVelocity;
    std::vector<std::size_t> shotColumns;
    Vector frequencies; ///< Hertz.
};

/// Positions among all sentences, images or shots.
struct RowSplit {
    std::vector<RowIndex> train;
    std::vector<RowIndex> test;
};

struct StructuredRows {
    std::variant<Corpus, ImageSet, Survey> items;
    RowSplit split;
    std::size_t features = 0;
    std::string loss;        ///< The one that suits them.
    std::string description; ///< Such as "8,936 sentences, 211,727 words, 22 tags".
};

} // namespace crescendo

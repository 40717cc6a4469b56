#include "core/data/structured/assemble.h"

#include "core/data/row_choices.h"
#include "core/data/structured/word_features.h"
#include "core/support/text.h"

#include <numeric>

namespace crescendo {
namespace {

StructuredRows sentenceRows(const TaggedText& text, std::size_t testSentences, const Options& options,
                            std::uint64_t seed, const Monitor& monitor, Dataset& data) {
    const std::size_t fromTrainingFile = text.sentences() - testSentences;
    StructuredRows rows{.split = splitRows(options, seed, fromTrainingFile), .loss = "chain-crf"};
    if (testSentences > 0) {
        rows.split.test.resize(testSentences);
        std::iota(rows.split.test.begin(), rows.split.test.end(), static_cast<RowIndex>(fromTrainingFile));
    }
    Corpus corpus = findWordFeatures(text, rows.split, options.size("least_count"), monitor, data);
    std::size_t words = 0;
    for (const RowIndex sentence : rows.split.train) {
        words += text.starts[sentence + 1] - text.starts[sentence];
        data.nonzeros +=
            corpus.wordStarts[text.starts[sentence + 1]] - corpus.wordStarts[text.starts[sentence]];
    }
    data.textLabels = data.looksCategorical = true;
    rows.features = data.featureNames.size();
    rows.description = counted(rows.split.train.size(), "sentence") + ", " + counted(words, "word") + ", " +
                       counted(corpus.trainedTags, "tag") + ", " + counted(rows.features, "feature");
    rows.items = std::move(corpus);
    return rows;
}

std::string squareOf(std::size_t side) {
    return formatCount(side) + " × " + formatCount(side);
}

StructuredRows imageRows(ImageSet images, const Options& options, std::uint64_t seed, Dataset& data) {
    data.featureNames = {"pixel bias", "pixel intensity", "edge bias", "edge contrast"};
    StructuredRows rows{
        .split = splitRows(options, seed, images.noisy.size()), .features = 4, .loss = "grid-crf"};
    rows.description = counted(rows.split.train.size(), "image") + " of " + squareOf(images.side) + " pixels";
    rows.items = std::move(images);
    return rows;
}

StructuredRows shotRows(Survey survey, const Options& options, std::uint64_t seed) {
    StructuredRows rows{.split = splitRows(options, seed, survey.shotColumns.size()),
                        .features = survey.velocity.size(),
                        .loss = "seismic"};
    rows.description = counted(rows.split.train.size(), "shot") + " over " + squareOf(survey.side) +
                       " cells, " + formatCount(survey.frequencies.size()) + " × up to " +
                       formatRounded(survey.frequencies.back(), 3) + " Hz";
    rows.items = std::move(survey);
    return rows;
}

} // namespace

Parameter leastCountParameter() {
    return {.key = "least_count",
            .title = "Least count",
            .kind = Kind::Integer,
            .fallback = 3,
            .range = Range::between(1, 1e9),
            .help = "For tagged sentences: a feature is kept if the training rows have it this often.",
            .advanced = true};
}

void assembleStructured(RawData raw, const Options& options, std::uint64_t seed, const Monitor& monitor,
                        Dataset& data) {
    for (const char* key :
         {"stratify", "classes", "positive", "scale", "storage", "label", "columns", "ignore", "categorical",
          "numeric", "missing", "header", "separator", "decimal", "sheet"}) {
        if (options.given(key)) {
            options.refuse(key, "does not apply to tagged sentences");
        }
    }
    data.warnings = std::move(raw.warnings);
    StructuredRows rows;
    if (const auto* text = std::get_if<TaggedText>(&raw.items)) {
        rows = sentenceRows(*text, raw.testItems, options, seed, monitor, data);
    } else if (auto* images = std::get_if<ImageSet>(&raw.items)) {
        rows = imageRows(std::move(*images), options, seed, data);
    } else {
        rows = shotRows(std::get<Survey>(std::move(raw.items)), options, seed);
    }
    data.fileRows = rows.split.train;
    data.structured = std::make_shared<const StructuredRows>(std::move(rows));
}

} // namespace crescendo

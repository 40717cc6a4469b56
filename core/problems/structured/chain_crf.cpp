#include "core/kernels/listed_columns.h"
#include "core/problems/structured/chain_inference.h"
#include "core/problems/structured/chunks.h"
#include "core/problems/structured/models.h"
#include "core/problems/structured/structured_problem.h"

namespace crescendo {
namespace {

/// Weights are a matrix with one row for each tag and one column for each feature.
class SentenceSums final : public StructuredProblem::ItemSums {
public:
    SentenceSums(const Corpus& corpus, std::stop_token stop)
        : corpus_(corpus),
          stop_(std::move(stop)),
          tags_(eigenSize(corpus.trainedTags)),
          transitions_(eigenSize(corpus.wordFeatures)),
          firstWord_(transitions_ + tags_),
          features_(firstWord_ + 2) {}

    double add(RowSpan items, const Vector& w, Vector* gradient) override {
        setWeights(w);
        CompensatedSum loss;
        for (const RowIndex sentence : items) {
            const auto scores = scoresOf(sentence);
            loss.add(inference_.logPartition(scores));
            if (gradient != nullptr) {
                addGradient(sentence, scores, {gradient->data(), tags_, features_});
            }
            loss.add(-logWeightOfTruth(truthOf(sentence), scores));
        }
        return loss.value();
    }

    void setWeights(const Vector& w) {
        weights_ = w.data();
        inference_.setTransitions(weights().middleCols(transitions_, tags_));
    }
    void decode(RowIndex sentence, std::vector<std::uint32_t>& tags) {
        inference_.decode(scoresOf(sentence), tags);
    }
    ChunkCounter::Tags truthOf(RowIndex sentence) const {
        const std::size_t first = corpus_.sentenceStarts[sentence];
        return {&corpus_.tags[first], corpus_.sentenceStarts[sentence + 1] - first};
    }

private:
    using Scores = Eigen::Ref<Eigen::MatrixXd>;

    Eigen::Map<const Eigen::MatrixXd> weights() const { return {weights_, tags_, features_}; }

    /// But for the transitions, and those that mark the first and the last word.
    std::span<const std::uint32_t> featuresOfWord(RowIndex sentence, Eigen::Index t) const {
        const std::size_t word = corpus_.sentenceStarts[sentence] + static_cast<std::size_t>(t);
        return {corpus_.features.data() + corpus_.wordStarts[word],
                corpus_.features.data() + corpus_.wordStarts[word + 1]};
    }

    Scores scoresOf(RowIndex sentence) {
        throwIfStopped(stop_);
        const Eigen::Index words = std::ssize(truthOf(sentence));
        if (scores_.cols() < words) {
            scores_.resize(tags_, 2 * words);
        }
        scores_.leftCols(words).setZero();
        for (Eigen::Index t = 0; t < words; ++t) {
            kernels::sumListedColumns(weights_, featuresOfWord(sentence, t),
                                      {&scores_(0, t), corpus_.trainedTags});
        }
        scores_.col(0) += weights().col(firstWord_);
        scores_.col(words - 1) += weights().col(firstWord_ + 1);
        return scores_.leftCols(words);
    }

    /// A word whose tag has no weights, because no training row has it, may take any tag.
    double logWeightOfTruth(ChunkCounter::Tags truth, Scores scores) {
        if (*std::ranges::max_element(truth) < corpus_.trainedTags) {
            double sum = 0;
            for (std::size_t t = 0; t < truth.size(); ++t) {
                sum += scores(truth[t], eigenSize(t)) +
                       (t > 0 ? weights()(truth[t], transitions_ + truth[t - 1]) : 0);
            }
            return sum;
        }
        for (std::size_t t = 0; t < truth.size(); ++t) {
            for (Eigen::Index tag = 0; truth[t] < corpus_.trainedTags && tag < tags_; ++tag) {
                scores(tag, eigenSize(t)) -= tag == truth[t] ? 0 : 1e100;
            }
        }
        return inference_.logPartition(scores);
    }

    /// The expected count of each feature and tag, less the true one.
    void addGradient(RowIndex sentence, const Scores& scores, Eigen::Map<Eigen::MatrixXd> gradient) {
        const ChunkCounter::Tags truth = truthOf(sentence);
        const auto marginals = inference_.marginals(scores, gradient.middleCols(transitions_, tags_));
        for (Eigen::Index t = 0; t < marginals.cols(); ++t) {
            slopes_ = marginals.col(t);
            slopes_(truth[static_cast<std::size_t>(t)]) -= 1;
            kernels::addToListedColumns({slopes_.data(), corpus_.trainedTags}, featuresOfWord(sentence, t),
                                        gradient.data());
            if (t == 0) {
                gradient.col(firstWord_) += slopes_;
            }
        }
        gradient.col(firstWord_ + 1) += slopes_;
        for (std::size_t t = 1; t < truth.size(); ++t) {
            gradient(truth[t], transitions_ + truth[t - 1]) -= 1;
        }
    }

    const Corpus& corpus_;
    std::stop_token stop_;
    Eigen::Index tags_;
    Eigen::Index transitions_; ///< The first of their columns.
    Eigen::Index firstWord_;   ///< Its column, which that of the last word follows.
    Eigen::Index features_;
    const double* weights_ = nullptr;
    ChainInference inference_;
    Eigen::MatrixXd scores_;
    Eigen::VectorXd slopes_; ///< Of one word.
};

class ChainCrf final : public StructuredProblem {
public:
    ChainCrf(Definition given, std::shared_ptr<const Dataset> data, const std::stop_token& stop)
        : StructuredProblem(std::move(given), std::move(data)), corpus_(items<Corpus>()) {
        std::vector<std::size_t> lastRow(definition().features, rows()); // That has each feature.
        for (const RowIndex row : allRows()) {
            const std::size_t first = corpus_.sentenceStarts[split().train[row]];
            for (std::size_t k = corpus_.wordStarts[first]; k < corpus_.wordStarts[first + wordsIn(row)];
                 ++k) {
                if (std::exchange(lastRow[corpus_.features[k]], row) != row) {
                    rowFeatures_.push_back(corpus_.features[k]);
                }
            }
            for (std::size_t feature = corpus_.wordFeatures; feature < definition().features; ++feature) {
                rowFeatures_.push_back(static_cast<std::uint32_t>(feature));
            }
            rowStarts_.push_back(rowFeatures_.size());
        }
        estimateSmoothness(std::ranges::max(allRows(), {}, [this](RowIndex row) { return wordsIn(row); }),
                           stop);
    }

    std::unique_ptr<ItemSums> itemSums(std::stop_token stop) const override {
        return std::make_unique<SentenceSums>(corpus_, std::move(stop));
    }
    double rowCost() const override {
        const std::size_t tags = corpus_.trainedTags;
        return real(tags * (2 * corpus_.features.size() + 3 * tags * corpus_.tags.size())) /
               real(corpus_.sentenceStarts.size() - 1);
    }
    double featuresPerRow() const override { return real(rowFeatures_.size()) / real(rows()); }
    std::span<const std::uint32_t> featuresOf(RowIndex row) const override {
        return {&rowFeatures_[rowStarts_[row]], rowStarts_[row + 1] - rowStarts_[row]};
    }

private:
    std::size_t wordsIn(RowIndex row) const {
        return corpus_.sentenceStarts[split().train[row] + 1] - corpus_.sentenceStarts[split().train[row]];
    }

    void scoreTestRows(const Vector& w, Measurement& measurement,
                       const std::stop_token& stop) const override {
        SentenceSums sums(corpus_, stop);
        sums.setWeights(w);
        ChunkCounter chunks(corpus_.tagNames);
        std::vector<std::uint32_t> guess;
        double words = 0;
        double wrong = 0;
        for (const RowIndex sentence : split().test) {
            sums.decode(sentence, guess);
            const ChunkCounter::Tags truth = sums.truthOf(sentence);
            chunks.addSentence(truth, guess);
            for (std::size_t t = 0; t < truth.size(); ++t, ++words) {
                wrong += truth[t] != guess[t] ? 1 : 0;
            }
        }
        measurement.testError = wrong / words;
        measurement.testF1 = chunks.f1();
    }

    const Corpus& corpus_;
    std::vector<std::size_t> rowStarts_ = {0};
    std::vector<std::uint32_t> rowFeatures_;
};

} // namespace

/// Each feature has one weight for each tag.
StructuredKind chainCrfKind() {
    return {.name = "chain-crf",
            .formula = "−log p(tags | sentence) in a linear-chain conditional random field",
            .source = "Lafferty, McCallum and Pereira 2001",
            .needs = "a CoNLL file or the generator tagged-sequences",
            .noIntercept = "has a bias among its features",
            .make = makeStructured<ChainCrf>};
}

} // namespace crescendo

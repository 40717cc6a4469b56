#include "core/setup/plain_fit.h"

#include "core/problems/models/make_problem.h"
#include "core/problems/optimum/optimum.h"
#include "core/setup/row_sample.h"

#include <array>

namespace crescendo {
namespace {

constexpr std::size_t fewestRowsToFit = 60;
constexpr std::size_t mostRowsToFit = 6000;
constexpr std::size_t mostWeightsToFit = 500;
constexpr std::array penaltyFactors{1.0, 1e-2, 1e-4, 1e-6, 1e-8, 1e-10};

constexpr std::size_t folds = 3;
constexpr std::size_t enoughRowsToJudge = 2000;

void undoScaling(Matrix& matrix, const Scaling& scaling) {
    for (std::size_t i = 0; i < matrix.rows(); ++i) {
        matrix.changeEntries(i, [&](std::size_t j, double& value) {
            value = value * scaling.divisors[j] + (scaling.centres.empty() ? 0 : scaling.centres[j]);
        });
    }
}

/// Cross-validation on a sample of the training rows. The real test rows play no part.
class Trial {
public:
    enum class Columns : std::uint8_t { Scaled, Raw };

    Trial(const Dataset& data, Columns columns, Settings problem) : problem_(std::move(problem)) {
        std::vector<RowIndex> sample = shuffledSample(data.rows(), mostRowsToFit);
        const std::size_t judging = sample.size() / folds;
        while (folds_.size() < folds && judgingRows_ < enoughRowsToJudge) {
            Dataset fold{.name = data.name,
                         .train = rowsAt(data.train, RowSpan(sample).subspan(judging)),
                         .test = rowsAt(data.train, RowSpan(sample).first(judging)),
                         .classes = data.classes,
                         .textLabels = data.textLabels,
                         .looksCategorical = data.looksCategorical};
            for (Matrix* matrix : {&fold.train.matrix, &fold.test.matrix}) {
                data.train.matrix.isSparse() ? matrix->makeSparse() : matrix->makeDense();
                if (columns == Columns::Raw) {
                    undoScaling(*matrix, data.scaling);
                }
            }
            folds_.push_back(std::make_shared<const Dataset>(std::move(fold)));
            judgingRows_ += judging;
            std::ranges::rotate(sample, sample.begin() + static_cast<std::ptrdiff_t>(judging));
        }
        classifies_ = makeProblem(folds_.front(), problem_)->definition().classifies;
    }

    /// How much more than the plain fit's fault is clearly worse.
    double marginOver(double plain) const {
        constexpr double shareOfLoss = 0.1;
        constexpr double shareOfRows = 0.01;
        constexpr double fewestRows = 5;
        return classifies_ ? std::max(shareOfRows, fewestRows / real(judgingRows_)) : shareOfLoss * plain;
    }

    /// The optimum's mean error on the rows that judge, or for a quantity its mean loss.
    double faultOf(double l2, const std::stop_token& stop) const {
        Settings settings = problem_;
        settings.set("l2", l2);
        double sum = 0;
        for (const std::shared_ptr<const Dataset>& fold : folds_) {
            const std::shared_ptr<const Problem> problem = makeProblem(fold, settings, stop);
            const Optimum optimum = findOptimum(*problem, {stop});
            const Measurement measured = problem->measure({&optimum.weights, 1}, {.test = true}, stop)[0];
            sum += classifies_ ? measured.testError : measured.testLoss;
        }
        return sum / real(folds_.size());
    }

private:
    Settings problem_;
    std::vector<std::shared_ptr<const Dataset>> folds_;
    std::size_t judgingRows_ = 0;
    bool classifies_ = false;
};

} // namespace

std::optional<double> penaltyFactorFor(const Dataset& scaled, const Settings& problem,
                                       const std::stop_token& stop) {
    const std::size_t scores = problem["loss"] == Value("multinomial") ? scaled.classes.size() : 1;
    if (scaled.scaling.divisors.empty() || scaled.rows() < fewestRowsToFit ||
        scaled.features() * scores > mostWeightsToFit) {
        return 1;
    }
    const double l2 = 1 / real(scaled.rows());
    double plain = 0;
    try {
        plain = Trial(scaled, Trial::Columns::Raw, problem).faultOf(l2, stop);
    } catch (const InputError&) {
        return 1; // The raw values are too large to fit at all.
    }
    const Trial trial(scaled, Trial::Columns::Scaled, problem);
    const double margin = trial.marginOver(plain);
    std::optional<double> best;
    double bestFault = plain + margin;
    for (const double factor : penaltyFactors) {
        const double fault = trial.faultOf(factor * l2, stop);
        // Once the usual penalty has failed, a near miss is more likely luck than a cure.
        if (fault <= plain + (factor == 1 ? margin : 0)) {
            return factor;
        }
        if (fault < bestFault) {
            best = factor;
            bestFault = fault;
        }
    }
    return best;
}

} // namespace crescendo

#include "core/analysis/bounds.h"
#include "tests/core/experiments.h"
#include "tests/support/suite.h"

namespace crescendo::test {

class BoundsTest : public QObject {
    Q_OBJECT

private slots:
    /// The batches are single rows at first, and 1/L_full is too long a step for some, so the variance after
    /// them differs widely between repeats.
    void theGrowingBatchBoundHoldsForTheMeanWhicheverRepeatComesFirst() {
        const Results results = runExperiment(
            experimentFrom("repeats=300; [data]; generator='conditioned-regression'; rows=200; features=5; "
                           "[budget]; iterations=12; checkpoints=12; measure=['gap'];"
                           "[figure]; bounds=true; [[run]]; method='growing-batch'; step='1/L_full'; "
                           "schedule={kind='exponential', rate=0.1}"),
            {.threads = 2});
        const CaseResults& one = results.cases[0];
        CurveResult rotated = *one.curves[0].result;
        for (int turn = 0; turn < 20; ++turn) {
            std::ranges::rotate(rotated.repeats, rotated.repeats.begin() + 1);
            Curve curve = one.curves[0];
            curve.result = std::make_shared<CurveResult>(rotated);
            const Bound bound = theoryOf(one, curve).bounds.at(0);
            QCOMPARE(bound.values.size(), 13U);
            for (std::size_t k = 1; k < bound.values.size(); ++k) {
                double mean = 0;
                for (const RunResult& run : rotated.repeats) {
                    mean += one.reference().value(run.trace[k], Quantity::Gap) / 300;
                }
                VERIFY_BELOW(mean, bound.values[k]);
            }
        }
    }
};

CRESCENDO_SUITE(BoundsTest)

} // namespace crescendo::test

#include "bounds_test.moc"

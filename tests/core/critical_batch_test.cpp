#include "core/analysis/critical_batch.h"
#include "core/support/random.h"
#include "tests/core/experiments.h"
#include "tests/support/suite.h"

namespace crescendo::test {

class CriticalBatchTest : public QObject {
    Q_OBJECT

    /// For the sizes 1 to 2,048, with that noise in log K.
    static CriticalBatch fitOfSimulation(double critical, double noise, Random& random) {
        Vector batches;
        Vector updates;
        for (int doublings = 0; doublings <= 11; ++doublings) {
            batches.push_back(std::ldexp(1.0, doublings));
            updates.push_back(70 * (1 + critical / batches.back()) * std::exp(noise * random.normal()));
        }
        return fitCriticalBatch(batches, updates);
    }

private slots:
    void theFitFindsTheModelsConstants() {
        Random random(1, Stream::Draws);
        const CriticalBatch fit = fitOfSimulation(300, 0, random);
        VERIFY_CLOSE(fit.estimate, 300, 4);
        VERIFY_CLOSE(fit.fewestUpdates, 70, 1);
        QVERIFY(fit.low < 300 && 300 < fit.high);
    }

    void theIntervalCoversTheTruth() {
        Random random(2, Stream::Draws);
        int covered = 0;
        for (int trial = 0; trial < 1000; ++trial) {
            const CriticalBatch fit = fitOfSimulation(200, 0.15, random);
            covered += fit.low < 200 && 200 < fit.high ? 1 : 0;
        }
        VERIFY_CLOSE(covered, 955, 25);
    }

    void aKneeBeyondTheSizesIsOnlyBoundedOnOneSide() {
        Random random(3, Stream::Draws);
        const CriticalBatch beyond = fitOfSimulation(1e7, 0.05, random);
        QCOMPARE(beyond.high, infinity);
        QVERIFY(criticalBatchText(beyond).starts_with("over "));
        QCOMPARE(fitOfSimulation(1e-3, 0.05, random).low, 0.0);
        QCOMPARE(criticalBatchText(fitCriticalBatch({1, 2, 4}, {9, 5, 3})), "");
    }

    /// On all rows nothing is drawn, so the probe must agree with a run of its own.
    void aSweepMeasuresWhatARunWouldTake() {
        const Results results =
            resultsOf("[budget]; passes=30; [compare]; goal='good-enough'; [[run]]; method='saga'; [[run]]; "
                      "method='sgd'; batch=300; step='tune'; "
                      "[[plot]]; kind='batch-sizes'; batches=[300, 5000, 20]; targets=[0.01, 0.001]",
                      "repeats=2");
        const std::vector<BatchCurve> curves = batchCurvesOf(results.plan, results.cases[0]);
        QCOMPARE(curves.size(), 2U);
        for (const BatchCurve& curve : curves) {
            QCOMPARE(curve.sweep.curve, 1U);
            QCOMPARE(curve.sizes.size(), 2U);
            const Results alone =
                resultsOf("[budget]; passes=30; [compare]; goal='good-enough'; target=" +
                          formatExact(curve.target.value) +
                          "; [[run]]; method='gd'; step=" + formatExact(curve.sizes[1].step));
            const double updates =
                costToTarget(firstRun(alone), alone.cases[0].reference(), curve.target, Quantity::Iteration);
            QVERIFY(updates < infinity);
            QCOMPARE(curve.sizes[1].updates, updates);
        }
    }
};

CRESCENDO_SUITE(CriticalBatchTest)

} // namespace crescendo::test

#include "critical_batch_test.moc"

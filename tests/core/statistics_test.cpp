#include "core/analysis/contours.h"
#include "core/analysis/series.h"
#include "core/analysis/statistics.h"
#include "core/support/random.h"
#include "tests/support/suite.h"

namespace crescendo::test {

class StatisticsTest : public QObject {
    Q_OBJECT

private slots:
    void studentMatchesItsTables() {
        for (const auto& [degrees, t] : {std::pair(1U, 12.7062),
                                         {2U, 4.30265},
                                         {3U, 3.18245},
                                         {4U, 2.77645},
                                         {9U, 2.26216},
                                         {100U, 1.98397}}) {
            VERIFY_CLOSE(studentTwoSided(t, degrees), 0.05, 1e-6);
        }
    }

    void intervalsCoverAsOftenAsTheyClaim() {
        Random random(1, Stream::Probe);
        constexpr int trials = 6000;
        for (const std::size_t repeats : {2U, 3U, 5U, 8U, 10U, 25U, 60U}) {
            double covered = 0;
            Interval interval;
            for (int trial = 0; trial < trials; ++trial) {
                // Skewed, with median 1, and now and then infinite, as a time to target is.
                Vector values(repeats);
                std::ranges::generate(values, [&] {
                    const double z = random.normal();
                    return z > 1.2 ? infinity : std::exp(2 * z);
                });
                interval = medianInterval(values);
                covered += interval.low <= 1 && interval.high >= 1 ? 1.0 / trials : 0;
            }
            VERIFY_CLOSE(covered, interval.coverage,
                         4 * std::sqrt(interval.coverage * (1 - interval.coverage) / trials));
            QCOMPARE(interval.coverage >= 0.9, repeats >= 5);
        }
    }

    void bandsInterpolateOntoOneAxis() {
        const Band band =
            bandOf({{{0, 2, 4}, {9, 5, 1}, true}, {{0, 1}, {9, 3}, true}, {{0, 4}, {9, 7}, true}}, 1);
        QCOMPARE(band.x, (Vector{0, 2, 4}));
        QCOMPARE(band.median, (Vector{9, 5, 3}));
        QCOMPARE(band.low, (Vector{9, 3, 1}));
        QCOMPARE(band.high, (Vector{9, 8, 7}));
        // A repeat that is still going holds the band back, so that it is never made of the fast ones alone.
        QCOMPARE(bandOf({{{0, 2, 4}, {9, 5, 1}, true}, {{0, 3}, {9, 3}, false}}, 1).x, (Vector{0, 2}));
    }

    void contoursOfAParaboloidAreClosedCircles() {
        Grid grid{9};
        for (int row = 0; row < 9; ++row) {
            for (int column = 0; column < 9; ++column) {
                grid.values.push_back(std::pow(column / 8.0 - 0.45, 2) + std::pow(row / 8.0 - 0.5, 2));
            }
        }
        const std::vector<Polyline> lines = contourLines(grid.refined(8), 0.09);
        QCOMPARE(lines.size(), 1U);
        QVERIFY(lines[0].size() > 100 && lines[0].front().x == lines[0].back().x);
        for (const Point& point : lines[0]) {
            VERIFY_CLOSE(std::hypot(point.x - 0.45, point.y - 0.5), 0.3, 2e-4);
        }
        QCOMPARE(contourLines(grid.refined(8), 0.4).size(), 4U);
    }
};

CRESCENDO_SUITE(StatisticsTest)

} // namespace crescendo::test

#include "statistics_test.moc"

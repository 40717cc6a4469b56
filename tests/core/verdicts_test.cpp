#include "core/analysis/verdicts.h"
#include "core/support/random.h"
#include "tests/support/suite.h"

#include <numeric>

namespace crescendo::test {

class VerdictsTest : public QObject {
    Q_OBJECT

    static constexpr Scale byRatio{.floor = 1e-16};
    using Table = std::vector<Vector>;

    static Verdict verdictOf(const Vector& a, const Vector& b, Scale scale = byRatio) {
        return PairedTest(a, b, scale).verdict();
    }

    /// Gaps that are skewed as real ones are, with luck that a repeat shares and luck of their own.
    static Table tableOf(Random& random, const Vector& levels, std::size_t repeats) {
        Table table(levels.size());
        for (std::size_t r = 0; r < repeats; ++r) {
            const double shared = std::exp(random.normal());
            for (std::size_t run = 0; run < levels.size(); ++run) {
                double squares = 0;
                for (int direction = 0; direction < 8; ++direction) {
                    squares += std::pow(random.normal(), 2);
                }
                table[run].push_back(levels[run] * shared * squares);
            }
        }
        return table;
    }

    /// For each run, against the four with the lowest mean logarithms, or else against the first.
    static std::vector<bool> calledDifferent(const Table& table, bool againstLeader) {
        std::vector<std::size_t> order(table.size());
        std::iota(order.begin(), order.end(), std::size_t{0});
        if (againstLeader) {
            std::ranges::sort(order, {}, [&](std::size_t run) {
                return std::reduce(table[run].begin(), table[run].end(), 1.0, std::multiplies());
            });
        }
        std::vector<std::vector<PairedTest>> tests(table.size() - 1);
        for (std::size_t place = 1; place < table.size(); ++place) {
            for (std::size_t ahead = 0; ahead < std::min<std::size_t>(place, againstLeader ? 4 : 1);
                 ++ahead) {
                tests[place - 1].emplace_back(table[order[place]], table[order[ahead]], byRatio);
            }
        }
        const std::vector<Verdict> verdicts =
            (againstLeader ? verdictsAgainstLeaders : verdictsAgainstBaseline)(tests);
        std::vector<bool> called(table.size());
        for (std::size_t place = 1; place < table.size(); ++place) {
            called[order[place]] = !verdicts[place - 1].isOpen();
        }
        return called;
    }

private slots:
    void equalMethodsAreRarelyCalledDifferent() {
        Random random(2, Stream::Probe);
        for (const std::size_t repeats : {2U, 3U, 5U, 10U, 30U}) {
            for (const double divergence : {0.0, 0.3}) {
                double different = 0;
                for (int trial = 0; trial < 4000; ++trial) {
                    std::array<Vector, 2> values{Vector(repeats), Vector(repeats)};
                    for (Vector& side : values) {
                        std::ranges::generate(side, [&] {
                            return random.uniform() < divergence ? infinity : -std::log(random.uniform());
                        });
                    }
                    different += verdictOf(values[0], values[1]).isOpen() ? 0 : 1.0 / 4000;
                }
                VERIFY_BELOW(different, 0.065);
            }
        }
    }

    void fivePercentHoldsForTheWholeTable() {
        Random random(3, Stream::Probe);
        constexpr int tables = 1000;
        // Eight and sixteen equal runs, and four equal ones beside four that are clearly worse.
        for (const Vector& levels : {Vector(8, 1), Vector(16, 1), Vector{1, 1, 1, 1, 30, 30, 30, 30}}) {
            for (const auto& [repeats, againstLeader] : {std::pair(5U, true), {10U, true}, {5U, false}}) {
                double wrong = 0;
                for (int t = 0; t < tables; ++t) {
                    const std::vector<bool> called =
                        calledDifferent(tableOf(random, levels, repeats), againstLeader);
                    wrong +=
                        std::count(called.begin(), called.begin() + std::ranges::count(levels, 1), true) > 0
                            ? 1
                            : 0;
                }
                qInfo("%zu runs, %u repeats, against the %s: %.1f%% false", levels.size(), repeats,
                      againstLeader ? "leader" : "baseline", 100 * wrong / tables);
                VERIFY_BELOW(wrong / tables, 0.05 + 3 * std::sqrt(0.05 * 0.95 / tables));
            }
        }
    }

    void aRunTenTimesWorseIsCalledWorse() {
        Random random(4, Stream::Probe);
        for (const auto& [repeats, power] : {std::pair(5U, 0.6), {10U, 0.99}}) {
            double found = 0;
            for (int t = 0; t < 300; ++t) {
                found += real(std::ranges::count(
                             calledDifferent(tableOf(random, {1, 10, 10, 10, 10, 10, 10, 10}, repeats), true),
                             true)) /
                         7 / 300;
            }
            qInfo("%u repeats: %.1f%% called worse", repeats, 100 * found);
            QCOMPARE_GE(found, power);
        }
    }

    void pairingSeesASmallShiftUnderLargeNoise() {
        const Vector a{1, 50, 7, 300, 20};
        const Vector b{1.1, 54, 7.9, 335, 21.8};
        QCOMPARE(verdictOf(a, b).text(), "better");
        QCOMPARE(verdictOf(b, a).text(), "worse");
        QCOMPARE(verdictOf(a, a, {}).text(), "not distinguishable with 5 repeats");
        QCOMPARE(verdictOf({1}, {1e9}, {}).text(), "not distinguishable with 1 repeat");
        QCOMPARE(verdictOf(Vector(5, infinity), a).text(), "worse");
        QVERIFY(verdictOf({1e-17, -1e-17, 2e-17}, {1e-18, 1e-18, 0}).isOpen());
    }

    void theRatioHasStudentsInterval() {
        // The logarithms differ by 1, 2 and 3: a mean of 2, and a standard error of 1/√3.
        const Effect effect = verdictOf({std::exp(1), std::exp(2), std::exp(3)}, {1, 1, 1}).effect;
        QVERIFY(effect.isRatio);
        VERIFY_CLOSE(std::log(effect.estimate), 2, 1e-12);
        VERIFY_CLOSE(std::log(effect.low), 2 - 4.30265 / std::sqrt(3), 1e-5);
        VERIFY_CLOSE(std::log(effect.high), 2 + 4.30265 / std::sqrt(3), 1e-5);
    }

    void theSuggestedRepeatsUsuallySettleTheCall() {
        Random random(5, Stream::Probe);
        // A mean of 0.5 and a deviation of 1, which by the usual tables takes 34 pairs for a power of 80%.
        const Verdict open = verdictOf({-0.5, -0.5, 0.5, 1.5, 1.5}, Vector(5, 0), {});
        QVERIFY(open.isOpen());
        QCOMPARE(open.repeatsNeeded, 50U);
        double settled = 0;
        for (int t = 0; t < 500; ++t) {
            Vector values(open.repeatsNeeded);
            std::ranges::generate(values, [&] { return 0.5 + random.normal(); });
            settled += verdictOf(values, Vector(values.size(), 0), {}).isOpen() ? 0 : 1.0 / 500;
        }
        QCOMPARE_GE(settled, 0.8);
        QCOMPARE(verdictOf({1, 2, 3}, {1, 2, 3}).repeatsNeeded, 0U);
    }

    void aRunThatMostlyDivergesIsWorseInAnyTable() {
        const Vector sound{1, 2, 1, 3, 2};
        QCOMPARE(
            PairedTest({infinity, infinity, 0.5, infinity, infinity}, sound, byRatio).verdict(1000).text(),
            "worse");
        QCOMPARE(PairedTest(sound, {infinity, infinity, 9, 9, infinity}, byRatio).verdict(1000).text(),
                 "better");
        QVERIFY(verdictOf({infinity, 1, 2, 2, 3}, sound).isOpen());
        QCOMPARE(verdictOf({infinity, 2000, 1100, 2900, 2100}, sound).text(), "worse");
    }

    void neitherGranularityNorDriftIsTakenForADifference() {
        const Vector higher(5, 11);
        const Vector lower(5, 10);
        QCOMPARE(PairedTest(higher, lower, {}).verdict(28).text(), "worse");
        QVERIFY(PairedTest(higher, lower, {.granularity = 1}).verdict(28).isOpen());
        QVERIFY(verdictOf(higher, lower, {.floor = 1e-9, .drift = std::log(1.5)}).isOpen());
        QCOMPARE(verdictOf(Vector(5, 20), lower, {.floor = 1e-9, .drift = std::log(1.5)}).text(), "worse");
    }

    void aSteadyChallengerShowsWhatANoisyLeaderCannot() {
        const Table table{{0.01, 30, 0.02, 20, 0.5}, {1, 1.1, 0.9, 1, 1.05}, {5, 5.2, 4.9, 5.3, 5}};
        QCOMPARE(calledDifferent(table, true), (std::vector{false, false, true}));
    }
};

CRESCENDO_SUITE(VerdictsTest)

} // namespace crescendo::test

#include "verdicts_test.moc"

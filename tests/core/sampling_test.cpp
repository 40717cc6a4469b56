// Schedules, random numbers, and who is sampled.
#include "core/experiment/growth.h"
#include "core/methods/samplers/sampler.h"
#include "core/schedules/schedule.h"
#include "core/setup/schedule_race.h"
#include "tests/core/literal.h"
#include "tests/support/suite.h"

#include <rapidcheck.h>

#include <set>

namespace crescendo::test {
namespace {

using Sizes = std::vector<std::size_t>;

std::unique_ptr<Schedule> scheduleOf(const std::string& keys, std::size_t rows) {
    return makeSchedule(runOptions(runFrom("method='growing-batch'; schedule={" + keys + "}"), {"run", 0},
                                   [rows](auto) { return real(rows); }),
                        "schedule", rows);
}

Sizes sizesOf(const std::string& keys, std::size_t count, std::size_t rows = 1000) {
    const auto schedule = scheduleOf(keys, rows);
    Sizes sizes;
    for (std::size_t k = 0, taken = 0; k < count; taken += sizes[k++]) {
        sizes.push_back(schedule->size({k, taken}));
    }
    return sizes;
}

/// Pearson's statistic of counts that should be equal, in standard deviations above its mean.
template <class Counts>
double unevenness(const Counts& counts, std::size_t cells, double draws) {
    const double expected = draws / real(cells);
    double statistic = real(cells - counts.size()) * expected;
    for (const auto& [cell, count] : counts) {
        statistic += std::pow(count - expected, 2) / expected;
    }
    return (statistic - real(cells - 1)) / std::sqrt(2 * real(cells - 1));
}

} // namespace

class SamplingTest : public QObject {
    Q_OBJECT

private slots:
    void schedulesGiveTheirKnownSizes() {
        QCOMPARE(sizesOf("kind='constant', size=5000", 2), (Sizes{1000, 1000}));
        QCOMPARE(sizesOf("kind='recurrence'", 10), (Sizes{1, 3, 5, 7, 9, 11, 14, 17, 20, 23}));
        QCOMPARE(sizesOf("kind='recurrence', factor=2, add=0", 5), (Sizes{1, 2, 4, 8, 16}));
        QCOMPARE(sizesOf("kind='linear', rate=0.07", 101)[99], 7U);
        QCOMPARE(sizesOf("kind='exponential', rate=1", 5), (Sizes{1, 1, 2, 4, 8}));
        QCOMPARE(sizesOf("kind='error-bound', rate=0.5", 4, 9), (Sizes{1, 2, 3, 5}));
        QCOMPARE(sizesOf("kind='error-bound', rate=0.25, bound='deterministic'", 4, 16),
                 (Sizes{1, 8, 12, 14}));
        QCOMPARE(sizesOf("kind='formula', size='1 + k + t + previous + n/1000'", 3), (Sizes{2, 7, 20}));
        QCOMPARE(sizesOf("kind='points', points=[[1, 2], [4, 16], [6, 4]]", 8),
                 (Sizes{2, 2, 4, 8, 16, 8, 4, 4}));
        VERIFY_CONTAINS(refusalOf([] { sizesOf("kind='formula', size='3 - k'", 9); }), "at k = 3");
    }

    /// Rising or falling, as the heat maps of format 1 have them.
    void aScaledGrowthChangesTheSizesSteadily() {
        for (const ScheduleKind& kind : scheduleKinds()) {
            const auto& [key, usual, scaled] = kind.growth;
            if (key.empty()) {
                continue;
            }
            const auto totalAt = [&, &key = key](double value) {
                const auto schedule =
                    scheduleOf("kind='" + kind.name + "', " + key + "=" + Value(value).toToml(), 1'000'000);
                schedule->observe({.variance = 100, .squaredNorm = 1, .varianceAlongMean = 50});
                std::size_t total = 0;
                for (std::size_t k = 0; k < 400; ++k) {
                    total += schedule->size({k, total});
                }
                return total;
            };
            VERIFY_CLOSE(scaled(usual, 1), usual, 1e-15);
            const double middle = real(totalAt(usual));
            QCOMPARE_LT((real(totalAt(scaled(usual, 4))) - middle) *
                            (real(totalAt(scaled(usual, 0.25))) - middle),
                        1);
            QCOMPARE_NE(totalAt(scaled(usual, 4)), totalAt(scaled(usual, 0.25)));
        }
    }

    void aGrowthToBeTunedIsValidButGivesNoSizes() {
        for (const std::string keys : {"kind='linear', rate='tune'", "kind='recurrence', factor='tune'"}) {
            QCOMPARE(refusalOf([&] { runOptions(runFrom("method='egr'; schedule={" + keys + "}"), {}); }),
                     QString());
            VERIFY_CONTAINS(refusalOf([&] { scheduleOf(keys, 10); }), "found by tuning");
        }
    }

    void skippingAheadMissesNoChangeOfSize() {
        QVERIFY(rc::check([] {
            const double rate = std::pow(10.0, *rc::gen::resize(100, rc::gen::inRange(-30, 5)) / 10.0);
            const auto linear = scheduleOf("kind='linear', rate=" + Value(rate).toToml(), 500);
            const auto exponential = scheduleOf("kind='exponential', rate=" + Value(rate).toToml(), 500);
            const auto rounded = [](double size) {
                return static_cast<std::size_t>(std::min(500.0, std::ceil(size * (1 - 1e-12))));
            };
            for (std::size_t k = 1; k < 9000; k += 1 + k % 3) {
                RC_ASSERT(linear->size({k}) == rounded(rate * real(k + 1)));
                RC_ASSERT(linear->resampled({k}) == rounded(rate * real(k)));
                RC_ASSERT(exponential->size({k}) == rounded(rate * std::pow(1 + rate, real(k - 1))));
            }
        }));
    }

    void everySubsetIsEquallyLikely() {
        SubsetDrawer drawer(7, 1);
        std::map<std::set<RowIndex>, double> counts;
        for (int draw = 0; draw < 35'000; ++draw) {
            std::array<RowIndex, 3> rows{};
            drawer.draw(7, rows);
            ++counts[{rows.begin(), rows.end()}];
        }
        QCOMPARE(counts.size(), 35U);
        VERIFY_BELOW(unevenness(counts, 35, 35'000), 4);
    }

    void everyOrderIsEquallyLikely() {
        std::map<std::vector<RowIndex>, double> counts;
        for (std::uint64_t seed = 0; seed < 24'000; ++seed) {
            Shuffle shuffle(4, seed);
            const RowSpan order = shuffle.prefix(4);
            ++counts[{order.begin(), order.end()}];
        }
        VERIFY_BELOW(unevenness(counts, 24, 24'000), 4);
    }

    void shuffledBatchesAreDistinctAndCoverEachPass() {
        QVERIFY(rc::check([] {
            const auto rows = *rc::gen::inRange<std::size_t>(1, 30);
            BatchSampler sampler(samplerNamed(*rc::gen::element<std::string>("shuffle", "cyclic")),
                                 {rows, *rc::gen::arbitrary<std::uint32_t>()});
            std::vector<RowIndex> stream;
            while (stream.size() < 5 * rows) {
                std::vector<RowIndex> batch(*rc::gen::inRange<std::size_t>(1, rows + 1));
                sampler.draw(batch);
                RC_ASSERT(std::set(batch.begin(), batch.end()).size() == batch.size());
                stream.insert(stream.end(), batch.begin(), batch.end());
            }
            for (std::size_t pass = 0; pass < 5; ++pass) {
                const auto taken = std::span(stream).subspan(pass * rows, rows);
                RC_ASSERT(std::set(taken.begin(), taken.end()).size() == rows);
            }
        }));
    }

    void normalDrawsFollowTheNormalLaw() {
        Random random(3, Stream::Probe);
        std::map<int, double> counts;
        double beyond = 0;
        constexpr int draws = 2'000'000;
        for (int draw = 0; draw < draws; ++draw) {
            const double x = random.normal();
            ++counts[static_cast<int>(100 * std::erfc(-x / std::numbers::sqrt2))];
            beyond += std::abs(x) > 3.8 ? 1 : 0;
        }
        VERIFY_BELOW(unevenness(counts, 200, draws), 4);
        const double expected = draws * std::erfc(3.8 / std::numbers::sqrt2);
        VERIFY_CLOSE(beyond, expected, 4 * std::sqrt(expected));
    }

    void portableFunctionsAgreeWithTheLibrary() {
        for (int i = -300; i <= 300; ++i) {
            VERIFY_CLOSE(portableExp(i / 9.0) / std::exp(i / 9.0), 1, 1e-14);
            VERIFY_CLOSE(portableLog(std::exp(i / 9.0)), i / 9.0, 1e-14);
        }
    }

    void egrTakesItsScheduledRows() {
        const Toy toy({.rows = 60});
        const Settings run = runFrom("method='egr'; schedule={kind='linear', rate=0.5}");
        Trial trial(toy.problem(), run);
        std::set<RowIndex> stored;
        for (std::size_t k = 0; k < 30; ++k) {
            const double before = real(stored.size());
            const std::vector<RowIndex> rows = trial.stepOnce().log.back().rows;
            stored.insert(rows.begin(), rows.end());
            const double fresh = real(stored.size()) - before;
            QCOMPARE(fresh, std::min(std::ceil(0.5 * real(k + 1)), 60 - before));
            QCOMPARE(real(rows.size()) - fresh, std::min(std::ceil(0.5 * real(k)), before));
        }
    }

    void aScheduleByPassesGivesAllRowsOfEachIteration() {
        const Toy toy({.rows = 200});
        for (const std::string method : {"growing-batch", "egr", "hybrid-lbfgs"}) {
            for (const std::string between : {"geometric", "linear"}) {
                Trial trial(toy.problem(), runFrom("method='" + method +
                                                   "'; schedule={kind='points', by='passes', between='" +
                                                   between + "', points=[[0.25, 1], [1.5, 40], [4, 7]]}"));
                const auto along = [&](double from, double to, double share) {
                    share = std::clamp(share, 0.0, 1.0);
                    return between == "linear" ? from + share * (to - from)
                                               : from * std::pow(to / from, share);
                };
                for (double passes = 0; passes < 5 && !trial.solver->stopReason();
                     passes = real(trial.solver->progress().gradients) / 200) {
                    const double drawn = passes < 1.5 ? along(1, 40, (passes - 0.25) / 1.25)
                                                      : along(40, 7, (passes - 1.5) / 2.5);
                    trial.stepOnce();
                    QCOMPARE(trial.solver->progress().batch, std::round(drawn));
                }
            }
        }
    }

    void egrSplitsASizeByPassesUntilTheDataRunOut() {
        const Toy toy({.rows = 60});
        Trial trial(toy.problem(),
                    runFrom("method='egr'; schedule={kind='points', by='passes', points=[[0, 21]]}"));
        for (const auto& [fresh, resampled] :
             {std::pair(21.0, 0.0), {11, 10}, {11, 10}, {11, 10}, {6, 15}, {0, 21}}) {
            trial.stepOnce();
            QCOMPARE(trial.solver->progress().fresh, fresh);
            QCOMPARE(trial.solver->progress().resampled, resampled);
        }
    }

    void everyMethodThatCanGrowRacesThreeSchedules() {
        const Toy toy({.rows = 640});
        for (const Method& method : methods()) {
            Settings run{{"method", method.name}};
            if (!canRaceSchedules(run)) {
                continue;
            }
            const std::vector<Settings> race = scheduleRaceFor(run, 640, 4);
            QCOMPARE(race.size(), 3U);
            QCOMPARE(isGrowing(race[0]), method.name == "egr");
            QVERIFY(isGrowing(race[1]) && isGrowing(race[2]));
            for (const Settings& variant : race) {
                Trial trial(toy.problem(), variant);
                trial.stepOnce();
                QCOMPARE_GT(trial.solver->progress().gradients, 0);
            }
        }
    }

    void dynaSagaStaysInItsSample() {
        const Toy toy({.rows = 200});
        Trial trial(toy.problem(), runFrom("method='dynasaga'; start=10"));
        std::set<RowIndex> seen;
        for (std::size_t k = 1; k <= 500; ++k) {
            const bool fresh = seen.insert(trial.stepOnce().log.back().rows[0]).second;
            const std::size_t sample = std::clamp<std::size_t>((k + 1) / 2, 10, 200);
            QCOMPARE(trial.solver->progress().sample, real(sample));
            QVERIFY(seen.size() <= sample && (fresh || k % 2 == 0 || k <= 20 || k > 400));
        }
    }
};

CRESCENDO_SUITE(SamplingTest)

} // namespace crescendo::test

#include "sampling_test.moc"

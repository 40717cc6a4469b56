// Following edits, pausing, stepping and continuing.
#include "core/data/loading/load.h"
#include "core/problems/models/make_problem.h"
#include "core/run/activity.h"
#include "core/run/case_context.h"
#include "tests/core/experiments.h"
#include "tests/support/files.h"
#include "tests/support/suite.h"

namespace crescendo::test {
namespace {

const RunOptions live{.threads = 2, .live = true, .keepsWeights = true};

Experiment twoRuns(const std::string& budget = "passes=3") {
    return experimentFrom(smallData + ("[budget];" + budget) +
                          "; [[run]]; method='saga'; [[run]]; method='sgd'");
}

bool reaches(Session& session, const std::function<bool()>& condition) {
    return QTest::qWaitFor([&] { return session.poll(), condition(); }, 60'000);
}

bool finishes(Session& session) {
    return reaches(session, [&] { return !session.busy(); });
}

const Curve& curveOf(const Session& session, std::size_t index) {
    return session.results().cases.at(0).curves.at(index);
}

class Holder final : public Task {
public:
    Holder(double bytes, std::size_t round, std::atomic<int>& present, std::atomic<int>& most)
        : Task(Priority::Run, bytes, {}), round_(round), present_(present), most_(most) {}

    bool work(const Turn& /*turn*/) override {
        if (turns_++ == 0) {
            most_ = std::max(most_.load(), ++present_);
        }
        present_ -= turns_ == 50 ? 1 : 0;
        return turns_ == 50;
    }
    void fail(std::exception_ptr /*error*/) override {}
    double position() const override { return turns_; }
    std::size_t dataDraw() const override { return round_; }

private:
    std::size_t round_;
    std::atomic<int>& present_;
    std::atomic<int>& most_;
    int turns_ = 0;
};

int mostAtOnce(Scheduler& scheduler, int tasks, double bytes, std::size_t round) {
    std::atomic<int> present = 0;
    std::atomic<int> most = 0;
    scheduler.setPaused(true);
    for (int task = 0; task < tasks; ++task) {
        scheduler.submit(std::make_shared<Holder>(bytes, round, present, most));
    }
    scheduler.setPaused(false);
    return scheduler.waitUntilIdle(60) ? most.load() : -1;
}

} // namespace

class SessionTest : public QObject {
    Q_OBJECT

private slots:
    void anEditRerunsOnlyWhatItAffects() {
        Session session(live);
        Experiment experiment = twoRuns();
        session.show(planOf(experiment), true);
        QVERIFY(finishes(session));
        const auto saga = curveOf(session, 0).result;
        const auto sgd = curveOf(session, 1).result;
        const Experiment original = experiment;
        experiment.runs[0].set("label", "renamed");
        QVERIFY(!needsNewWork(planOf(original), planOf(experiment)));
        experiment.runs[1].set("batch", 4);
        QVERIFY(needsNewWork(planOf(original), planOf(experiment)));
        session.show(planOf(experiment), false);
        QVERIFY(curveOf(session, 0).result == saga && !curveOf(session, 1).result &&
                curveOf(session, 1).stale == sgd);
        session.show(planOf(experiment), true);
        QVERIFY(finishes(session));
        QVERIFY(curveOf(session, 0).result == saga && curveOf(session, 1).result != sgd &&
                !curveOf(session, 1).stale);
        session.show(planOf(original), false);
        QVERIFY(curveOf(session, 1).result == sgd);
    }

    void aNewPenaltyKeepsTheDataAndBadDataKeepTheResults() {
        Session session(live);
        Experiment experiment = twoRuns();
        session.show(planOf(experiment), true);
        QVERIFY(finishes(session));
        const auto data = session.results().cases[0].dataset;
        experiment.problem.set("l2", 0.5);
        session.show(planOf(experiment), true);
        QVERIFY(finishes(session));
        QVERIFY(session.results().cases[0].dataset == data &&
                session.results().cases[0].definition.l2 == 0.5);
        const auto before = curveOf(session, 0).result;
        Experiment broken = experiment;
        broken.data = {{"path", "/no/such/file"}};
        session.show(planOf(broken), true);
        VERIFY_CONTAINS(refusalOf([&] { finishes(session); }), "/no/such/file");
        session.show(planOf(experiment), false);
        QVERIFY(curveOf(session, 0).result == before && !session.busy());
    }

    void aStoppedRunEndsAtItsLastCheckpoint() {
        Session session(live);
        session.show(planOf(twoRuns("passes=1e7; checkpoints=100000")), true);
        QVERIFY(reaches(session,
                        [&] { return session.isLoaded() && firstRun(session.results()).trace.size() > 1; }));
        session.stop();
        QVERIFY(!session.busy() || finishes(session));
        QCOMPARE(firstRun(session.results()).stop, StopReason::Cancelled);
        QCOMPARE(firstRun(session.results()).last.objective,
                 firstRun(session.results()).trace.back()[Quantity::Objective]);
    }

    void aTunedRunPassesThroughItsStatesInOrder() {
        Session session(live);
        Experiment experiment = twoRuns();
        experiment.runs[1].set("step", "tune");
        session.scheduler().setPaused(true);
        session.show(planOf(experiment), true);
        const auto state = [&](std::size_t curve) { return curveOf(session, curve).result->state; };
        QVERIFY(reaches(session, [&] {
            return session.isLoaded() && state(0) == RunState::Running && state(1) == RunState::Tuning;
        }));
        session.scheduler().setPaused(false);
        QVERIFY(finishes(session));
        QVERIFY(state(0) == RunState::Finished && state(1) == RunState::Finished);
        CurveResult finished = *curveOf(session, 1).result;
        QVERIFY_THROWS_EXCEPTION(std::logic_error, finished.moveOnTo(RunState::Running));
    }

    void aRefusedRunSpoilsNoOther() {
        Session session(live);
        Experiment experiment = twoRuns();
        experiment.runs[1].set("batch", "n - 1000");
        session.show(planOf(experiment), true);
        QVERIFY(finishes(session));
        QVERIFY(curveOf(session, 0).result->complete());
        QCOMPARE(curveOf(session, 1).result->state, RunState::Refused);
    }

    void endingInMidRunLeavesNothingBehind() {
        for (int delay = 0; delay < 20; delay += 2) {
            std::weak_ptr<const Problem> problem;
            {
                Session session(live);
                Experiment experiment = twoRuns("passes=1e7; measure=['distance']");
                experiment.runs[1].set("step", "tune");
                session.show(planOf(experiment), true);
                QVERIFY(reaches(session, [&] { return session.isLoaded(); }));
                problem = session.results().cases[0].problem;
                session.wait(delay / 1000.0);
            }
            QVERIFY(problem.expired());
        }
    }

    void onlyAsManyTasksAreAdmittedAsFitBesideTheData() {
        qputenv("CRESCENDO_MEMORY_MB", "2");
        const auto restore = qScopeGuard([] { qunsetenv("CRESCENDO_MEMORY_MB"); });
        Scheduler scheduler(1, true);
        QCOMPARE(mostAtOnce(scheduler, 8, 300'000, 0), 6);
        const MemoryClaim data(MemoryClaim::Use::Data, 1e6);
        QCOMPARE(mostAtOnce(scheduler, 8, 300'000, 0), 3);
    }

    void dataSetsThatFitOnlyOneByOneAreRefused() {
        qputenv("CRESCENDO_MEMORY_MB", "20");
        const auto restore = qScopeGuard([] { qunsetenv("CRESCENDO_MEMORY_MB"); });
        const std::string one = "[data]; generator='two-gaussians'; features=100; rows=10000; [budget]; "
                                "passes=0.01; measure=['objective']; [[run]]; method='sgd';";
        QCOMPARE(refusalOf([&] { runExperiment(experimentFrom(one)); }), QString());
        const std::string three = one + "[[case]]; [[case]]; data={rows=10001}; [[case]]; data={rows=10002}";
        VERIFY_CONTAINS(refusalOf([&] { runExperiment(experimentFrom(three)); }), "of memory can be used");
        QCOMPARE(unclaimedMemory(), 20e6);
    }

    void repeatsOnRedrawnDataDoNotAllBeginAtOnce() {
        Scheduler scheduler(1, true);
        QCOMPARE(mostAtOnce(scheduler, 200, 1, 0), 200);
        QCOMPARE(mostAtOnce(scheduler, 200, 1, 1), 64);
    }

    void redrawnDataMustBeThoseThatWereRead() {
        const QString file = writeFile("rows", QByteArray("1 1:1\n-1 2:1\n").repeated(10));
        const Experiment experiment =
            experimentFrom("repeats=2; vary='data'; [data]; test_fraction=0.2; path='" + file.toStdString() +
                           "'; [[run]]; method='gd'");
        Session session(live);
        session.scheduler().setPaused(true);
        session.show(planOf(experiment), true);
        while (!session.isLoaded()) {
            session.wait(0.01);
            session.poll();
        }
        writeFile(file, QByteArray("1 1:2\n-1 2:1\n").repeated(10));
        session.scheduler().setPaused(false);
        QVERIFY(finishes(session) && curveOf(session, 0).result->failure);
        VERIFY_CONTAINS(QString::fromStdString(messageOf(curveOf(session, 0).result->failure)),
                        "has changed");
    }

    void aFileThatChangedOnDiskIsReadAgainForARun() {
        const QString file = writeFile("rows", "1 1:1\n-1 2:1\n");
        const Experiment experiment =
            experimentFrom("[data]; path='" + file.toStdString() + "'; [[run]]; method='gd'");
        Session session(live);
        session.show(planOf(experiment), true);
        QVERIFY(finishes(session));
        writeFile(file, "1 1:1\n-1 2:1\n1 1:2\n");
        session.show(planOf(experiment), false);
        QVERIFY(!session.busy());
        session.show(planOf(experiment), true);
        QVERIFY(finishes(session));
        QCOMPARE(session.results().cases[0].definition.rows, 3U);
        QCOMPARE(firstRun(session.results()).trace.back()[Quantity::Gradients], 30.0);
    }

    void untilTheOptimumIsKnownGapsAreToTheBestValueSeen() {
        CaseResults early = runExperiment(twoRuns()).cases[0];
        early.optimum = nullptr;
        const Reference reference = early.reference();
        QVERIFY(reference.isSetByRun && !reference.certified);
        QCOMPARE(reference.objective,
                 std::ranges::min(column(early.curves[0].result->repeats[0], Quantity::Objective)));
        VERIFY_CONTAINS(QString::fromStdString(early.describe()), "best value seen");
    }

    void theWaitIsNamedAndEstimatedFromItsPace() {
        using enum Activity::Stage;
        WaitEstimate wait;
        QCOMPARE(wait.describeAt({Loading, 0.9}, 0), "Loading");
        QCOMPARE(wait.describeAt({Tuning, 0}, 10), "Tuning steps");
        QCOMPARE(wait.describeAt({Tuning, 0.25}, 20), "Tuning steps, about 30 s left");
        QCOMPARE(wait.describeAt({Running, 0.75}, 22), "Running, about 4 s left");
        QCOMPARE(wait.describeAt({FindingOptimum, 0.5}, 30), "Finding F*");
        QCOMPARE(wait.describeAt({FindingOptimum, 0.6}, 90), "Finding F*, about 4 min left");
    }

    void nothingWaitsForAnOptimumThatIsNoLongerSought() {
        Scheduler scheduler(1, false);
        LoadedCase loaded{.spec = casesOf(twoRuns()).at(0)};
        loaded.dataset = loadDataset(loaded.spec.data, 1);
        loaded.problem = makeProblem(loaded.dataset, loaded.spec.problem);
        auto context = std::make_shared<CaseContext>(loaded, scheduler, RunOptions());
        context->stopSeeking();
        // As a job's continuation does, this holds the context that would hold it.
        context->whenOptimumIsKnown(Optimum::Detail::Value,
                                    [context](const std::shared_ptr<const Optimum>&) {});
        const std::weak_ptr<const Problem> problem = std::exchange(loaded.problem, nullptr);
        context.reset();
        QVERIFY(problem.expired());
    }
};

CRESCENDO_SUITE(SessionTest)

} // namespace crescendo::test

#include "session_test.moc"

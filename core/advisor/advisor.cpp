#include "core/advisor/advisor.h"

#include "core/advisor/contenders.h"
#include "core/analysis/batch_advice.h"
#include "core/analysis/cautions.h"
#include "core/problems/models/scripted_loss.h"
#include "core/problems/optimum/statistical_accuracy.h"
#include "core/problems/pass_cost.h"
#include "core/results/settled.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

/// How much the search may take.
struct SearchSize {
    double pilotPasses;
    double budgetFactor; ///< The budget, as a multiple of the passes that the pilot takes to the target.
    double repeats;
};

SearchSize searchSizeFor(double passCost) {
    // Each up to the multiplications in a pass at which it still ends in about a minute on two cores.
    constexpr std::array<std::pair<double, SearchSize>, 3> sizes{
        {{1e7, {30, 6, 10}}, {5e7, {18, 5, 7}}, {2e8, {12, 4, 5}}}};
    for (const auto& [mostCost, size] : sizes) {
        if (passCost <= mostCost) {
            return size;
        }
    }
    return {6, 3, 5};
}

Settings labelled(Settings run, const std::string& label) {
    run.set("label", label);
    return run;
}

class Advisor {
public:
    Advisor(const AdviceRequest& request, const RunOptions& options, const Monitor& monitor)
        : request_(request), monitor_(monitor), session_(options) {
        const Experiment& given = request.experiment;
        if (!given.cases.empty()) {
            throw InputError("the advice is for one data set at a time");
        }
        shared_ = {.general = {{"seed", given.general["seed"]}, {"vary", given.general["vary"]}},
                   .data = given.data,
                   .problem = given.problem,
                   .compare = {{"goal", "good-enough"},
                               {"quantity", given.compare["quantity"]},
                               {"target", given.compare["target"]}},
                   .figure = given.figure};
    }

    Results run() && {
        load();
        settleTargetAndBudget();
        const BatchCost best = bestConstantBatch();
        race(contendersAround(best));
        return results();
    }

private:
    const Results& results() const { return session_.results(); }
    const CaseResults& onlyCase() const { return results().cases.at(0); }
    bool goesByTestLoss() const { return shared_.compare["quantity"] == Value("test_loss"); }
    Contenders contenders() const { return {*problem_, request_.run, goesByTestLoss()}; }

    /// It takes the share of the progress from where the last one ended up to `until`.
    void runStage(const Experiment& experiment, double until) {
        runToEnd(session_, experiment, [&](const Session& session) {
            const Activity activity = session.activity();
            const bool isSolving =
                activity.stage == Activity::Stage::Tuning || activity.stage == Activity::Stage::Running;
            monitor_.report(std::lerp(progress_, until, isSolving ? activity.share : 0));
            return true;
        });
        progress_ = until;
        for (const std::vector<Curve>* curves : {&onlyCase().curves, &onlyCase().batchProbes}) {
            for (const Curve& curve : *curves) {
                if (curve.result->failure) {
                    std::rethrow_exception(curve.result->failure);
                }
            }
        }
    }

    Experiment with(std::vector<Settings> runs) const {
        Experiment experiment = shared_;
        experiment.runs = std::move(runs);
        experiment.budget.set("checkpoints", "auto");
        experiment.budget.set("measure", Value::List{goesByTestLoss() ? "test_loss" : "gap"});
        return experiment;
    }

    /// For a choice that the final race must not flatter.
    Experiment onOtherSeeds(std::vector<Settings> runs) const {
        Experiment experiment = with(std::move(runs));
        experiment.general.set("repeats", std::min(shared_.general["repeats"].number(), 3.0));
        experiment.general.set("rows_seed", real(request_.experiment.seed() + 1));
        return experiment;
    }

    void load() {
        runStage({.general = shared_.general,
                  .data = shared_.data,
                  .problem = shared_.problem,
                  .budget = {{"measure", Value::List{"objective"}}}},
                 0);
        problem_ = onlyCase().problem;
        size_ = searchSizeFor(passCostOf(*problem_));
        const Value& repeats = request_.experiment.general["repeats"];
        shared_.general.set("repeats", repeats.empty() ? size_.repeats : repeats);
        if (!hasGoodEnoughGap(*problem_) && !shared_.compare.contains("target")) {
            shared_.compare.set("quantity", "test_loss");
        }
    }

    Comparison runPilot(double passes, double until) {
        if (goesByTestLoss() && problem_->definition().testRows == 0) {
            throw InputError("without test rows there is no telling when this model is good enough; set "
                             "test_fraction in [data]");
        }
        Experiment pilot = onOtherSeeds({contenders().constant(contenders().usualBatch())});
        pilot.budget.set("passes", passes);
        runStage(pilot, until);
        return compareRuns(results().plan, onlyCase());
    }

    /// The value that the pilot has reached by then, by the rule of `holdingFactor`.
    double levelOfPilot(Quantity quantity, double passes) const {
        const Reference reference = onlyCase().reference();
        return median(overRepeats(*onlyCase().curves[0].result, [&](const RunResult& run) {
            double highest = run.stop == StopReason::Diverged ? infinity : -infinity;
            for (const Checkpoint& checkpoint : run.withinBudget()) {
                if (checkpoint[Quantity::Passes] >= passes &&
                    checkpoint[Quantity::Passes] <= holdingFactor * passes) {
                    highest = std::max(highest, reference.value(checkpoint, quantity));
                }
            }
            return highest;
        }));
    }

    /// Sizes can be compared only at a target that most of them reach. That is a good enough model if the
    /// pilot has one after a third of its budget, and otherwise what it has then.
    void settleTargetAndBudget() {
        const Value& givenPasses = request_.experiment.budget["passes"];
        const double pilotPasses = givenPasses.empty() ? size_.pilotPasses : givenPasses.number();
        Comparison pilot = runPilot(pilotPasses, 0.08);
        if (pilot.goodEnough.source == GoodEnough::Source::StartIsWithin) {
            throw InputError(
                "the starting point is already good enough, so no batch size can be better than another");
        }
        if (targetComesTooEarly(onlyCase(), pilot) ||
            (!goesByTestLoss() && pilot.quantity != Quantity::Gap)) {
            shared_.compare.set("quantity", "test_loss");
            pilot = runPilot(pilotPasses, 0.1);
        }
        double passes = pilot.standings[0].passesToConverge;
        const bool isEarly =
            passes <= pilotPasses / 3 && request_.experiment.compare["goal"] != Value("minimum");
        const bool isKnownBeforehand = pilot.goodEnough.source == GoodEnough::Source::StatisticalError;
        if (pilot.goodEnough.source != GoodEnough::Source::User && !(isEarly && isKnownBeforehand)) {
            const double level = isEarly ? pilot.target : levelOfPilot(pilot.quantity, pilotPasses / 3);
            const double start = onlyCase().reference().value(
                onlyCase().curves[0].result->repeats[0].trace[0], pilot.quantity);
            if (!(level < start)) {
                throw InputError("SGD makes no progress on these data in " + formatRounded(pilotPasses) +
                                 " passes, so no batch size can be advised");
            }
            shared_.compare.set("target", roundedTo(level, goesByTestLoss() ? 3 : 2));
            passes = isEarly ? passes : pilotPasses / 3;
        }
        const double budget = std::ceil(size_.budgetFactor * std::min(passes, pilotPasses));
        shared_.budget.set("passes", givenPasses.empty() ? budget : givenPasses);
    }

    Settings plotOfBatchSizes(const std::string& label) const {
        const Vector sizes = contenders().batchSizes();
        return {
            {"kind", "batch-sizes"}, {"run", label}, {"batches", Value::List(sizes.begin(), sizes.end())}};
    }

    BatchCost bestConstantBatch() {
        // The plot needs a run to vary. One on all rows, with any step, is the quickest.
        Settings run = labelled(contenders().constant(real(problem_->rows())), "SGD");
        run.set("step", "auto");
        Experiment sweep = with({run});
        sweep.plots = {plotOfBatchSizes("SGD")};
        runStage(sweep, 0.65);
        const std::vector<BatchCurve> curves = batchCurvesOf(results().plan, onlyCase());
        if (curves.empty() || curves[0].largestCheap() == nullptr) {
            throw InputError("no batch size reaches the target in " + shared_.budget["passes"].toPlainText() +
                             " passes; raise budget.passes or compare.target");
        }
        return *curves[0].largestCheap();
    }

    /// With its tuned step.
    Settings bestAmong(std::size_t first, std::size_t count) const {
        const Comparison comparison = compareRuns(results().plan, onlyCase());
        const auto rankOf = [&](std::size_t curve) {
            return std::pair(median(effortsOf(onlyCase(), comparison, curve)),
                             comparison.standings[curve].finalValue.median);
        };
        std::size_t best = first;
        for (std::size_t curve = first; curve < first + count; ++curve) {
            best = rankOf(curve) < rankOf(best) ? curve : best;
        }
        const Curve& curve = onlyCase().curves[best];
        return settledRun(curve.spec, curve.result->tuning.value().best);
    }

    /// The constant batch, and the best decay and growth.
    std::vector<Settings> contendersAround(const BatchCost& best) {
        const std::vector<Settings> decaying = contenders().decaying(best.batch);
        const std::vector<Settings> growing = contenders().growing(best.batch, best.passes);
        std::vector<Settings> trials = decaying;
        trials.insert(trials.end(), growing.begin(), growing.end());
        runStage(onOtherSeeds(trials), 0.9);

        Settings constant = contenders().constant(best.batch);
        constant.set("step", best.step);
        std::vector runs{labelled(constant, "Constant batch"),
                         labelled(bestAmong(0, decaying.size()), "Decaying step")};
        if (!growing.empty()) {
            runs.push_back(labelled(bestAmong(decaying.size(), growing.size()), "Growing batch"));
        }
        return runs;
    }

    /// The constant batch is the simplest, so another run must be clearly better, and cost hardly more
    /// passes.
    std::size_t winner() const {
        constexpr double leastGain = 1.1;
        constexpr double mostExtraPasses = 1.1;
        const Comparison comparison = compareRuns(results().plan, onlyCase());
        const Vector ofConstant = effortsOf(onlyCase(), comparison, 0);
        const std::size_t rivals = onlyCase().curves.size() - 1;
        std::size_t winner = 0;
        double effortToBeat = median(ofConstant) / leastGain;
        for (std::size_t curve = 1; curve <= rivals; ++curve) {
            const Vector efforts = effortsOf(onlyCase(), comparison, curve);
            const Verdict verdict = PairedTest(efforts, ofConstant, {.floor = epsilon}).verdict(real(rivals));
            const bool isClear =
                verdict.outcome == Verdict::Outcome::Better || median(ofConstant) == infinity;
            const bool isCheap = comparison.standings[curve].passesToConverge <=
                                 mostExtraPasses * comparison.standings[0].passesToConverge;
            if (isClear && isCheap && median(efforts) < effortToBeat) {
                winner = curve;
                effortToBeat = median(efforts);
            }
        }
        if (comparison.standings[winner].passesToConverge == infinity) {
            throw InputError(
                "no run reaches the target again on fresh seeds; raise budget.passes or compare.target");
        }
        return winner;
    }

    void race(std::vector<Settings> runs) {
        // At averaged weights the noise scale lies far above any useful batch, and would seem to refute the
        // advice.
        const bool showsNoise = runs[0]["average"] != Value(true) && !isInPython(problem_->definition());
        const auto experimentOf = [&] {
            Experiment experiment = with(runs);
            experiment.plots = {plotOfBatchSizes(runs[0]["label"].text()),
                                {{"y", goesByTestLoss() ? "test_loss" : "gap"}},
                                {{"y", "batch"}, {"noise_scale", showsNoise}}};
            return experiment;
        };
        runStage(experimentOf(), 1);
        runs[winner()].set("label", recommendedLabel);
        shared_.compare.set("baseline", recommendedLabel);
        runStage(experimentOf(), 1); // Only the labels are new.
    }

    const AdviceRequest& request_;
    const Monitor& monitor_;
    Session session_;
    Experiment shared_; ///< What all stages have in common, as far as it is settled.
    std::shared_ptr<const Problem> problem_;
    SearchSize size_{};
    double progress_ = 0;
};

} // namespace

Results advise(const AdviceRequest& request, const RunOptions& options, const Monitor& monitor) {
    return Advisor(request, options, monitor).run();
}

} // namespace crescendo

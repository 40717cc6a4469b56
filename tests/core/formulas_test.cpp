// Every method against a literal transcription of its formula, on every kind of problem and kernel.
#include "core/kernels/instruction_set.h"
#include "core/methods/updates/update_rule.h"
#include "core/problems/losses/losses.h"
#include "tests/core/replay.h"
#include "tests/support/suite.h"

#include <rapidcheck.h>

#include <set>

namespace crescendo::test {
namespace {

std::vector<std::string> firstOrderRuns() {
    std::vector<std::string> runs{
        "method='gd'; step=0.2",
        "method='sgd'",
        "method='sgd'; batch=3; step=0.1; decay='sqrt'",
        "method='sgd'; batch=17; sampling='shuffle'",
        "method='sgd'; average=true",
        "method='sgd'; average=true; batch=30; decay='inverse'",
        "method='sgd'; decay='inverse'; decay_scale=3",
        "method='sgd'; batch=3; decay='cosine'; warmup=0.11",
        "method='growing-batch'; decay='linear'",
        "method='saga'; decay='linear'; warmup=0.3",
        "method='svrg'; decay='cosine'",
        "method='sgd'; batch=20; update='adamw'; weight_decay=0.5; step=0.05; decay='cosine'; warmup=0.1",
        "method='sgd'; decay='sqrt'; warmup=0.1",
        "method='growing-batch'",
        "method='growing-batch'; sampling='nested'",
        "method='growing-batch'; schedule={kind='norm-test'}",
        "method='sag'",
        "method='sag'; table='centred'",
        "method='sag'; table='gradient'; penalty='stored'",
        "method='saga'",
        "method='saga'; batch=4; table='gradient'",
        "method='saga'; batch=20; table='centred'",
        "method='saga'; sampling='cyclic'; decay='sqrt'",
        "method='saga'; penalty='stored'; table='centred'",
        "method='sag-init'",
        "method='saga-init'",
        "method='saga-init'; sampling='shuffle'",
        "method='small-step-sag'",
        "method='dynasaga'",
        "method='dynasaga'; start=4",
        "method='dynasaga'; start=4; strategy='linear'",
        "method='svrg'",
        "method='svrg'; inner=7",
        "method='growing-svrg'",
        "method='mixed-svrg'",
        "method='streaming-svrg'; start=2; inner=6",
        "method='sgd'; sampling='importance'",
        "method='growing-batch'; sampling='importance'",
        "method='saga'; sampling='importance'",
        "method='saga'; sampling='importance'; update='momentum'; step=0.01",
        "method='growing-svrg'; sampling='importance'",
        "method='loopless-svrg'; inner=9",
        "method='loopless-svrg'; schedule={kind='linear', rate=3}",
        "method='sarah'; inner=25",
        "method='sarah'; sampling='importance'; decay='sqrt'",
        "method='sarah'; schedule={kind='recurrence'}",
        "method='sarah'; update='nesterov'; step=0.01",
        "method='point-saga'",
        "method='point-saga'; step=30; decay='sqrt'; sampling='shuffle'",
        "method='egr'; penalty='stored'",
        "method='egr'; initial='n'",
        "method='egr'; schedule={kind='norm-test'}"};
    for (const std::string schedule :
         {"kind='constant', size=2", "kind='linear', rate=0.3", "kind='exponential', rate=0.2"}) {
        for (const char* direction : {"sag", "saga", "only-add"}) {
            runs.push_back("method='egr'; schedule={" + schedule + "}; direction='" + direction + "'");
        }
    }
    for (const UpdateRule& rule : std::span(updateRules()).subspan(1)) {
        for (const char* method :
             {"'sgd'; average=true; momentum=0.5", "'growing-batch'", "'saga'; table='centred'",
              "'saga'; penalty='stored'", "'growing-svrg'", "'egr'"}) {
            runs.push_back("update='" + rule.name + "'; step=0.01; method=" + method);
        }
    }
    return runs;
}

/// The penalty, or 0 for a run that takes none.
double l1For(const Settings& run, double l1) {
    return run.contains("update") || !methodOf(run).whyNoL1.empty() ? 0 : l1;
}

/// The loss, or the logistic one where the run cannot take it.
std::string lossFor(const Settings& run, const std::string& loss) {
    return run["method"] == Value("point-saga") && loss == "multinomial" ? "logistic" : loss;
}

/// A problem that shows nothing but its gradients, so that only the plain engine can run it.
class Opaque final : public Problem {
public:
    explicit Opaque(const Problem& inner) : Problem(inner.definition()), inner_(inner) {}

    std::unique_ptr<BatchEvaluator> evaluator(std::stop_token stop) const override {
        return inner_.evaluator(stop);
    }
    Vector rowSmoothness() const override { return inner_.rowSmoothness(); }
    bool hasRowProx() const override { return inner_.hasRowProx(); }
    void applyRowProx(RowIndex row, double step, Vector& z, Vector& gradient) const override {
        inner_.applyRowProx(row, step, z, gradient);
    }

private:
    const Problem& inner_;
};

double replayError(const Toy& toy, const Settings& run, double passes, std::uint64_t seed = 1) {
    Trial trial(toy.problem(), run, seed);
    trial.runPasses(passes);
    const Replayed expected = replay(toy, run, trial.log);
    return std::cmp_equal(expected.work, trial.solver->progress().gradients)
               ? relativeError(trial.weights(), expected.weights)
               : infinity;
}

/// L-BFGS with its matrix written out, and the steps that the solver reports.
class DenseQuasiNewton {
public:
    explicit DenseQuasiNewton(const Toy& toy) : toy_(toy), w_(toy.zeros()) {}

    double value(RowSpan batch, const Vector& w) const {
        double sum = 0;
        for (const RowIndex i : batch) {
            sum += toy_.rowLoss(i, w);
        }
        return sum / real(batch.size()) + toy_.penalty(w);
    }
    Vector gradient(RowSpan batch, const Vector& w) const {
        return toy_.meanGradient(batch, w) + toy_.ridge(w);
    }

    /// H·v, where H ← (I − ρsyᵀ)H(I − ρysᵀ) + ρssᵀ over the first `count` pairs.
    Vector times(const Vector& v, std::size_t count) const {
        if (count == 0) {
            return pairs_.empty() ? v
                                  : dot(pairs_.back().first, pairs_.back().second) /
                                        dot(pairs_.back().second, pairs_.back().second) * v;
        }
        const auto& [s, y] = pairs_[count - 1];
        const double rho = 1 / dot(s, y);
        const Vector inner = times(v - rho * dot(s, v) * y, count - 1);
        return inner - rho * dot(y, inner) * s + rho * dot(s, v) * s;
    }
    Vector times(const Vector& v) const { return times(v, pairs_.size()); }
    Vector direction(RowSpan batch) const { return -1 * times(gradient(batch, w_)); }

    void moveTo(RowSpan batch, const Vector& next, std::size_t memory) {
        pairs_.emplace_back(next - w_, gradient(batch, next) - gradient(batch, w_));
        if (pairs_.size() > memory) {
            pairs_.erase(pairs_.begin());
        }
        w_ = next;
    }
    const Vector& weights() const { return w_; }

private:
    const Toy& toy_;
    Vector w_;
    std::vector<std::pair<Vector, Vector>> pairs_;
};

} // namespace

class FormulasTest : public QObject {
    Q_OBJECT

private slots:
    void cleanup() { kernels::useInstructionSet(kernels::instructionSets().front()); }

    void everyMethodIsCovered() {
        // The Newton methods have a suite of their own.
        std::set<std::string> covered{"lbfgs", "hybrid-lbfgs", "progressive-lbfgs", "newton",
                                      "growing-newton"};
        for (const std::string& run : firstOrderRuns()) {
            covered.insert(runFrom(run)["method"].text());
        }
        QCOMPARE(covered.size(), methods().size());
    }

    void firstOrderMethods_data() {
        QTest::addColumn<QString>("keys");
        for (const std::string& run : firstOrderRuns()) {
            QTest::newRow(run.c_str()) << QString::fromStdString(run);
        }
    }

    void firstOrderMethods() {
        QFETCH(const QString, keys);
        const Settings run = runFrom(keys.toStdString());
        for (const std::string& instructionSet : kernels::instructionSets()) {
            kernels::useInstructionSet(instructionSet);
            for (const LossKind& loss : lossKinds()) {
                for (unsigned variant = 0; variant < 4; ++variant) {
                    const bool sparse = (variant & 1U) != 0;
                    const Toy toy({.loss = lossFor(run, loss.name),
                                   .features = sparse ? 37U : 11U,
                                   .density = sparse ? 0.15 : 1,
                                   .sparse = sparse,
                                   .l1 = l1For(run, (variant & 2U) != 0 ? 0.004 : 0),
                                   .intercept = variant == 1 || variant == 2});
                    const double error = replayError(toy, run, 4);
                    QVERIFY2(error < 1e-11, qPrintable(QString("%1, %2, variant %3: %4")
                                                           .arg(instructionSet.c_str(), loss.name.c_str())
                                                           .arg(variant)
                                                           .arg(error)));
                }
            }
        }
    }

    /// With so many weights, steps are held back in blocks, and sweeps go slab by slab.
    void wideModelsWithClasses() {
        // With equal classes the intercepts' first gradient would be round-off, which AdaGrad magnifies.
        const Toy toy({.loss = "multinomial", .rows = 23, .features = 259, .intercept = true});
        const Opaque opaque(toy.problem());
        for (const std::string& keys : firstOrderRuns()) {
            const Settings run = runFrom(keys);
            if (lossFor(run, "multinomial") != "multinomial") {
                continue;
            }
            Trial plain(opaque, run);
            const Vector expected = replay(toy, run, plain.runPasses(3).log).weights;
            QVERIFY2(relativeError(plain.weights(), expected) < 1e-10, keys.c_str());
            for (const std::string& instructionSet : kernels::instructionSets()) {
                kernels::useInstructionSet(instructionSet);
                const Vector weights = Trial(toy.problem(), run).runPasses(3).weights();
                QVERIFY2(relativeError(weights, expected) < 1e-10, (instructionSet + ": " + keys).c_str());
            }
        }
    }

    void fastPathsAgreeWithThePlainEngine() {
        for (const std::string& keys : firstOrderRuns()) {
            const Settings run = runFrom(keys);
            for (unsigned variant = 0; variant < 8; ++variant) {
                const Toy toy({.loss = lossFor(run, (variant & 4U) != 0 ? "multinomial" : "logistic"),
                               .features = 21,
                               .density = 0.3,
                               .sparse = (variant & 1U) != 0,
                               .l1 = l1For(run, (variant & 2U) != 0 ? 0.003 : 0),
                               .intercept = true});
                const Opaque opaque(toy.problem());
                Trial fast(toy.problem(), run);
                Trial plain(opaque, run);
                QVERIFY2(relativeError(fast.runPasses(2.5).weights(), plain.runPasses(2.5).weights()) < 1e-11,
                         keys.c_str());
                const EstimateError a = fast.solver->estimateError();
                const EstimateError b = plain.solver->estimateError();
                QCOMPARE(std::isnan(a.variance), std::isnan(b.variance));
                QVERIFY2(!(std::abs(a.variance - b.variance) + std::abs(a.bias - b.bias) > 1e-10),
                         keys.c_str());
            }
        }
    }

    void anyShapeAndStep() {
        const std::vector<std::string> runs = firstOrderRuns();
        QVERIFY(rc::check([&] {
            const Settings run = runFrom(*rc::gen::elementOf(runs));
            const Toy toy(
                {.loss = lossFor(run, *rc::gen::element<std::string>("logistic", "squared", "multinomial")),
                 .rows = *rc::gen::inRange<std::size_t>(12, 50),
                 .features = *rc::gen::resize(100, rc::gen::inRange<std::size_t>(1, 80)),
                 .density = *rc::gen::element(0.08, 0.4, 1.0),
                 .sparse = *rc::gen::arbitrary<bool>(),
                 .l2 = *rc::gen::element(1e-4, 0.1, 5.0),
                 .l1 = l1For(run, *rc::gen::element(0.0, 1e-3, 1e-2)),
                 .intercept = true,
                 .seed = *rc::gen::arbitrary<std::uint32_t>()});
            RC_ASSERT(replayError(toy, run, 12, toy.spec().seed) < 1e-9);
        }));
    }

    void lazyUpdatesSurviveLongRunsAndStrongShrinking() {
        for (const double l1 : {0.0, 0.002}) {
            const Toy toy({.features = 300, .density = 0.02, .sparse = true, .l2 = 2, .l1 = l1});
            for (const char* step : {"0.01", "0.25", "0.4999", "0.5", "0.7"}) {
                VERIFY_BELOW(replayError(toy, runFrom(std::string("method='saga'; step=") + step), 70),
                             1e-11);
                VERIFY_BELOW(
                    replayError(toy, runFrom(std::string("method='sgd'; average=true; step=") + step), 70),
                    1e-11);
            }
        }
    }

    void stepsSideBySideAreTheStepsAlone() {
        const Vector steps{0.001, 0.003, 0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2};
        for (const std::string& keys : firstOrderRuns()) {
            for (unsigned variant = 0; variant < 4; ++variant) {
                const Toy toy({.features = 21,
                               .density = 0.3,
                               .sparse = variant % 2 == 1,
                               .l1 = l1For(runFrom(keys), variant >= 2 ? 0.003 : 0),
                               .intercept = true});
                if (!planRun(toy.problem(), runFrom(keys), {}).sharesRows) {
                    continue;
                }
                Trial together(toy.problem(), runFrom(keys), 1, steps);
                together.runPasses(3);
                for (const std::size_t c : {0U, 7U, 9U}) {
                    const Vector alone =
                        Trial(toy.problem(), runFrom(keys), 1, {steps[c]}).runPasses(3).weights();
                    QVERIFY2(relativeError(together.solver->weights(c), alone) < 1e-12, keys.c_str());
                }
            }
        }
    }

    void manyColumnsAreTheStepsAlone() {
        const Toy toy({.features = 60, .density = 0.1, .sparse = true, .intercept = true});
        Vector steps(37);
        std::ranges::generate(steps, [step = 0.0]() mutable { return step += 0.005; });
        for (const char* keys : {"method='saga'", "method='svrg'"}) {
            Trial together(toy.problem(), runFrom(keys), 1, steps);
            together.runPasses(20);
            for (std::size_t c = 0; c < steps.size(); ++c) {
                const Vector alone =
                    Trial(toy.problem(), runFrom(keys), 1, {steps[c]}).runPasses(20).weights();
                VERIFY_BELOW(relativeError(together.solver->weights(c), alone), 1e-12);
            }
        }
    }

    void chunksAreRowsWeightedByTheirSize() {
        const Toy toy({.rows = 23, .intercept = true});
        for (const std::string method : {"sag", "saga"}) {
            Trial trial(toy.problem(), runFrom("method='" + method + "'; chunk=5; step=0.2"));
            trial.runPasses(8);
            std::map<std::vector<RowIndex>, Vector> table;
            Vector w = toy.zeros();
            Vector sum = toy.zeros();
            for (const LogLine& line : trial.log) {
                // F is the mean over 5 chunks of (5/23)·Σ ℓᵢ.
                const Vector fresh = 5 * real(line.rows.size()) / 23 * toy.meanGradient(line.rows, w);
                const Vector change = fresh - table.try_emplace(line.rows, toy.zeros()).first->second;
                w = toy.step(w, (method == "sag" ? 0.2 * (sum + change) : 0.2 * sum + change) + toy.ridge(w),
                             0.2);
                sum = sum + change;
                table[line.rows] = fresh;
            }
            QCOMPARE(table.size(), 5U);
            VERIFY_BELOW(relativeError(trial.weights(), w), 1e-12);
        }
        const Vector egr =
            Trial(toy.problem(), runFrom("method='egr'; chunk=5; schedule={kind='constant', size=1}"))
                .runPasses(900)
                .weights();
        VERIFY_BELOW(norm(toy.gradient(egr)), 1e-12);
    }

    void dynaSagaAsListedAdmitsGradientsAtTheStart() {
        for (const bool sparse : {false, true}) {
            // With one row to begin with, the alternating strategy shows every row as it is admitted.
            const Toy toy({.density = 0.3, .sparse = sparse, .intercept = true});
            Trial trial(toy.problem(), runFrom("method='dynasaga'; table='gradient'; start=1; step=0.1"));
            trial.runPasses(4);
            std::map<RowIndex, Vector> table;
            Vector w = toy.zeros();
            for (const LogLine& line : trial.log) {
                const RowIndex i = line.rows[0];
                table.try_emplace(i, toy.rowGradient(i, toy.zeros()));
                Vector estimate = toy.rowGradient(i, w) - table[i];
                for (const auto& [row, stored] : table) {
                    estimate = estimate + 1 / real(table.size()) * stored;
                }
                table[i] = toy.rowGradient(i, w);
                w = toy.step(w, estimate + toy.ridge(w), 0.1);
            }
            VERIFY_BELOW(relativeError(trial.weights(), w), 1e-12);
            QCOMPARE(trial.solver->progress().gradients, std::ssize(trial.log) + std::ssize(table));
        }
    }

    void hybridStepsOnTheFeaturesSeenAreThoseOnAllWeights() {
        Value::List start(120'003, 0);
        start[77] = 0.5;
        const Toy toy({.loss = "multinomial",
                       .rows = 30,
                       .features = 40'000,
                       .density = 0.002,
                       .sparse = true,
                       .intercept = true},
                      {{"start", start}});
        const Opaque opaque(toy.problem());
        for (const char* keys :
             {"method='hybrid-lbfgs'; memory=3", "method='hybrid-lbfgs'; memory=3; sampling='uniform'"}) {
            Trial shortened(toy.problem(), runFrom(keys));
            Trial whole(opaque, runFrom(keys));
            for (int k = 0; k < 14; ++k) {
                VERIFY_BELOW(relativeError(shortened.stepOnce().weights(), whole.stepOnce().weights()),
                             1e-10);
            }
            QCOMPARE(shortened.solver->progress().batch, 30.0);
        }
    }

    void progressiveLbfgs() {
        for (const bool sparse : {false, true}) {
            const Toy toy({.rows = 300, .density = 0.5, .sparse = sparse, .intercept = true});
            Trial trial(toy.problem(), runFrom("method='progressive-lbfgs'; memory=4; start=8; theta=0.4"));
            DenseQuasiNewton literal(toy);
            double b = 8;
            double work = 0;
            for (int wholeSteps = 0; wholeSteps < 4; wholeSteps += b == 300 ? 1 : 0) {
                const bool knowsGradient = !trial.log.empty() && trial.log.back().rows.size() == 300;
                const RowSpan batch = trial.stepOnce().log.back().rows;
                QCOMPARE(real(batch.size()), b);
                const Vector w = literal.weights();
                const Vector g = literal.gradient(batch, w);
                const Vector p = literal.times(g);
                double variance = 0;
                double varianceAlong = 0;
                for (const RowIndex i : batch) {
                    const Vector own = toy.rowGradient(i, w) + toy.ridge(w);
                    variance += dot(own - g, own - g) / (b - 1);
                    varianceAlong += std::pow(dot(own, literal.times(p)) - dot(p, p), 2) / (b - 1);
                }
                double t = b == 300 ? 1 : 1 / (1 + variance / (b * dot(g, g)));
                work += knowsGradient ? b : 2 * b;
                while (literal.value(batch, w - t * p) > literal.value(batch, w) - 1e-4 * t * dot(g, p)) {
                    t /= 2;
                    work += b;
                }
                literal.moveTo(batch, w - t * p, 4);
                VERIFY_BELOW(relativeError(trial.weights(), literal.weights()), 1e-9);
                QCOMPARE(real(trial.solver->progress().gradients), work);
                b = std::clamp(std::ceil(varianceAlong / std::pow(0.4 * dot(p, p), 2)), b, 300.0);
            }
        }
    }

    void quasiNewtonMethods() {
        const Toy toy({.rows = 60, .intercept = true});
        for (const std::string keys :
             {"method='lbfgs'", "method='hybrid-lbfgs'", "method='hybrid-lbfgs'; sampling='uniform'"}) {
            Trial trial(toy.problem(), runFrom(keys + "; memory=4"));
            DenseQuasiNewton literal(toy);
            double previousSize = 0;
            for (int k = 0; k < (keys == "method='lbfgs'" ? 8 : 22); ++k) {
                const std::int64_t workBefore = trial.solver->progress().gradients;
                const double t = trial.stepOnce().solver->progress().step;
                const RowSpan batch = trial.log.back().rows;
                const double size = real(batch.size());
                const Vector w = literal.weights();
                const Vector direction = literal.direction(batch);
                const Vector next = w + t * direction;
                const double slope = dot(literal.gradient(batch, w), direction);
                VERIFY_BELOW(relativeError(trial.weights(), next), 1e-9);
                VERIFY_BELOW(literal.value(batch, next), literal.value(batch, w) + 1e-4 * t * slope + 1e-15);
                if (size == 60 && (k == 0 || previousSize == 60)) {
                    VERIFY_BELOW(std::abs(dot(literal.gradient(batch, next), direction)), -0.9 * slope);
                } else if (t == (k == 0 ? 1 : previousSize / size)) {
                    const double grown = keys.ends_with("'uniform'") ? size : size - previousSize;
                    QCOMPARE(real(trial.solver->progress().gradients - workBefore), grown + size);
                } else {
                    VERIFY_BELOW(t, k == 0 ? 1 : previousSize / size);
                }
                literal.moveTo(batch, next, 4);
                previousSize = size;
            }
            QCOMPARE(previousSize, 60.0);
        }
    }
};

CRESCENDO_SUITE(FormulasTest)

} // namespace crescendo::test

#include "formulas_test.moc"

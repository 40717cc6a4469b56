#include "core/data/loading/load.h"
#include "core/methods/catalogue.h"
#include "core/problems/models/make_problem.h"
#include "core/problems/structured/chain_inference.h"
#include "core/problems/structured/chunks.h"
#include "core/problems/structured/grid_beliefs.h"
#include "core/problems/structured/helmholtz.h"
#include "core/run/session.h"
#include "core/support/parallel.h"
#include "core/support/random.h"
#include "tests/core/experiments.h"
#include "tests/core/loading.h"
#include "tests/support/suite.h"

#include <numbers>

namespace crescendo::test {
namespace {

const Settings fewSentences{
    {"generator", "tagged-sequences"}, {"rows", 12}, {"chunk_kinds", 1}, {"vocabulary", 20}};
const Settings fewImages{{"generator", "noisy-images"}, {"rows", 6}, {"side", 10}};
const Settings fewShots{{"generator", "layered-earth"}, {"rows", 3}, {"side", 9}, {"frequencies", 2}};

std::shared_ptr<const Problem> structuredProblem(const Settings& data, const Settings& problem = {}) {
    return makeProblem(loadDataset(data, 1), problem);
}

Vector normals(std::size_t size, double scale, std::uint64_t seed = 1) {
    Random random(seed, Stream::Probe);
    Vector values(size);
    std::ranges::generate(values, [&] { return scale * random.normal(); });
    return values;
}

double objectiveAt(const Problem& problem, const Vector& w) {
    return problem.measure({&w, 1}, {.objective = true}, {})[0].objective;
}

/// Calls visit(tags, score) for every sequence of three tags.
template <class Visit>
void enumerateChain(const Eigen::MatrixXd& scores, const Eigen::MatrixXd& transitions, const Visit& visit) {
    std::vector<std::uint32_t> tags(static_cast<std::size_t>(scores.cols()));
    for (int code = 0; code < std::lround(std::pow(3, tags.size())); ++code) {
        double score = 0;
        auto rest = static_cast<std::uint32_t>(code);
        for (std::size_t t = 0; t < tags.size(); ++t, rest /= 3) {
            tags[t] = rest % 3;
            score += scores(tags[t], eigenSize(t)) + (t > 0 ? transitions(tags[t], tags[t - 1]) : 0);
        }
        visit(tags, score);
    }
}

/// The same problem, which does not say that its rows are sparse.
class SeenAsDense final : public Problem {
public:
    explicit SeenAsDense(const Problem& inner) : Problem(inner.definition()), inner_(inner) {}
    std::unique_ptr<BatchEvaluator> evaluator(std::stop_token stop) const override {
        return inner_.evaluator(stop);
    }

private:
    const Problem& inner_;
};

std::unique_ptr<Solver> afterThreePasses(const Problem& problem, const Settings& run) {
    std::unique_ptr<Solver> solver = planRun(problem, run, {}).start({.seed = 3});
    const Limit limit{.gradients = 3 * static_cast<std::int64_t>(problem.rows()) + 5};
    while (!limit.reachedBy(solver->progress()) && !solver->stopReason()) {
        solver->advance(limit);
    }
    return solver;
}

const QByteArray threeSentences = "-DOCSTART- -X- O\n\nThe DT B-NP\ncat NN I-NP\nsat VB B-VP\n\n\n"
                                  "A\tDT\tB-NP\r\ndog\tNN\tI-NP\r\n, , O\r\n\r\nCats NN B-NP\nrun VB B-VP";

} // namespace

class StructuredTest : public QObject {
    Q_OBJECT

private slots:
    void gradientsMatchFiniteDifferences() {
        for (const Settings& data : {fewSentences, fewImages, fewShots}) {
            const auto problem = structuredProblem(data, {{"l2", 0}});
            const Vector w = normals(problem->dimension(), data == fewShots ? 0.03 : 0.5);
            Vector gradient(w.size());
            problem->evaluator({})->add(problem->allRows(), w, gradient, nullptr);
            for (std::uint64_t seed = 2; seed < 6; ++seed) {
                const Vector direction = normals(w.size(), 1e-6, seed);
                Vector ahead = w;
                Vector behind = w;
                view(ahead) += view(direction);
                view(behind) -= view(direction);
                const double expected = (objectiveAt(*problem, ahead) - objectiveAt(*problem, behind)) / 2;
                VERIFY_CLOSE(view(gradient).dot(view(direction)) / real(problem->rows()), expected,
                             1e-6 * std::abs(expected));
            }
        }
    }

    void aBatchIsTheSumOfItsRowsOnAnyNumberOfCores() {
        Settings manySentences = fewSentences;
        manySentences.set("rows", 900);
        for (const Settings& data : {manySentences, fewImages, fewShots}) {
            const auto problem = structuredProblem(data);
            const Vector w = normals(problem->dimension(), 0.05);
            Vector expected(w.size());
            double expectedNorms = 0;
            for (const RowIndex row : problem->allRows()) {
                Vector own(w.size());
                problem->evaluator({})->add({&row, 1}, w, own, nullptr);
                view(expected) += view(own);
                expectedNorms += view(own).squaredNorm();
            }
            std::vector<Vector> sums(3, Vector(w.size()));
            double norms = 0;
            for (std::size_t threads = 1; threads <= 3; ++threads) {
                setThreadLimit(threads);
                problem->evaluator({})->add(problem->allRows(), w, sums[threads - 1],
                                            threads == 3 ? &norms : nullptr);
                VERIFY_BELOW(relativeError(sums[threads - 1], expected), 1e-12);
            }
            QVERIFY(sums[0] == sums[1]);
            VERIFY_CLOSE(norms, expectedNorms, 1e-12 * expectedNorms);
        }
    }

    void theChainMatchesEnumerationAtAnyScale() {
        for (const double scale : {1.0, 20.0, 3000.0}) {
            for (const int words : {1, 2, 5}) {
                const Eigen::MatrixXd scores = view(normals(15, scale)).reshaped(3, 5).leftCols(words);
                const Eigen::MatrixXd transitions = view(normals(9, scale, 2)).reshaped(3, 3);
                double top = -infinity;
                std::vector<std::uint32_t> likeliest;
                enumerateChain(scores, transitions, [&](const auto& tags, double score) {
                    likeliest = score > top ? tags : likeliest;
                    top = std::max(top, score);
                });
                Eigen::MatrixXd singles = Eigen::MatrixXd::Zero(3, words);
                Eigen::MatrixXd pairs = Eigen::MatrixXd::Zero(3, 3);
                enumerateChain(scores, transitions, [&](const auto& tags, double score) {
                    for (std::size_t t = 0; t < tags.size(); ++t) {
                        singles(tags[t], eigenSize(t)) += std::exp(score - top);
                        pairs(tags[t], tags[t - std::min<std::size_t>(t, 1)]) +=
                            t > 0 ? std::exp(score - top) : 0;
                    }
                });
                const double total = singles.col(0).sum();

                ChainInference inference;
                inference.setTransitions(transitions);
                VERIFY_CLOSE(inference.logPartition(scores), top + std::log(total), 1e-13 * scale);
                Eigen::MatrixXd foundPairs = Eigen::MatrixXd::Zero(3, 3);
                VERIFY_BELOW((inference.marginals(scores, foundPairs) - singles / total).norm(),
                             1e-13 * scale);
                VERIFY_BELOW((foundPairs - pairs / total).norm(), 1e-13 * scale);
                std::vector<std::uint32_t> decoded;
                inference.decode(scores, decoded);
                QCOMPARE(decoded, likeliest);
            }
        }
    }

    void readsTaggedSentences() {
        const auto data = load(
            threeSentences, {{"least_count", 2},
                             {"test_path", writeFile("test", "The DT B-NP\nend NN B-LST\n").toStdString()}});
        QCOMPARE(data->format, "conll");
        QVERIFY(data->rows() == 3 && data->testRows() == 1 && data->classes.size() == 4);
        QVERIFY(data->classes[0].name == "B-NP" && data->classes[0].count == 3);
        QCOMPARE(std::ranges::count(data->featureNames, "column2[0..1]=DT NN"), 1);
        QCOMPARE(std::ranges::count(data->featureNames, "word[0]=cat"), 0);
        VERIFY_CONTAINS(QString::fromStdString(data->warnings.at(0)),
                        "\"B-LST\" occurs only in the test rows");

        // At zero all 4ᵀ sequences are equally likely, and the unknown tag stands for any of the four.
        const auto problem = makeProblem(data, {});
        const Measurement atZero =
            problem->measure({&problem->definition().start, 1}, {.objective = true, .test = true}, {})[0];
        VERIFY_CLOSE(atZero.objective, 8 * std::log(4) / 3, 1e-14);
        VERIFY_CLOSE(atZero.testLoss, std::log(4), 1e-14);
        QCOMPARE(atZero.testError, 0.5);
    }

    void tablesAndSentencesAreToldApart() {
        QCOMPARE(load("red big a\nblue big a\n\nred small b\nred big b\n\nblue small c\nred big c\n")->format,
                 "csv");
        QCOMPARE(load("u 1 a\nv 2 b\n\nu 3 b\nv 4 a\n\nu 5 a\nv 7 b\n")->format, "csv");
        QCOMPARE(load("a B\nb I\n", {{"sentences", "yes"}})->rows(), 1U);
        VERIFY_CONTAINS(refusalOf([] { load(threeSentences + "\n\n" + threeSentences + "\nlost B-VP\n"); }),
                        "line 28: a word of a tagged sentence needs 3 columns");
        VERIFY_CONTAINS(refusalOf([] { load(threeSentences, {{"scale", "max-abs"}}); }), "does not apply");
        VERIFY_CONTAINS(refusalOf([] { makeProblem(load(threeSentences), {{"loss", "logistic"}}); }),
                        "only chain-crf");
        VERIFY_CONTAINS(refusalOf([] { makeProblem(load("1 1:1\n0 1:2\n"), {{"loss", "seismic"}}); }),
                        "layered-earth");
    }

    void chunksCountOnlyWithBothEndsAndTheirKind() {
        ChunkCounter counter({"O", "B-NP", "I-NP", "B-VP", "I-VP"});
        // True: NP 0-1, NP 2, VP 4-5, NP 6. Guessed: NP 0-2, VP 4-5 (opened by I-), NP 6.
        counter.addSentence(std::vector<std::uint32_t>{1, 2, 1, 0, 3, 4, 1},
                            std::vector<std::uint32_t>{1, 2, 2, 0, 4, 4, 2});
        VERIFY_CLOSE(counter.f1(), 2 * (2.0 / 3) * 0.5 / (2.0 / 3 + 0.5), 1e-15);
    }

    void beliefsAreExactOnARowAndOnAColumn() {
        const Vector field = normals(6, 0.7);
        const Vector coupling = normals(6, 0.7, 2);
        Vector expected(6);
        double total = 0;
        for (unsigned state = 0; state < 64; ++state) {
            const auto sign = [&](std::size_t s) { return ((state >> s) & 1U) != 0 ? 1.0 : -1.0; };
            double score = 0;
            for (std::size_t s = 0; s < 6; ++s) {
                score += field[s] * sign(s) + (s < 5 ? coupling[s] * sign(s) * sign(s + 1) : 0);
            }
            total += std::exp(score);
            for (std::size_t s = 0; s < 6; ++s) {
                expected[s] += sign(s) > 0 ? std::exp(score) : 0;
            }
        }
        view(expected) /= total;
        VERIFY_BELOW(relativeError(loopyMarginals({6, field, coupling, Vector(6)}), expected), 1e-5);
        VERIFY_BELOW(relativeError(loopyMarginals({1, field, Vector(6), coupling}), expected), 1e-5);
    }

    void thePseudoLikelihoodComparesEachPixelWithItsFlip() {
        const auto data = loadDataset({{"generator", "noisy-images"}, {"rows", 1}, {"side", 8}}, 1);
        const auto& images = std::get<ImageSet>(data->structured->items);
        const Vector w{-0.4, 0.9, 0.6, -0.3};
        const auto logWeight = [&](std::size_t flipped) {
            const Vector& noisy = images.noisy[0];
            const auto y = [&](std::size_t s) { return (2 * images.clean[s] - 1) * (s == flipped ? -1 : 1); };
            const auto edge = [&](std::size_t s, std::size_t t) {
                return y(s) * y(t) * (w[2] + w[3] * std::abs(noisy[s] - noisy[t]));
            };
            double sum = 0;
            for (std::size_t s = 0; s < 64; ++s) {
                sum += y(s) * (w[0] + w[1] * noisy[s]) + (s % 8 < 7 ? edge(s, s + 1) : 0) +
                       (s < 56 ? edge(s, s + 8) : 0);
            }
            return sum;
        };
        double expected = 0;
        for (std::size_t s = 0; s < 64; ++s) {
            expected += std::log1p(std::exp(logWeight(s) - logWeight(64)));
        }
        VERIFY_CLOSE(objectiveAt(*makeProblem(data, {{"l2", 0}}), w), expected, 1e-11);
    }

    void aUniformMediumGivesTheHankelFunction() {
        constexpr std::size_t side = 61;
        constexpr double spacing = 10;
        constexpr double wavenumber = 2 * std::numbers::pi * 8 / 2000;
        Helmholtz solver(side, spacing, 8, 2000);
        QVERIFY(solver.factorise(Vector(side * side, 2000)));
        Helmholtz::Fields source = Helmholtz::Fields::Zero(solver.nodes(), 1);
        source(solver.nodeOf(20, 30), 0) = 1;
        const Helmholtz::Fields field = solver.solve(source);
        for (std::size_t cell = 0; cell < side * side; ++cell) {
            const std::size_t row = cell / side;
            const double phase = wavenumber * spacing * std::hypot(real(row) - 20, real(cell % side) - 30);
            if (phase > 1) {
                const auto exact =
                    std::complex(-std::cyl_neumann(0.0, phase), std::cyl_bessel_j(0.0, phase)) / 4.0;
                VERIFY_BELOW(std::abs(field(solver.nodeOf(row, cell % side), 0) - exact),
                             0.04 * std::abs(exact));
            }
        }
    }

    void theTrueEarthFitsItsRecordings() {
        const auto data = loadDataset(fewShots, 1);
        const auto& survey = std::get<Survey>(data->structured->items);
        Vector w = survey.velocity;
        view(w) = (view(w).array() / view(survey.startVelocity).array()).log();
        const auto problem = makeProblem(data, {{"l2", 0}});
        VERIFY_BELOW(objectiveAt(*problem, w), 1e-20 * objectiveAt(*problem, Vector(w.size())));
        QCOMPARE(objectiveAt(*problem, Vector(w.size(), -1000)), infinity);
    }

    void lazyStepsGiveTheIteratesOfFullOnes() {
        const auto problem = structuredProblem(fewSentences, {{"l2", 0.3}});
        const SeenAsDense dense(*problem);
        std::vector<Settings> runs{{{"method", "saga"}, {"table", "gradient"}, {"batch", 3}},
                                   {{"method", "svrg"}, {"anchor", "random"}, {"inner", 5}},
                                   {{"method", "dynasaga"}, {"table", "gradient"}, {"start", 3}},
                                   {{"method", "saga"}, {"step", 1 / 0.3}},
                                   {{"method", "sag"}, {"step", 3.2}}};
        for (const double step : {0.001, 0.2, 3.2}) {
            runs.push_back({{"method", "sgd"}, {"average", true}, {"batch", 2}, {"step", step}});
        }
        for (const char* method : {"egr", "sag", "saga-init", "sgd", "growing-batch", "mixed-svrg"}) {
            runs.push_back({{"method", method}});
        }
        for (const Settings& run : runs) {
            const auto lazy = afterThreePasses(*problem, run);
            const auto full = afterThreePasses(dense, run);
            VERIFY_BELOW(relativeError(lazy->weights(0), full->weights(0)), 1e-9);
            if (const double variance = full->estimateError().variance; !std::isnan(variance)) {
                VERIFY_CLOSE(lazy->estimateError().variance, variance, 1e-8 * (1 + variance));
            }
        }
    }

    void everyMethodMakesProgressOrSaysWhyNot() {
        for (const Settings& data : {fewSentences, fewImages, fewShots}) {
            const auto problem = structuredProblem(data, {{"l2", 0.1}});
            for (const Method& method : methods()) {
                Vector w;
                const QString refusal =
                    refusalOf([&] { w = afterThreePasses(*problem, {{"method", method.name}})->weights(0); });
                if (refusal.isEmpty()) {
                    QVERIFY2(objectiveAt(*problem, w) < objectiveAt(*problem, problem->definition().start),
                             method.name.c_str());
                } else if (method.name == "point-saga" || method.needsHessian) {
                    VERIFY_CONTAINS(refusal, "linear model");
                } else {
                    QCOMPARE(method.name, "streaming-svrg");
                    VERIFY_CONTAINS(refusal, "start");
                }
            }
            VERIFY_CONTAINS(
                refusalOf([&] { planRun(*problem, {{"method", "small-step-sag"}, {"tolerance", 0.1}}, {}); }),
                "a known L");
        }
    }

    void theOptimumOfACrfIsCertifiedAndThatOfTheEarthIsNot() {
        for (const double l1 : {0.0, 0.05}) {
            const auto problem = structuredProblem(fewSentences, {{"l2", 0.5}, {"l1", l1}});
            const Optimum optimum = findOptimum(*problem);
            QVERIFY(optimum.certified());
            const auto descent = planRun(*problem, {{"method", "gd"}, {"step", "0.5/L_full"}}, {}).start({});
            while (descent->progress().iterations < 3000) {
                descent->advance({.iterations = 3000});
            }
            VERIFY_CLOSE(objectiveAt(*problem, descent->weights(0)), optimum.value, 1e-11);
        }
        QVERIFY(!findOptimum(*structuredProblem(fewShots)).certified());
    }

    void aFittedGridCrfDenoises() {
        const Results results =
            runExperiment(experimentFrom("[data]; generator='noisy-images'; rows=8; side=32; "
                                         "test_fraction=0.25; [budget]; passes=30; [[run]]; method='lbfgs'"));
        // Thresholding the noisy pixels alone gets 16% of them wrong.
        VERIFY_BELOW(firstRun(results).last.testError, 0.06);
        const Picture& clean = results.cases[0].pictures.at(0);
        const Picture& found = *firstRun(results).frames.back().picture;
        std::size_t wrong = 0;
        for (std::size_t s = 0; s < clean.shades.size(); ++s) {
            wrong += (clean.shades[s] > 127) != (found.shades.at(s) > 127) ? 1U : 0U;
        }
        VERIFY_BELOW(wrong, 0.08 * 32 * 32);
    }
};

CRESCENDO_SUITE(StructuredTest)

} // namespace crescendo::test

#include "structured_test.moc"

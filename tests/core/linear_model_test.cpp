#include "core/results/linear_model.h"
#include "core/store/archive.h"
#include "core/store/result_files.h"
#include "tests/core/experiments.h"
#include "tests/support/files.h"
#include "tests/support/suite.h"

namespace crescendo::test {

class LinearModelTest : public QObject {
    Q_OBJECT

private slots:
    void theModelAppliesToTheFilesOwnRows() {
        std::vector<std::array<double, 3>> rows;
        QByteArray text = "a,b,y\n";
        for (int i = 0; i < 30; ++i) {
            rows.push_back({1000.0 + i * 37 % 11, (i * 7 % 13) / 64.0, 90.5 + i % 4});
            text +=
                QString("%1,%2,%3\n").arg(rows.back()[0]).arg(rows.back()[1]).arg(rows.back()[2]).toUtf8();
        }
        const std::string path = writeFile("t.csv", text).toStdString();
        for (const std::string scale : {"none", "standardize", "max-abs", "unit-rows"}) {
            for (const std::string intercept : {"true", "false"}) {
                const Results run =
                    runExperiment(experimentFrom("[data]; path='" + path + "'; scale='" + scale +
                                                 "'; [problem]; l2=0; intercept=" + intercept +
                                                 "; [[run]]; method='lbfgs'"),
                                  {.keepsWeights = true});
                const Results results = readArchive(
                    writeFile("results", QByteArray::fromStdString(toArchive(run, "."))).toStdString());
                const LinearModel model =
                    linearModelOf(results.cases[0], firstRun(results).weights).value_or(LinearModel());
                double loss = 0;
                for (const auto& [a, b, y] : rows) {
                    const double score = (a * model.weights.at(0)[0] + b * model.weights[0][1]) /
                                         (model.onUnitRows ? std::hypot(a, b) : 1);
                    loss += std::pow(score + model.offsets[0] - y, 2) / 2 / 30;
                }
                VERIFY_CLOSE(loss / firstRun(results).last.objective, 1, 1e-9);
                VERIFY_CONTAINS(QString::fromStdString(modelCsv(results)),
                                QString::fromStdString("(offset)," + formatExact(model.offsets[0])));
            }
        }
    }
};

CRESCENDO_SUITE(LinearModelTest)

} // namespace crescendo::test

#include "linear_model_test.moc"

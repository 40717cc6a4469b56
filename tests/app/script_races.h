#pragma once

#include "tests/app/program.h"

#include <QJsonArray>

// What the tests of scripts have in common.
namespace crescendo::test::scripts {

inline const QByteArray rows =
    "[data]; generator='two-gaussians'; rows=200; features=4; test_fraction=0.25; [budget]; passes=6; "
    "checkpoints=6; [problem]; l2=0.05;";
inline constexpr const char* descent = "def method(problem, step, rng, times=1):\n"
                                       "    w = problem.start.copy()\n"
                                       "    while True:\n"
                                       "        w -= sum([step] * times) * problem.gradient(w)\n"
                                       "        yield w\n";
inline constexpr const char* logistic =
    "import numpy as np\n"
    "def loss(w, X, y):\n"
    "    margins = y * (X @ w)\n"
    "    return np.logaddexp(0, -margins).sum(), X.T @ (-y / (1 + np.exp(margins)))\n";

inline QByteArray ownRun(const QString& script) {
    return "[[run]]; method='python'; script='" + script.toUtf8() + "';";
}

struct Race {
    Outcome outcome;
    QJsonValue summary;
    QString folder;

    double objective(int run) const { return summary["runs"][run]["objective"].toDouble(); }
};

inline Race race(const QByteArray& text, const QStringList& options = {"--no-cache"}) {
    const QString out = scratchPath("out");
    const Outcome outcome =
        crescendo(QStringList{"run", writeExperimentFile(text), "--allow-scripts", "--out", out} + options);
    return {outcome, jsonOf(QFile::exists(out + "/summary.json") ? readFile(out + "/summary.json") : ""),
            out};
}

} // namespace crescendo::test::scripts

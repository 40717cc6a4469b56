#include "core/analysis/answer.h"
#include "core/data/loading/load.h"
#include "core/experiment/cases.h"
#include "core/experiment/experiment_file.h"
#include "core/problems/models/make_problem.h"
#include "core/problems/optimum/optimum.h"
#include "core/setup/named_methods.h"
#include "core/setup/set_up.h"
#include "core/setup/standard_race.h"
#include "core/support/random.h"
#include "tests/core/experiments.h"
#include "tests/support/files.h"
#include "tests/support/suite.h"

namespace crescendo::test {

class SetUpTest : public QObject {
    Q_OBJECT

    using Cell = std::function<std::string(int row)>;

    static Cell measurement(double scale = 1, double offset = 0) {
        static std::uint64_t columns = 0;
        return [=, random = Random(++columns, Stream::Probe)](int) mutable {
            return formatRounded(offset + scale * random.normal(), 7);
        };
    }

    static Cell classes(int count, const std::string& prefix = "") {
        return [=](int row) { return prefix + std::to_string(row * 7 / 3 % count); };
    }

    static std::string tableOf(const std::string& header, const std::vector<Cell>& columns, int rows = 120) {
        std::string text = header.empty() ? "" : header + "\n";
        for (int row = 0; row < rows; ++row) {
            std::vector<std::string> cells;
            std::ranges::transform(columns, std::back_inserter(cells),
                                   [&](const Cell& cell) { return cell(row); });
            text += joined(cells, ",") + "\n";
        }
        return writeFile("table.csv", QByteArray::fromStdString(text)).toStdString();
    }

    static SetUp setUpOf(const std::string& path) { return setUpComparison({}, {{{"path", path}}}); }

    static QString linesOf(const SetUp& setUp) {
        QString lines;
        for (const Choice& choice : setUp.choices) {
            lines += QString::fromStdString(choice.topic + ": " + choice.text + "\n");
        }
        return lines;
    }

    static QString warningsOf(const std::string& data, const std::string& problem = "") {
        const Results results = runExperiment(
            experimentFrom("[data];" + data + "; [problem];" + problem + "; [[run]]; method='lbfgs'"));
        QString all;
        for (const Caution& caution :
             answerOf(results.plan, results.cases[0], compareRuns(results.plan, results.cases[0])).cautions) {
            all += QString::fromStdString(caution.withRemedy()) + "\n";
        }
        return all;
    }

private slots:
    void theLabelIsChosenByNameThenContentThenPlace() {
        const auto label = [](const std::string& header, const std::vector<Cell>& columns) {
            return setUpOf(tableOf(header, columns)).experiment.data["label"].toPlainText();
        };
        const Cell blank = [](int) { return "0"; };
        const Cell rings = [](int row) { return std::to_string(3 + row * 5 % 23); };
        QCOMPARE(label("a,Target,b", {measurement(), measurement(), classes(2)}), "Target");
        QCOMPARE(
            label("survived,class,age,port", {classes(2), classes(3, "c"), measurement(), classes(3, "p")}),
            "survived");
        QCOMPARE(label("x,y,z,value", {measurement(), measurement(), measurement(), measurement()}), "value");
        QCOMPARE(label("ticket class,age,fare,late", {classes(3), measurement(), measurement(), classes(2)}),
                 "late");
        QCOMPARE(label("", {classes(3), measurement(), measurement(), measurement()}), "1");
        QCOMPARE(label("", {classes(10), measurement(), measurement(), measurement(), blank}), "1");
        QCOMPARE(label("", {classes(3, "s"), measurement(), measurement(), measurement(), rings}), "5");
        QCOMPARE(label("", {classes(2), classes(3), measurement(), measurement()}), "4");
        QCOMPARE(label("", {measurement(), measurement(), classes(2)}), "3");
    }

    void aPixelIsNeverTheLabel() {
        std::vector<Cell> columns{classes(10)};
        for (int pixel = 0; pixel < 60; ++pixel) {
            const int rarity = pixel < 30 ? 3 : 50;
            columns.emplace_back([=](int row) {
                return std::to_string((row + pixel) % rarity == 0 ? 1 + row * 37 % 255 : 0);
            });
        }
        const Settings data = setUpOf(tableOf("", columns)).experiment.data;
        QVERIFY(data["label"] == Value(1) && !data.contains("guessed"));
    }

    void noOrderOfTheColumnsChangesASureLabel() {
        using Column = std::pair<std::string, Cell>;
        for (const char* name : {"Target", "class", "species"}) {
            std::vector<Column> columns{{name, classes(3)},
                                        {"house value", measurement()},
                                        {"width", measurement()},
                                        {"x", measurement()}};
            std::ranges::sort(columns, {}, &Column::first);
            do {
                std::vector<std::string> names;
                std::vector<Cell> cells;
                std::ranges::transform(columns, std::back_inserter(names), &Column::first);
                std::ranges::transform(columns, std::back_inserter(cells), &Column::second);
                const Settings data = setUpOf(tableOf(joined(names, ","), cells, 30)).experiment.data;
                QCOMPARE(data["label"], Value(name));
                QVERIFY(guessesLeft(data["guessed"], "problem.loss").empty());
            } while (std::ranges::next_permutation(columns, {}, &Column::first).found);
        }
    }

    void aGuessIsSaidUntilTheUserDecides() {
        const std::string path = tableOf("year,Selling_Price,km,owner",
                                         {measurement(), measurement(), measurement(), classes(3, "o")});
        Experiment experiment = setUpComparison({}, {{{"path", path}}}, {}, {runNamed("lbfgs")}).experiment;
        const auto answer = [&] {
            const Results results = runExperiment(experiment);
            return answerOf(results.plan, results.cases[0], compareRuns(results.plan, results.cases[0]));
        };
        QVERIFY(answer().text.ends_with("This assumes that you want to predict \"Selling_Price\"."));
        QCOMPARE(answer().cautions.at(0).text,
                 "The label, \"Selling_Price\", is a guess; you may want to predict "
                 "\"owner\" or \"year\" instead.");
        QVERIFY(!withSetting(experiment, {"data", -1, "label"}, "km").data.contains("guessed"));
        applySettings(experiment, {"data.label=Selling_Price"});
        QVERIFY(!QString::fromStdString(answer().text).contains("assumes"));
    }

    void wholeNumbersMayBeClassesOrAQuantity() {
        const auto lossOf = [](const std::string& name, const Cell& label) {
            const std::string path = tableOf("a," + name, {measurement(), label});
            const Experiment experiment = setUpComparison({}, {{{"path", path}, {"label", name}}}).experiment;
            return experiment.problem["loss"].text() + (experiment.data.contains("guessed") ? "?" : "");
        };
        const Cell grades = [](int row) { return std::to_string(row % 7 + row % 11); };
        const Cell codes = [](int row) { return std::to_string(100 + row % 22 * 10); };
        QCOMPARE(lossOf("G3", grades), "squared?");
        QCOMPARE(lossOf("stars", classes(5)), "multinomial?");
        QCOMPARE(lossOf("shop", codes), "squared?");
        QCOMPARE(lossOf("shop code", codes), "multinomial");
        QCOMPARE(lossOf("target", classes(3)), "multinomial");
        QCOMPARE(lossOf("weight", measurement()), "squared");
    }

    void anotherLabelGetsItsOwnSetUp() {
        const SetUp first = setUpOf(tableOf(
            "a,b,kind,price", {measurement(), measurement(), classes(2, "k"), measurement(900, 5000)}));
        QVERIFY(first.experiment.data["scale"] == Value("none") &&
                !first.experiment.data.contains("stratify"));
        const Experiment next =
            setUpForNewLabel(first, withSetting(first.experiment, {"data", -1, "label"}, "kind")).experiment;
        QVERIFY(next.problem["loss"] == Value("logistic") && next.data["scale"] == Value("standardize"));
        QVERIFY(next.data["stratify"] == Value(true) && !next.data.contains("guessed"));
    }

    void oneRareClassDoesNotMakeARegression() {
        QByteArray rows = "41 1:1\n";
        for (int i = 0; i < 400; ++i) {
            rows += QString("%1 1:%2 2:1\n").arg(1 + i % 40).arg(i % 9).toUtf8();
        }
        const std::string path = writeFile("rows", rows).toStdString();
        for (int seed = 1; seed <= 12; ++seed) {
            // Whatever the hold-out takes, the rare class keeps its row, or this would be refused.
            QCOMPARE(
                setUpComparison({.general = {{"seed", seed}}}, {{{"path", path}}}).experiment.problem["loss"],
                Value("multinomial"));
        }
        VERIFY_CONTAINS(warningsOf("path='" + path + "'"), "--set problem.loss=multinomial");
        const Cell age = [](int row) { return std::to_string(row < 5 ? 70 + 4 * row : 18 + row % 30); };
        QCOMPARE(setUpOf(tableOf("a,b", {measurement(), age})).experiment.problem["loss"], Value("squared"));
    }

    void theHoldOutKeepsEachClassInProportion() {
        const Cell label = [](int row) { return row < 4 ? "rare" : "common" + std::to_string(row % 3 / 2); };
        const std::string path = tableOf("a,label", {measurement(), label}, 1504);
        const Settings data = setUpOf(path).experiment.data;
        std::set<std::vector<RowIndex>> splits;
        for (std::uint64_t seed = 0; seed < 20; ++seed) {
            const auto rows = loadDataset(data, seed);
            const auto heldOut = [&](double code) { return std::ranges::count(rows->test.labels, code); };
            QVERIFY(heldOut(0) == 200 && heldOut(1) == 100 && heldOut(2) == 1);
            splits.insert(rows->fileRows);
        }
        QCOMPARE(splits.size(), 20U);
        VERIFY_CONTAINS(warningsOf("path='" + path + "'; stratify=true; test_fraction=0.1"),
                        "The test rows lack 1 class, \"rare\"");
    }

    void aFileWithTestRowsOfItsOwnKeepsThem() {
        const Settings data = setUpOf(SAMPLES "/readers/dense.npz").experiment.data;
        QCOMPARE(loadDataset(data, 0)->test.size(), 2U);
        const auto split = loadDataset({{"path", data["path"]}, {"test_fraction", 0.25}}, 0);
        VERIFY_CONTAINS(QString::fromStdString(joined(split->warnings)), "Did not use the test rows in");
    }

    void aColumnThatGivesTheLabelAwayIsNamed() {
        const auto warningsOn = [](const Cell& column, const Cell& label, const std::string& more = "") {
            return warningsOf("path='" + tableOf("a,other,y", {measurement(), column, label}, 300) + "'" +
                                  more,
                              "intercept=true");
        };
        const auto wage = [](int row) { return 20 + row * 37 % 211 * 1.5; };
        const Cell wages = [=](int row) { return formatExact(wage(row)); };
        const Cell logarithm = [=](int row) { return formatRounded(std::log(wage(row)), 3); };
        const Cell sorted = [](int row) { return row < 100 ? "0" : "1"; };
        const Cell inWords = [](int row) { return (row < 100 ? "no" : "yes") + std::to_string(row % 15); };
        const Cell related = [](int row) { return std::to_string(row / 50 + row % 3); };
        VERIFY_CONTAINS(warningsOn(logarithm, wages), "\"other\" alone almost determines the label");
        VERIFY_CONTAINS(warningsOn(inWords, sorted, "; scale='standardize'"), "data.ignore=[\"other\"]");
        for (const QString& warnings :
             {warningsOn(inWords, sorted, "; categorical='other'"), warningsOn(classes(2), sorted),
              warningsOn(related, sorted), warningsOn(measurement(), wages)}) {
            QVERIFY2(!warnings.contains("determines"), qPrintable(warnings));
        }
    }

    void scalingHelpsAndKeepsSparseRowsSparse() {
        const auto scale = [](const std::string& path) {
            return setUpOf(path).experiment.data["scale"].toPlainText();
        };
        QCOMPARE(scale(tableOf("", {measurement(), measurement(), classes(2)})), "none");
        QCOMPARE(scale(tableOf("", {measurement(), measurement(1000), classes(2)})), "standardize");
        QCOMPARE(scale(tableOf("", {measurement(1, 480), measurement(1, 480), classes(2)})), "standardize");
        QCOMPARE(scale(tableOf("", {measurement(100), measurement(100), classes(2)})), "max-abs");
        QCOMPARE(scale(tableOf("", {measurement(1000), classes(15, "town"), classes(2)})), "max-abs");
    }

    void scalingDoesNotSpoilTheModel() {
        for (const bool hasHeavyTails : {true, false}) {
            // Otherwise the label is in the small difference of two large columns.
            Random random(5, Stream::Probe);
            QByteArray text = "a,b,label\n";
            for (int row = 0; row < 1500; ++row) {
                const double a = hasHeavyTails ? std::exp(4 * random.normal()) : 5000 * random.normal();
                const double b = hasHeavyTails ? std::exp(4 * random.normal()) : a + random.normal();
                text += QByteArray::fromStdString(formatExact(a) + "," + formatExact(b) +
                                                  (a > b ? ",1\n" : ",0\n"));
            }
            Experiment experiment = setUpOf(writeFile("rows.csv", text).toStdString()).experiment;
            const auto testError = [&] {
                const auto problem = makeProblem(loadDataset(experiment.data, 0), experiment.problem);
                const Vector weights = findOptimum(*problem).weights;
                return problem->measure({&weights, 1}, {.test = true}, {})[0].testError;
            };
            const double ours = testError();
            experiment.problem.remove("l2");
            const double withUsualPenalty = testError();
            experiment.data.set("scale", "none");
            VERIFY_BELOW(ours, testError() + 0.02);
            VERIFY_BELOW(ours + 0.1, withUsualPenalty);
        }
    }

    void datesWrittenAsNumbersAreNeitherLabelNorFeature() {
        const auto from = [](long first, long stride) -> Cell {
            return [=](int row) { return std::to_string(first + stride * (row * 11 % 28)); };
        };
        const std::string path = tableOf("a,visitors,bought,Order Date,time,when",
                                         {measurement(), from(44'000, 9), classes(2), from(44'000, 9),
                                          from(1'700'000'000, 977), from(2021'02'01, 1)});
        const Settings data = setUpOf(path).experiment.data;
        QCOMPARE(data["label"], Value("bought"));
        QCOMPARE(data["ignore"], Value(Value::List{"Order Date", "time", "when"}));
        const auto asInFile = loadDataset({{"path", path}, {"label", "bought"}, {"numeric", "time"}}, 0);
        VERIFY_CONTAINS(QString::fromStdString(joined(asInFile->warnings)),
                        "Kept 2 columns of what may be dates");
    }

    void aTableOfFreeTextIsRefusedWithTheCause() {
        const Cell message = [](int row) {
            return std::string(row % 2 == 0 ? "do " : "") + "come to room " + std::to_string(row);
        };
        const std::string path = tableOf("Category,Message", {classes(2, "kind"), message});
        VERIFY_CONTAINS(refusalOf([&] { setUpOf(path); }), "\"Message\" (free text or identifiers)");
        VERIFY_CONTAINS(refusalOf([&] { setUpOf(path); }), "word counts");
    }

    void identifiersAreLeftOutAndWhatIsGivenStays() {
        const Cell number = [](int row) { return std::to_string(1'000'000 + row * row * 31 + row * 7); };
        const std::string path =
            tableOf("ID_Number,a,b,y", {number, measurement(), measurement(50), classes(2)});
        QCOMPARE(setUpOf(path).experiment.data["ignore"], Value(Value::List{"ID_Number"}));
        const Experiment given =
            setUpComparison({.general = {{"repeats", 2}}, .problem = {{"intercept", false}}},
                            {{{"path", path}, {"label", "a"}, {"scale", "none"}}})
                .experiment;
        QVERIFY(given.data["label"] == Value("a") && given.data["scale"] == Value("none") &&
                given.general["repeats"] == Value(2));
        QCOMPARE(given.problem, (Settings{{"intercept", false}, {"loss", "squared"}}));
    }

    void theStandardRaceFitsTheMeanGrowsItsSampleAndShowsTestValues() {
        const SetUp setUp =
            setUpOf(tableOf("a,b,output", {measurement(), measurement(3000, 9000), measurement(2, 450)}));
        VERIFY_CONTAINS(linesOf(setUp), "Its paper starts from twice the condition number");
        const Results results = runExperiment(setUp.experiment, {.threads = 2});
        VERIFY_BELOW(results.cases[0].reference().objective, 3);
        const Vector sample = column(firstRun(results, 1), Quantity::Sample);
        QVERIFY(sample[1] < sample.back() / 4);
        QVERIFY(compareRuns(results.plan, results.cases[0]).standings[0].testLoss < 5);
        QCOMPARE(experimentFrom(formatExperiment(setUp.experiment, {})), setUp.experiment);
    }

    void severalFilesBecomeCasesWithTheirOwnChoices() {
        const std::string first = tableOf("", {classes(3), measurement(), measurement(), measurement(99)});
        const std::string second = tableOf("", {measurement(), measurement(), measurement()});
        const std::vector<CaseSpec> cases =
            casesOf(setUpComparison({}, {{{"path", first}}, {{"path", second}}}).experiment);
        QVERIFY(cases.at(0).data["scale"] == Value("standardize") &&
                cases.at(1).data["scale"] == Value("none"));
        QVERIFY(cases[0].problem["loss"] == Value("multinomial") &&
                cases[1].problem["loss"] == Value("squared"));
    }

    void aRunWarnsWhereTheSetUpWouldDiffer() {
        const std::string path =
            "path='" + tableOf("label,a,b", {classes(2), measurement(), measurement(1, 450)}) + "'";
        VERIFY_CONTAINS(warningsOf(path),
                        "The label is the last column, \"b\", but \"label\" looks more like one");
        VERIFY_CONTAINS(warningsOf(path + "; label='b'; scale='standardize'"),
                        "--set problem.intercept=true");
        QCOMPARE(warningsOf(path + "; label='b'; scale='standardize'", "intercept=true"), "");
    }

    void largerDataGetASmallerRace() {
        QVERIFY(raceSizeFor(1e5) == fullRace);
        QCOMPARE_LT(raceSizeFor(1e10).passes * raceSizeFor(1e10).repeats,
                    raceSizeFor(1e8).passes * raceSizeFor(1e8).repeats);
    }

    void namedMethodsJoinTheStandardOnesOrReplaceThem() {
        const std::string path =
            writeFile("rows.svm", QByteArray("1 1:1\n-1 2:1\n").repeated(20)).toStdString();
        const auto setUpWith = [&](const std::string& name) {
            return setUpComparison({}, {{{"path", path}}}, {}, {runNamed(name)});
        };
        const Experiment joined = setUpWith("mine.py").experiment;
        QCOMPARE(joined.runs.size(), 11U);
        QVERIFY(joined.general.contains("notes"));
        const Experiment alone = setUpWith("sag").experiment;
        QVERIFY((alone.runs == std::vector<Settings>{{{"method", "sag"}, {"step", "tune"}}}));
        QVERIFY(!alone.general.contains("notes"));
        QVERIFY(setUpWith("dynasaga").experiment.general.contains("notes"));
        QVERIFY(runNamed("{method='sgd', batch=8}")["step"] == Value("tune"));
        QVERIFY(runNamed("{method='sgd', step='auto'}")["step"] == Value("auto"));
        QVERIFY(!runNamed("small-step-sag").contains("step") && !runNamed("lbfgs").contains("step"));
    }
};

CRESCENDO_SUITE(SetUpTest)

} // namespace crescendo::test

#include "set_up_test.moc"

#include <set>

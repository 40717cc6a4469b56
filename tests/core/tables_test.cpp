// Delimited text and ARFF, as people really write them.
#include "core/support/random.h"
#include "core/support/text.h"
#include "tests/core/loading.h"
#include "tests/support/suite.h"

#include <QStringEncoder>
#include <rapidcheck.h>

namespace crescendo::test {
namespace {

const QByteArray tidyTable = "x,y,label\n1.5,2,yes\n3,0.25,no\n-1,4000.5,yes\n";
const Rows tidyRows{{1.5, 2}, {3, 0.25}, {-1, 4000.5}};

QByteArray encoded(const QString& text, QStringConverter::Encoding encoding, bool marked) {
    return QStringEncoder(encoding,
                          marked ? QStringConverter::Flag::WriteBom : QStringConverter::Flag::Default)(text);
}

} // namespace

class TablesTest : public QObject {
    Q_OBJECT

private slots:
    void ordinaryFormsReadAsTheTidyOne_data() {
        QTest::addColumn<QByteArray>("text");
        const auto with = [](const char* from, const char* to) {
            return QByteArray(tidyTable).replace(from, to);
        };
        const QByteArray body = tidyTable.mid(10);
        QTest::newRow("no header") << body;
        QTest::newRow("tabs") << with(",", "\t");
        QTest::newRow("bars") << with(",", " | ");
        QTest::newRow("aligned") << with(",", "    ");
        QTest::newRow("decimal comma") << with(",", ";").replace(".", ",");
        QTest::newRow("decimal comma, spaces, no header")
            << QByteArray(body).replace(",", " ").replace(".", ",");
        QTest::newRow("thousands points") << with(",", ";").replace(".", ",").replace("4000", "4.000");
        QTest::newRow("thousands commas") << with("4000.5", "\"4,000.5\"");
        QTest::newRow("thousands spaces") << with("4000", "4\u00A0000");
        QTest::newRow("minus signs") << with("-1", "−1");
        QTest::newRow("brackets") << with("-1", "(1)");
        QTest::newRow("units") << QByteArray("x,y,label\n$1.5,2 kg,yes\n$3,0.25 kg,no\n-$1,4000.5 kg,yes\n");
        QTest::newRow("quotes") << ("\"" + with(",", "\", \"").replace("\n", "\"\n\"")).chopped(1);
        QTest::newRow("line break in a name") << with("x,", "\"x\n(\"\"m\"\")\",");
        QTest::newRow("old line ends") << with("\n", "\r");
        QTest::newRow("utf-16") << encoded(with(",", "\t").replace("\n", "\r\n"), QStringConverter::Utf16LE,
                                           true);
        QTest::newRow("utf-16, unmarked") << encoded(tidyTable, QStringConverter::Utf16BE, false);
        QTest::newRow("utf-32") << encoded(tidyTable, QStringConverter::Utf32LE, true);
        QTest::newRow("cp1252") << with("x,", "gr\xF6\xDF"
                                              "e,");
        QTest::newRow("sep line") << "sep=;\r\n" + with(",", ";");
        QTest::newRow("title") << "Results of May,,\nExported,2024-05-01\n\n" + tidyTable +
                                      ",,\n\nSource: a survey\n";
        QTest::newRow("units row") << "x,y,label\nm,kg,\n" + body;
        QTest::newRow("totals") << tidyTable + "Total,4002.75,2\n";
        QTest::newRow("trailing separator") << with("\n", ",\n");
        QTest::newRow("numpy header") << "# x y label\n" + QByteArray(body).replace(",", " ");
        QTest::newRow("numbered header") << "0,1,2\n" + body;
        QTest::newRow("joined files") << with("3,", "x,y,label\n3,");
        QTest::newRow("pandas index")
            << QByteArray(",x,y,label\n0,1.5,2,yes\n1,3,0.25,no\n2,-1,4000.5,yes\n");
        QTest::newRow("row names of R") << QByteArray(
            "\"x\" \"y\" \"label\"\n\"1\" 1.5 2 \"yes\"\n\"2\" 3 0.25 \"no\"\n\"3\" -1 4000.5 \"yes\"\n");
        QTest::newRow("identifier and date") << QByteArray(
            "id,x,when,y,label\n71,1.5,31.01.2024,2,yes\n9,3,1.2.2024,0.25,no\n40,-1,2.2.2024,4000.5,yes\n");
        QTest::newRow("unlabelled row") << tidyTable + "7,7,\n8,8,NA\n";
        QTest::newRow("label in another case") << with("4000.5,yes", "4000.5,Yes.");
        QTest::newRow("arff") << "% c\n@RELATION r\n@attribute 'x x' real\n@attribute y numeric\n@attribute "
                                 "label {yes, 'no'}\n@data\n" +
                                     body;
        QTest::newRow("sparse arff") << QByteArray(
            "@relation r\n@attribute x real\n@attribute y real\n@attribute c {yes,no}\n@data\n{0 1.5, 1 "
            "2}\n{0 3,1 0.25,2 no}\n-1,4000.5,yes\n");
    }

    void ordinaryFormsReadAsTheTidyOne() {
        QFETCH(const QByteArray, text);
        const auto data = load(text);
        QCOMPARE(rowsOf(data->train.matrix), tidyRows);
        QCOMPARE(data->train.labels, (Vector{1, 0, 1}));
    }

    void whatIsWrittenInAnyStyleIsRead() {
        QVERIFY(rc::check([] {
            const QString separator = *rc::gen::element(",", ";", "\t", "|", " ");
            const QLocale locale(*rc::gen::element("en_US", "de_DE", "fr_FR", "de_CH", "en_IN"));
            const QString lineEnd = *rc::gen::element("\n", "\r\n", "\r");
            const int columns = *rc::gen::inRange(1, 6);
            Random random(*rc::gen::arbitrary<std::uint32_t>(), Stream::Rows);
            QString text = *rc::gen::arbitrary<bool>()
                               ? (QString("größe") + separator).repeated(columns) + "kind" + lineEnd
                               : QString();
            Rows rows(*rc::gen::element(4U, 30U, 12'000U));
            for (Vector& row : rows) {
                for (int c = 0; c < columns; ++c) {
                    row.push_back(std::round(random.normal() * std::pow(10, 2 + c)) / 4);
                    const QString cell = locale.toString(row.back(), 'f', 2);
                    text += (cell.contains(separator) ? '"' + cell + '"' : cell) + separator;
                }
                text += QString::number(random.below(2)) + lineEnd;
            }
            const bool wide = *rc::gen::arbitrary<bool>();
            RC_ASSERT(
                rowsOf(load(encoded(text, wide ? QStringConverter::Utf16LE : QStringConverter::Utf8, wide))
                           ->train.matrix) == rows);
        }));
    }

    void textBecomesOneFeatureForEachValue() {
        const auto data =
            load("c,x,label\n\"red, dark\",1,1\nblue,5,0\n?,3,1\nblue,0,0\n",
                 {{"test_path", writeFile("test", "label,x,c\n1,2,green\n0,4,blue\n").toStdString()}});
        QCOMPARE(data->featureNames, (std::vector<std::string>{"c=blue", "c=red, dark", "c=(missing)", "x"}));
        QCOMPARE(rowsOf(data->train.matrix), (Rows{{0, 1, 0, 1}, {1, 0, 0, 5}, {0, 0, 1, 3}, {1, 0, 0, 0}}));
        QCOMPARE(rowsOf(data->test.matrix), (Rows{{0, 0, 0, 2}, {1, 0, 0, 4}}));
        VERIFY_CONTAINS(warningsOf(*data), "1 missing cell");
        VERIFY_CONTAINS(warningsOf(*data), "Ignored 1 test cell");
        const auto doors = load(tableOf("doors,label\n", 40, [](int i) {
            return QStringList{"0", "4", "5more"}[i % 3] + (i % 2 == 0 ? ",a" : ",b");
        }));
        QCOMPARE(rowsOf(doors->train.matrix)[0], (Vector{1, 0, 0}));
        QCOMPARE(load("a,b,c\nx,p,yes\ny,p,no\nx,q,no\n")->train.size(), 3U);
        QCOMPARE(load("x,p,yes\ny,p,no\nx,q,no\n")->train.size(), 3U);
    }

    void aMissingNumberTakesTheMeanOfTheTrainingRowsAlone() {
        const auto data = load(
            tableOf("x,y,label\n", 40,
                    [](int i) {
                        return QString("%1,1,%2").arg(i % 4 == 0 ? "NA" : QString::number(i * i)).arg(i % 2);
                    }),
            {{"test_fraction", 0.5}});
        double sum = 0;
        double count = 0;
        for (const RowIndex i : data->fileRows) {
            sum += i % 4 == 0 ? 0 : i * i;
            count += i % 4 == 0 ? 0 : 1;
        }
        const auto isMean = [&](const Vector& row) { return row[0] == sum / count; };
        QCOMPARE(std::ranges::count_if(rowsOf(data->train.matrix), isMean) +
                     std::ranges::count_if(rowsOf(data->test.matrix), isMean),
                 10);
        VERIFY_CONTAINS(warningsOf(*data), "Filled 10 missing numbers");
        QCOMPARE(
            rowsOf(load("x,label\n-999,1\n2,0\n4,1\n", {{"missing", Value::List{-999}}})->train.matrix)[0][0],
            3.0);
    }

    void nothingExplodesIntoFeatures() {
        const auto line = [](int i) {
            return QString("%1,2024-%2-%3 10:00,user %4,%5,%6")
                .arg(i + 1)
                .arg(1 + i % 12)
                .arg(1 + i % 28)
                .arg(i)
                .arg(i * 0.37)
                .arg(i % 2);
        };
        const QByteArray text = tableOf("", 30'000, line);
        const auto data = load(text);
        QCOMPARE(data->featureNames, std::vector<std::string>{"column 4"});
        for (const char* words :
             {"dates or times: column 2", "row numbers or identifiers", "over 1,000 different words"}) {
            VERIFY_CONTAINS(warningsOf(*data), words);
        }
        VERIFY_CONTAINS(refusalOf([&] { load(text + "30001,2024-1-1,u,about 5,1\n"); }),
                        "line 30001: \"about 5\" in column 4 is not a finite number");
        QCOMPARE(load(text, {{"numeric", Value::List{1}}})->features(), 2U);
    }

    void ambiguityNamesTheSettingThatDecides() {
        const QByteArray either = "x;label\n1.234;0\n12.500;1\n";
        VERIFY_CONTAINS(refusalOf([&] { load(either); }),
                        "line 2: \"1.234\" could have decimals or thousands; set decimal");
        QCOMPARE(rowsOf(load(either, {{"decimal", "comma"}})->train.matrix)[0][0], 1234.0);
        QCOMPARE(rowsOf(load(either, {{"decimal", "point"}})->train.matrix)[0][0], 1.234);
        QCOMPARE(load("x,label\n1,\xE4\xE0\n2,\xED\xE5\xF2\n", {{"encoding", "cp1251"}})->classes[0].name,
                 "да");
        QCOMPARE(load("5,7\n1,0\n2,1\n", {{"header", "yes"}})->featureNames[0], "5");
    }

    void badTablesNameThePlace() {
        const QByteArray numbers = QByteArray("1.5,2,1\n3,4,0\n").repeated(100'000);
        const std::vector<std::pair<QByteArray, QString>> cases{
            {tidyTable + "1,2,3,4,no\n1,2,no\n", "line 5: the row has 5 cells"},
            {tidyTable + "1,no\n", "line 5: the row has 2 cells"},
            {tidyTable + "oops\n1,2,no\n", "line 5: the row has 1 cell"},
            {tidyTable + "\"1,2,no\n3,4,no\n", "line 5: a quote opens here"},
            {tidyTable + "1,inf,no\n", "line 5: \"inf\""},
            {numbers + "1,2\n" + numbers, "line 200001: the row has 2 cells"},
            {numbers + "1,\"2,5\",1\n", "set decimal"},
            {"x,y\n", "no rows"},
            {"1\n2\n3\n", "only one column"},
            {"x,when\n1,2024-01-02\n2,2024-01-03\n", "set label"},
            {"<!DOCTYPE html><html>", "a web page"},
            {"@relation r\n@attribute x nominal\n", "line 2: a nominal attribute lists its values"},
            {"@relation r\n@attribute x real\n@attribute c {a,b}\n@data\n1,z\n",
             "line 5: \"z\" is not a declared value"},
            {"@relation r\n@attribute x real\n@attribute c {a,b}\n@data\n1,a,{2}\n", "weight"}};
        for (const auto& [text, message] : cases) {
            VERIFY_CONTAINS(refusalOf([&rows = text] { load(rows); }), message);
        }
        VERIFY_CONTAINS(refusalOf([] { load(tidyTable, {{"label", "lable"}}); }),
                        "the nearest name is \"label\"");
    }

    void columnsClassesAndRowsCanBeChosen() {
        const QByteArray sorted = tableOf("digit,a,b,c\n", 1000,
                                          [](int i) { return QString("%1,%2,2,3").arg(i / 100).arg(2 * i); });
        const auto data = load(sorted, {{"label", "digit"},
                                        {"columns", Value::List{"2-4"}},
                                        {"ignore", Value::List{"b"}},
                                        {"classes", Value::List{0, 1, 8, 9}},
                                        {"positive", Value::List{8, 9}},
                                        {"row_limit", 100}});
        QCOMPARE(data->featureNames, (std::vector<std::string>{"a", "c"}));
        QCOMPARE(data->train.size(), 100U);
        VERIFY_CLOSE(real(data->classes[1].count), 50, 15);
        for (std::size_t i = 0; i < 100; ++i) {
            QVERIFY(data->train.matrix.at(i, 0) == 2 * data->fileRows[i] &&
                    data->train.labels[i] == (data->fileRows[i] >= 800 ? 1 : -1));
        }
        VERIFY_CONTAINS(refusalOf([&] { load(sorted, {{"label", 1}, {"positive", Value::List{10}}}); }),
                        "no row that is used has the label \"10\"");
        QCOMPARE(rowsOf(load("1 1:1 2:2 3:3\n0 3:4\n", {{"ignore", Value::List{2}}})->train.matrix),
                 (Rows{{1, 3}, {0, 4}}));
    }

    void limitsAreRefusedBeforeMemoryRunsOut() {
        qputenv("CRESCENDO_MEMORY_MB", "20");
        const auto restore = qScopeGuard([] { qunsetenv("CRESCENDO_MEMORY_MB"); });
        VERIFY_CONTAINS(refusalOf([] { load(QByteArray("1,2,3,4,5,6,7,8,1\n").repeated(600'000)); }),
                        "too large");
        VERIFY_CONTAINS(refusalOf([] { load(QByteArray("1 1:1 2:1 3:1 4:1\n").repeated(600'000)); }),
                        "too large");
        VERIFY_CONTAINS(refusalOf([] { loadDataset({{"generator", "two-gaussians"}, {"rows", 1e9}}, 0); }),
                        "would take 408 GB");
    }
};

CRESCENDO_SUITE(TablesTest)

} // namespace crescendo::test

#include "tables_test.moc"

// Cells and rows of tables that are easily taken for something else.
#include "tests/core/loading.h"
#include "tests/support/suite.h"

namespace crescendo::test {

class TableCellsTest : public QObject {
    Q_OBJECT

    static Vector firstColumn(const Dataset& data) {
        Vector column;
        for (const Vector& row : rowsOf(data.train.matrix)) {
            column.push_back(row[0]);
        }
        return column;
    }

private slots:
    void warningsQuoteTheLineAndTheValue() {
        const QString warnings =
            warningsOf(*load("Report,,,\nx,c,when,y\n1,red,2024-01-02,a\nNA,Red,2024-01-03,b\n"
                             "2,red,2024-01-04,?\n3,,2024-01-05,a\n4,red,2024-01-06,b\nThe end\n"));
        for (const char* part : {R"("Report" on line 1)", R"(when ("2024-01-02" on line 3))",
                                 R"("NA" on line 4)", R"(c ("Red" on line 4))", R"("?" on line 5)",
                                 "an empty cell on line 6", R"("The end" on line 8)"}) {
            VERIFY_CONTAINS(warnings, part);
        }
    }

    void aMissingNumberIsFoundInEverySpelling() {
        const auto data = load("x;y\n-999,0;1\n2,5;0\n-9,99E2;1\n3,5;1\n7;-999,00\n", {{"missing", -999}});
        QCOMPARE(firstColumn(*data), (Vector{3, 2.5, 3, 3.5}));
        QCOMPARE(load("c,y\n9.0,1\n1,0\n", {{"missing", 9}, {"categorical", "c"}})->featureNames.back(),
                 "c=(missing)");
    }

    void accountantsNegativesAreNumbers() {
        for (const char* cells : {"($1,720.50)|$378.00|$ -", "$(1,720.50)|$ 378.00|$0", "-$1720.5|+$378|$0",
                                  "$-1720.5|$378|$0", "(1.720,50 €)|378 €|0 €", "1.720,50- €|378\u00A0€|0 €",
                                  "(1720.5%)|378%|0%", "−£1720.5|£378|£0", "(1720.5) kg|378kg|0 kg"}) {
            const auto data = load("x\ty\n" + QByteArray(cells).replace("|", "\t1\n") + "\t0\n");
            QCOMPARE(firstColumn(*data), (Vector{-1720.5, 378, 0}));
        }
    }

    void anExponentSettlesTheDecimalSign() {
        QCOMPARE(firstColumn(*load("x;y\n1,500E+03;1\n-2,250e-01;0\n")), (Vector{1500, -0.225}));
        QCOMPARE(firstColumn(*load("x;y\n1.500E+03;1\n-2.250e-01;0\n")), (Vector{1500, -0.225}));
    }

    void naAmongCodesIsAClass() {
        const QByteArray continents = "x,y\n1,EU\n2,NA\n3,AS\n4,NA\n5,\n";
        QCOMPARE(load(continents)->train.labels, (Vector{1, 2, 0, 2}));
        VERIFY_CONTAINS(warningsOf(*load(continents)), R"(Took "NA" on line 3 as a class)");
        QCOMPARE(load(continents, {{"missing", "NA"}})->train.size(), 2U);
        QCOMPARE(load(continents + QByteArray("6,EU\n").repeated(9) + "7,eu\n")->train.size(), 14U);
        const QByteArray answers = "x,y\n1,yes\n2,NA\n3,no\n";
        VERIFY_CONTAINS(warningsOf(*load(answers)), R"("NA" on line 3; if that is a class)");
        QCOMPARE(load(answers, {{"categorical", "y"}})->classes.size(), 3U);
    }

    void onlyRealTotalsAreLeftOut() {
        const auto amounts = [](const QByteArray& rows) {
            return firstColumn(*load("name,x,y\n" + rows, {{"ignore", "name"}}));
        };
        QCOMPARE(amounts("AB,1,1\nSUM,2,0\nCD,4,1\n"), (Vector{1, 2, 4}));
        QCOMPARE(amounts("AB,1,1\nCD,4,1\nSUM,2,0\n"), (Vector{1, 4, 2}));
        QCOMPARE(amounts("Shell,1,1\nTotal,2,0\nEni,4,1\n"), (Vector{1, 2, 4}));
        QCOMPARE(amounts("AB,1,1\nCD,4,1\nSUM,5,2\n"), (Vector{1, 4}));
        QCOMPARE(amounts("Ohio,1,1\nUtah,4,0\nTotal,2.5,0.5\n"), (Vector{1, 4}));
        QCOMPARE(amounts("Total,5,1\nOhio,1,1\nUtah,4,0\n"), (Vector{1, 4}));
        QCOMPARE(amounts("AB,1,1\nSUM,2,0\nCD,4,1\nTotal,7,2\n"), (Vector{1, 2, 4}));
        QCOMPARE(amounts("AB,1,1\nSubtotal,1,1\nCD,4,0\nSubtotal,4,0\n"), (Vector{1, 4}));
        QCOMPARE(amounts("Men,1,1\nTotal,3,1\nMen,4,0\nTotal,9,0\n"), (Vector{1, 3, 4, 9}));
        VERIFY_CONTAINS(warningsOf(*load("name,x,y\nAB,1,1\nSUM,2,0\nCD,4,1\n")),
                        R"(Kept the row with "SUM" on line 3)");
    }

    void aHeaderMayBeMostlyNumbers() {
        const auto spectra = [](const QByteArray& header, const QStringList& labels) {
            return load(tableOf(header, 12, [&](int i) {
                return QString("0.%1,-0.%2,1.%1,%3").arg(i).arg(i + 1).arg(labels[i % 2]);
            }));
        };
        for (const auto& data :
             {spectra("400,410,420,protein\n", {"1.5", "2.5"}), spectra("400,410,420,kind\n", {"a", "b"}),
              spectra("400,410,420,430\n", {"1.5", "2.5"})}) {
            QCOMPARE(data->featureNames, (std::vector<std::string>{"400", "410", "420"}));
            QCOMPARE(data->train.size(), 12U);
            VERIFY_CONTAINS(warningsOf(*data), "Took line 1 as the header");
        }
        QCOMPARE(spectra("0.1,0.2,1.3,a\n", {"a", "b"})->train.size(), 13U);
        QCOMPARE(spectra("0.1,0.2,1.3,NA\n", {"1.5", "2.5"})->featureNames[0], "column 1");
    }

    void strayQuotesDoNotSwallowRowsUnannounced() {
        VERIFY_CONTAINS(
            refusalOf([] { load("x,c,y\n1,red,1\n2,\"green,0\n3,red,1\n4,blue\",0\n5,red,1\n"); }),
            "the quote before \"green,0\" on line 3 is closed only on line 5");
        VERIFY_CONTAINS(warningsOf(*load("x,c,y\n1,red,1\n2,\"green,0\n4,blue\",0\n5,red,1\n")),
                        "closed only on line 4");
        const auto prose = load("x,c,y\n1,red,1\n2,\"Dear Sir,\n\nthank you\",0\n5,red,1\n");
        QVERIFY(prose->train.size() == 3 && prose->warnings.empty());
    }

    void shortCodesThatDifferInCaseAreKeptApartWithAWarning() {
        const auto data = load("x,y\n1,AA\n2,Aa\n3,AA\n");
        QCOMPARE(data->train.labels, (Vector{0, 1, 0}));
        VERIFY_CONTAINS(warningsOf(*data), "y (\"Aa\" on line 3)");
    }
};

CRESCENDO_SUITE(TableCellsTest)

} // namespace crescendo::test

#include "table_cells_test.moc"

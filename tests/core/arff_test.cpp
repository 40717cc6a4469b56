// ARFF files, as Weka's own reader takes them.
#include "tests/core/loading.h"
#include "tests/support/suite.h"

namespace crescendo::test {

class ArffTest : public QObject {
    Q_OBJECT

    static auto arff(const QByteArray& second, const QByteArray& label, const QByteArray& rows,
                     Settings settings = {}) {
        return load("@relation r\n@attribute x numeric\n@attribute s " + second + "\n@attribute c " + label +
                        "\n@data\n" + rows,
                    std::move(settings));
    }

    using Names = std::vector<std::string>;

private slots:
    void classesThatAreNumbersKeepTheirOrder() {
        QCOMPARE(arff("real", "{-1,+1}", "1,2,+1\n3,4,-1\n")->train.labels, (Vector{1, 0}));
        QCOMPARE(arff("real", "{10,9}", "1,2,10\n3,4,9\n")->train.labels, (Vector{1, 0}));
        QCOMPARE(arff("real", "{-1,+1}", "1,2,+1\n3,4,-1\n", {{"positive", 1}})->train.labels,
                 (Vector{1, -1}));
    }

    void blanksPartValuesWhereCommasDoNot() {
        for (const char* rows :
             {"1 2 p\n3\t4 q % note\n", "1, 2 p\n3 4,'q'\n", "{0 1 1 2}\n{0 3 1 4 2 q}\n"}) {
            const auto data = arff("real", "{p q}", rows);
            QCOMPARE(rowsOf(data->train.matrix), (Rows{{1, 2}, {3, 4}}));
            QCOMPARE(data->train.labels, (Vector{0, 1}));
        }
        QCOMPARE(arff("real", "{red wine, beer}", "1,2,red wine\n3,4,beer\n")->classes[1].name, "red wine");
        VERIFY_CONTAINS(refusalOf([] { arff("real", "{p,q}", "1 2 3 p\n"); }),
                        "line 6: the row has 4 values");
    }

    void escapesAreUndone() {
        const auto data = arff("string", "{p,q}", "1,'a\\tb',p\n2,'atb',q\n3,\"\\'\\\\\\%\\101\\u00e9\",p\n");
        QCOMPARE(data->featureNames, (Names{"x", "s='\\%Aé", "s=a\tb", "s=atb"}));
    }

    void aStringOfDigitsIsText() {
        const QByteArray rows = "1,'007',p\n2,7,q\n";
        QCOMPARE(arff("string", "{p,q}", rows)->featureNames, (Names{"x", "s=007", "s=7"}));
        QCOMPARE(rowsOf(arff("string", "{p,q}", rows, {{"numeric", "s"}})->train.matrix),
                 (Rows{{1, 7}, {2, 7}}));
    }

    void aQuestionMarkInQuotesIsAValue() {
        const auto data = arff("{'?',a}", "{'?',q}", "1,'?','?'\n2,?,q\n3,a,q\n4,a,?\n");
        QCOMPARE(data->featureNames, (Names{"x", "s=?", "s=a", "s=(missing)"}));
        QCOMPARE(data->train.labels, (Vector{0, 1, 1}));
    }
};

CRESCENDO_SUITE(ArffTest)

} // namespace crescendo::test

#include "arff_test.moc"

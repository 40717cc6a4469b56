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
};

CRESCENDO_SUITE(ArffTest)

} // namespace crescendo::test

#include "arff_test.moc"

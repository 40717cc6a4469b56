// What a load tells of a table's columns, and which of them are identifiers.
#include "tests/core/loading.h"
#include "tests/support/suite.h"

namespace crescendo::test {

class ColumnProfileTest : public QObject {
    Q_OBJECT

    using Content = ColumnProfile::Content;
    using Role = ColumnProfile::Role;

    /// 40 rows whose first column is made by `cell`.
    static QByteArray ledBy(const QByteArray& name, const std::function<QString(int)>& cell) {
        return tableOf(name.isEmpty() ? "" : name + ",x,y\n", 40,
                       [&](int i) { return cell(i) + QString(",%1.5,%2").arg(i % 7).arg(i % 2); });
    }

    static QString longNumber(int i) { return QString::number(1'000'003 + 7919 * (i * 17 % 40)); }

private slots:
    void everyColumnIsProfiled() {
        const auto data = load("kind,n,x,note,when\na,0,0.5,p,2024-01-02\na,300,-,q,2024-01-03\n"
                               "b,0,0.5,,2024-01-04\na,0,2,q,2024-01-05\n",
                               {{"label", "kind"}, {"ignore", "note"}});
        QCOMPARE(data->report.labelTitle(), "kind");
        QCOMPARE(data->report.labelPosition, 1U);
        using Facts = std::tuple<Content, Role, std::size_t, std::size_t, std::size_t, std::size_t>;
        std::vector<Facts> facts;
        for (const ColumnProfile& c : data->report.profile) {
            facts.emplace_back(c.content, c.role, c.distinct, c.rarestCount, c.commonestCount, c.missing);
        }
        QVERIFY((facts == std::vector<Facts>{{Content::Text, Role::Label, 2, 1, 3, 0},
                                             {Content::WholeNumbers, Role::Feature, 2, 1, 3, 0},
                                             {Content::Numbers, Role::Feature, 2, 1, 2, 1},
                                             {Content::Text, Role::LeftOut, 2, 1, 2, 1},
                                             {Content::Dates, Role::LeftOut, 4, 1, 1, 0}}));
    }

    void distinctValuesAreCapped() {
        const auto data = load(tableOf("", 5000, [](int i) { return QString("%1.5,%2").arg(i).arg(i % 2); }));
        QCOMPARE(data->report.profile[0].distinct, ColumnProfile::mostDistinct + 1);
        QCOMPARE(data->report.labelTitle(), "column 2");
    }

    void aTableIsProfiledThoughItsLastColumnIsNoLabel() {
        const Settings settings{
            {"path",
             writeFile("rows", QByteArray("0,78,0\n1,239,0\n").repeated(5) + "2,5,\n").toStdString()}};
        VERIFY_CONTAINS(refusalOf([&] { loadDataset(settings, 0); }), "data.label, or --label");
        const std::vector<ColumnProfile> profile = profileTable(settings);
        QCOMPARE(profile.size(), 3U);
        QVERIFY(profile[0].distinct == 3 && profile[2].distinct == 1 && profile[2].missing == 1);
        QVERIFY(profileTable({{"path", writeFile("rows", "1 1:1\n").toStdString()}}).empty());
    }

    void likelyIdentifiersAreKeptWithAWarning() {
        const auto shuffled = [](int i) { return QString::number(101 + i * 17 % 40); };
        for (const QByteArray& text :
             {ledBy("ID_Number", longNumber), ledBy("Sample code number", longNumber), ledBy("", longNumber),
              ledBy("patient", shuffled)}) {
            const auto data = load(text);
            QVERIFY(data->report.profile[0].looksLikeIdentifier);
            QCOMPARE(data->features(), 2U);
            VERIFY_CONTAINS(warningsOf(*data), "ignore leaves one out");
            QVERIFY(load(text, {{"numeric", 1}})->warnings.empty());
        }
    }

    void measurementsAreNoIdentifiers() {
        for (const QByteArray& text : {ledBy("population", longNumber), ledBy("number of cells", longNumber),
                                       ledBy("year", [](int i) { return QString::number(1980 + i); }),
                                       ledBy("", [](int i) { return longNumber(i) + "00"; })}) {
            QVERIFY(load(text)->warnings.empty());
        }
    }

    void mixedIdentifiersAreLeftOut() {
        const auto data =
            load(ledBy("ticket", [](int i) { return (i % 4 == 0 ? "PC " : "") + longNumber(i); }));
        QCOMPARE(data->featureNames, std::vector<std::string>{"x"});
        QVERIFY(data->report.profile[0].looksLikeIdentifier);
        VERIFY_CONTAINS(
            refusalOf(
                [] { load(ledBy("mass", [](int i) { return longNumber(i) + (i % 4 == 0 ? " g" : ""); })); }),
            "is not a finite number");
    }

    void missingCellsCountAfterTooManyNumbers() {
        QByteArray text = "x,label\n";
        for (int row = 0; row < 3000; ++row) {
            text += (row == 2900 ? "" : QByteArray::number(row + 0.5)) + (row % 2 == 0 ? ",a\n" : ",b\n");
        }
        const ColumnProfile profile =
            profileTable({{"path", writeFile("many.csv", text).toStdString()}}, {}).at(0);
        QCOMPARE(profile.missing, 1U);
        QCOMPARE(profile.present, 2999U);
        QCOMPARE(profile.distinct, ColumnProfile::mostDistinct + 1);
    }
};

CRESCENDO_SUITE(ColumnProfileTest)

} // namespace crescendo::test

#include "column_profile_test.moc"

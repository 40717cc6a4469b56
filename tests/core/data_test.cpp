// LIBSVM files, compression, splitting, scaling and the generators.
#include "core/data/generators/generators.h"
#include "tests/core/loading.h"
#include "tests/support/suite.h"

#include <rapidcheck.h>

namespace crescendo::test {
namespace {

const QByteArray clean = "+1 1:1.5 2:2\n-1 1:3 2:0.25\n+1 1:-1 2:4\n";
const Rows cleanRows{{1.5, 2}, {3, 0.25}, {-1, 4}};

double meanOf(const Rows& rows, const std::function<double(const Vector&)>& term) {
    double sum = 0;
    for (const Vector& row : rows) {
        sum += term(row);
    }
    return sum / real(rows.size());
}

} // namespace

class DataTest : public QObject {
    Q_OBJECT

private slots:
    void libsvmSpellingsReadAlike() {
        for (const QByteArray& text :
             {clean, clean.trimmed(), QByteArray(clean).replace("\n", "\r"),
              "\xEF\xBB\xBF" + QByteArray(clean).replace("\n", " \r\n"),
              "# note\n\n" +
                  QByteArray(clean).replace(" 1:", "\tqid:9000000000 1:").replace("\n", " # 9:9\n"),
              QByteArray(clean).replace(" 1:", " 0:").replace(" 2:", " 1:"),
              QByteArray(clean).replace("1:1.5 2:2", "2:+2e0 1:15E-1")}) {
            const auto data = load(text);
            QCOMPARE(rowsOf(data->train.matrix), cleanRows);
            QCOMPARE(data->train.labels, (Vector{1, -1, 1}));
        }
        QCOMPARE(rowsOf(load("-1\n1 2:5\n1\n")->train.matrix), (Rows{{0, 0}, {0, 5}, {0, 0}}));
    }

    void aLineOfCountsAboveTheRowsIsChecked() {
        for (const char* counts : {"12 2 2\n", "12 2\n", "12\n"}) {
            const auto data = load(counts + clean.repeated(4));
            QCOMPARE(data->checksum, load(clean.repeated(4))->checksum);
            VERIFY_CONTAINS(warningsOf(*data), "on line 1, which counts the rows");
        }
        VERIFY_CONTAINS(refusalOf([] { load("12 2 2\n" + clean); }),
                        "there are 3; if none is lost, set skip_lines = 1");
        QCOMPARE(rowsOf(load("12 2 2\n" + clean, {{"skip_lines", 1}})->train.matrix), cleanRows);
        QCOMPARE(load("3\n" + clean)->train.size(), 4U);
    }

    void conllCommentsAreToldFromWords() {
        const QByteArray sentence =
            "# # B-NP\n5 CD I-NP\nis VB B-VP\n#so NN B-NP\nlow JJ O\n\n#tag NN B-NP\nran VB B-VP\n\n";
        const QByteArray comments = "# sent_id = 1\n#begin document\n# a note\n";
        const auto data = load((comments + sentence).repeated(3));
        QCOMPARE(data->structured->description.substr(0, 21), "6 sentences, 21 words");
        QCOMPARE(data->checksum, load(sentence.repeated(3))->checksum);
        VERIFY_CONTAINS(warningsOf(*data), "9 comments, from \"# sent_id = 1\" on line 1");
    }

    void aBareHashAboveOneColumnIsAComment() {
        VERIFY_CONTAINS(refusalOf([] { load("#\n O\n\nThe D\n", {{"sentences", "yes"}}); }),
                        "line 2: a word of a tagged sentence needs 2 columns");
    }

    void badLibsvmNamesTheLine() {
        for (const char* line :
             {"+1 2:1 2:5", "+1 1:nan", "+1 1:1e999", "+1 99999999999999999999:1", "+1 -1:2",
              "+1 1:", "+1 1:2x", "+1 1:1,5", "1:4 2:3", "a 1:1", "1,2 1:1", "+1 3"}) {
            VERIFY_CONTAINS(refusalOf([&] { load(clean + line); }), "rows, line 4: ");
        }
        VERIFY_CONTAINS(refusalOf([] { load(""); }), "empty");
        VERIFY_CONTAINS(refusalOf([] { loadDataset({{"path", "/no/such"}}, 0); }),
                        "/no/such: cannot be read");
        VERIFY_CONTAINS(refusalOf([] { loadDataset({{"path", "/"}}, 0); }), "folder");
    }

    void whatIsWrittenIsRead() {
        QVERIFY(rc::check([] {
            const auto features = *rc::gen::inRange<std::size_t>(1, 12);
            const auto entry = rc::gen::oneOf(rc::gen::just(0.0), rc::gen::arbitrary<double>());
            const Rows rows =
                *rc::gen::nonEmpty(rc::gen::container<Rows>(rc::gen::container<Vector>(features, entry)));
            std::string text;
            for (const Vector& row : rows) {
                text += "1";
                for (std::size_t j = 0; j < features; ++j) {
                    text += row[j] != 0 || j + 1 == features
                                ? " " + std::to_string(j + 1) + ":" + Value(row[j]).toToml()
                                : "";
                }
                text += *rc::gen::element("\n", "\r\n", "\r");
            }
            RC_ASSERT(rowsOf(load(QByteArray::fromStdString(text),
                                  {{"storage", *rc::gen::element("auto", "dense", "sparse")}})
                                 ->train.matrix) == rows);
        }));
    }

    void linesSpanBlocks() {
        const auto data = load(QByteArray("-1 1:0.5 3:2\r\n").repeated(200'000));
        QCOMPARE(data->train.size(), 200'000U);
        QCOMPARE(data->nonzeros, 400'000U);
        VERIFY_CONTAINS(refusalOf([] { load(QByteArray("-1 1:0.5 3:2\r\n").repeated(200'000) + "1 x"); }),
                        "line 200001");
    }

    void compressionIsToldByContentAndChecked() {
        const QString plain = writeFile("plain", clean.repeated(3000));
        for (const QString packer :
             {"gzip -c plain", "bzip2 -c plain", "xz -c plain", "zstd -qc plain", "zip -q - plain"}) {
            QCOMPARE(execute("sh", {"-c", packer + " > packed"}, QFileInfo(plain).path()).status, 0);
            QByteArray packed = readFile(QFileInfo(plain).path() + "/packed");
            QCOMPARE(load(packed)->checksum, load(clean.repeated(3000))->checksum);
            VERIFY_CONTAINS(refusalOf([&] { load(packed.left(packed.size() / 2)); }),
                            "damaged or incomplete");
            if (packer.startsWith("gzip")) {
                packed[packed.size() - 6] = static_cast<char>(~packed[packed.size() - 6]);
                VERIFY_CONTAINS(refusalOf([&] { load(packed); }), "damaged");
            }
        }
    }

    void theTestFileSharesTheIndexBaseAndTheWidth() {
        const auto data =
            load("1 1:1\n0 2:2\n", {{"test_path", writeFile("test", "1 0:3 7:1\n").toStdString()}});
        QCOMPARE(rowsOf(data->train.matrix), (Rows{{0, 1, 0}, {0, 0, 2}}));
        QCOMPARE(rowsOf(data->test.matrix), (Rows{{3, 0, 0}}));
        QCOMPARE(data->warnings.size(), 1U);
    }

    void storageFollowsTheDensity() {
        QVERIFY(!load(clean)->train.matrix.isSparse());
        QVERIFY(load("1 1:1\n0 9:1\n")->train.matrix.isSparse());
    }

    void aSplitIsSeededAndIgnoresTheFilesOrder() {
        QByteArray sorted;
        for (int i = 0; i < 1000; ++i) {
            sorted += QByteArray::number(i / 500) + " 1:" + QByteArray::number(i + 1) +
                      (i % 2 == 0 ? " 9:1\n" : "\n");
        }
        for (const char* storage : {"dense", "sparse"}) {
            const Settings settings{{"path", writeFile("rows", sorted).toStdString()},
                                    {"test_fraction", 0.25},
                                    {"storage", storage}};
            const auto data = loadDataset(settings, 7);
            QCOMPARE(data->test.size(), 250U);
            VERIFY_CLOSE(real(std::ranges::count(data->test.labels, 1.0)), 125, 25);
            const Rows train = rowsOf(data->train.matrix);
            for (std::size_t i = 0; i < train.size(); ++i) {
                QVERIFY(train[i][0] == data->fileRows[i] + 1 &&
                        data->train.labels[i] == (data->fileRows[i] >= 500 ? 1 : 0));
            }
            QCOMPARE(750 * meanOf(train, [](const Vector& row) { return row[0]; }) +
                         250 * meanOf(rowsOf(data->test.matrix), [](const Vector& row) { return row[0]; }),
                     500500.0);
            QVERIFY(loadDataset(settings, 7)->checksum == data->checksum &&
                    loadDataset(settings, 8)->checksum != data->checksum);
        }
    }

    void scalingsAreFittedOnTheTrainingRows() {
        const auto scaled = [](const char* scale) {
            return load(
                "1 1:1 2:0.1 3:-4e200\n0 1:3 2:0.1\n",
                {{"scale", scale}, {"test_path", writeFile("test", "1 1:6 2:0.1\n1\n").toStdString()}});
        };
        QCOMPARE(rowsOf(scaled("standardize")->train.matrix), (Rows{{-1, 0, -1}, {1, 0, 1}}));
        QCOMPARE(rowsOf(scaled("standardize")->test.matrix)[0], (Vector{4, 0, 1}));
        QCOMPARE(rowsOf(scaled("max-abs")->test.matrix)[0], (Vector{2, 1, 0}));
        QCOMPARE(scaled("unit-rows")->train.matrix.squaredNorm(0), 1.0);
        QCOMPARE(scaled("unit-rows")->test.matrix.squaredNorm(0), 1.0);
        QCOMPARE(rowsOf(scaled("unit-rows")->test.matrix)[1], (Vector{0, 0, 0}));
    }

    void roundOffIsNotScaledIntoAFeature() {
        const auto data = load("1 1:0.3 2:1000000000000\n0 1:0.30000000000000004 2:1000000000002\n",
                               {{"scale", "standardize"}});
        QCOMPARE(rowsOf(data->train.matrix), (Rows{{0, -1}, {0, 1}}));
    }

    void generatorsHaveTheirMoments() {
        const auto gaussians = loadDataset(
            {{"generator", "two-gaussians"}, {"rows", 40'000}, {"features", 3}, {"separation", 4}}, 1);
        QCOMPARE(gaussians->classes[0].count, 20'000U);
        VERIFY_CLOSE(
            meanOf(rowsOf(gaussians->train.matrix),
                   [](const Vector& row) { return row[0] * row[0] + row[1] * row[1] + row[2] * row[2]; }),
            3 + 4, 0.1);
        const Rows conditioned = rowsOf(
            loadDataset({{"generator", "conditioned-regression"}, {"rows", 40'000}, {"features", 3}}, 1)
                ->train.matrix);
        for (const std::size_t j : {0U, 1U, 2U}) {
            VERIFY_CLOSE(meanOf(conditioned, [j](const Vector& row) { return row[j] * row[j]; }) *
                             std::pow(10, j),
                         1, 0.03);
        }
        const auto line = loadDataset({{"generator", "line"}, {"rows", 40'000}}, 1);
        Rows residuals = rowsOf(line->train.matrix);
        for (std::size_t i = 0; i < residuals.size(); ++i) {
            QVERIFY(std::abs(residuals[i][0]) < 5);
            residuals[i][0] = line->train.labels[i] - residuals[i][0] - 3;
        }
        VERIFY_CLOSE(meanOf(residuals, [](const Vector& row) { return row[0] * row[0]; }), 1, 0.03);
        const auto text = loadDataset({{"generator", "sparse-text"}, {"rows", 4000}, {"words", 10}}, 1);
        const auto uses = [&](std::size_t from) {
            return real(std::ranges::count_if(text->train.matrix.indices(),
                                              [from](std::size_t j) { return j >= from && j < 10 * from; }));
        };
        VERIFY_CLOSE(uses(100) / uses(10'000), 1,
                     0.06); // Zipf's law gives every decade of ranks the same use.
        QCOMPARE_GT(std::min(text->classes[0].count, text->classes[1].count), 1200U);
    }

    void generatorsGiveTheSameBitsEverywhere() {
        QStringList checksums;
        for (const char* generator : {"two-gaussians", "conditioned-regression", "line", "sparse-text"}) {
            checksums
                << loadDataset({{"generator", generator}, {"rows", 5000}}, 1)->checksum.substr(0, 8).c_str();
        }
        QCOMPARE(checksums.join(' '), "e6e2e050 440fa913 340c5648 0c19e196");
    }

    void loadingReportsProgressAndCanBeCancelled() {
        std::stop_source stop;
        const Monitor monitor{stop.get_token(), [&](double share) {
                                  static_cast<void>(share > 0.3 && share < 1 && stop.request_stop());
                              }};
        QVERIFY_THROWS_EXCEPTION(
            Cancelled,
            loadDataset({{"path", writeFile("rows", clean.repeated(1'000'000)).toStdString()}}, 0, monitor));
    }
};

CRESCENDO_SUITE(DataTest)

} // namespace crescendo::test

#include "data_test.moc"

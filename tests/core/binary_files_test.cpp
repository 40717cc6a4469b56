// Workbooks and arrays. The samples were written by openpyxl, NumPy and SciPy; tests/samples/README.md has
// their contents.
#include "tests/core/loading.h"
#include "tests/support/suite.h"

#include <QtEndian>
#include <rapidcheck.h>

namespace crescendo::test {
namespace {

const Rows sampleMatrix{{1.5, 0, 2}, {0, -3, 0}, {4, 0, 0}, {0, 0.25, 6}};

std::shared_ptr<const Dataset> loadSample(const std::string& name, Settings settings = {}) {
    settings.set("path", SAMPLES "/readers/" + name);
    return loadDataset(settings, 0);
}

template <class Number>
QByteArray npyOf(const char* type, const Rows& rows, bool fortran) {
    const QByteArray header = QString("{'descr': '%1', 'fortran_order': %2, 'shape': (%3, %4), }\n")
                                  .arg(type, fortran ? "True" : "False")
                                  .arg(rows.size())
                                  .arg(rows[0].size())
                                  .toLatin1();
    QByteArray bytes = QByteArray("\x93NUMPY\x01\x00", 8) + static_cast<char>(header.size()) + '\0' + header;
    for (std::size_t k = 0; k < rows.size() * rows[0].size(); ++k) {
        const auto value = static_cast<Number>(fortran ? rows[k % rows.size()][k / rows.size()]
                                                       : rows[k / rows[0].size()][k % rows[0].size()]);
        QByteArray element(reinterpret_cast<const char*>(&value), sizeof value);
        std::reverse(element.begin(), type[0] == '>' ? element.end() : element.begin());
        bytes += element;
    }
    return bytes;
}

QByteArray npyOf(const Rows& rows) {
    return npyOf<double>("<f8", rows, false);
}

} // namespace

class BinaryFilesTest : public QObject {
    Q_OBJECT

private slots:
    void everySampleHoldsTheSameData() {
        for (const char* name : {"table.npy", "X.npy", "dense.npz", "csr.npz", "csc.npz", "coo.npz",
                                 "book.xlsx", "dense.mat", "sparse.mat", "columns.mat", "images.mat",
                                 "dense-7.3.mat", "sparse-7.3.mat", "objects.mat", "objects-7.3.mat"}) {
            const auto data = loadSample(name);
            QVERIFY2(rowsOf(data->train.matrix) == sampleMatrix && data->train.labels == Vector({1, 0, 1, 0}),
                     name);
        }
        QCOMPARE(loadSample("dense.npz")->classes[1].name, "süß");
        QCOMPARE(loadSample("dense.npz")->test.size(), 2U);
    }

    void aWorkbookOffersItsSheetsAndKeepsDatesOut() {
        const auto data = loadSample("book.xlsx");
        QCOMPARE(data->report.sheets, (std::vector<std::string>{"Cover", "Data", "More"}));
        QCOMPARE(data->featureNames, (std::vector<std::string>{"a", "b", "c"}));
        QCOMPARE(loadSample("book.xlsx", {{"sheet", "More"}})->train.size(), 3U);
        QCOMPARE(loadSample("book.xlsx", {{"sheet", 3}})->train.size(), 3U);
        VERIFY_CONTAINS(refusalOf([] { loadSample("book.xlsx", {{"sheet", "Dta"}}); }),
                        "\"Cover\", \"Data\", \"More\"");
    }

    void anyFormatMayBePackedInAnyWay() {
        for (const char* name : {"book.xlsx", "table.npy", "csr.npz", "sparse.mat", "dense-7.3.mat"}) {
            const QString path = writeFile("inner", readFile(QString(SAMPLES "/readers/") + name));
            for (const QString packer :
                 {"gzip -c inner", "zstd -qc inner", "zip -q - inner", "tar cJf - inner"}) {
                QCOMPARE(execute("sh", {"-c", packer + " > packed"}, QFileInfo(path).path()).status, 0);
                QCOMPARE(rowsOf(load(readFile(QFileInfo(path).path() + "/packed"))->train.matrix),
                         sampleMatrix);
            }
        }
        const QString folder = QFileInfo(writeFile("größe.svm", "1 1:1\n0 1:2\n")).path();
        QCOMPARE(execute("sh", {"-c", "echo '1 1:5' > b.svm; echo hello > README; zip -q two.zip *"}, folder)
                     .status,
                 0);
        VERIFY_CONTAINS(refusalOf([&] { load(readFile(folder + "/two.zip")); }), "set member");
        QCOMPARE(load(readFile(folder + "/two.zip"), {{"member", "b.svm"}})->train.matrix.at(0, 0), 5.0);
    }

    void aFileThatExpandsWithoutEndIsRefused() {
        const QString bomb = scratchPath("bomb");
        QCOMPARE(execute("sh", {"-c", "yes '#" + QString(2000, 'x') +
                                          "' | (echo '1 1:1'; head -c 330000000) | zstd -q > " + bomb})
                     .status,
                 0);
        VERIFY_CONTAINS(refusalOf([&] { loadDataset({{"path", bomb.toStdString()}}, 0); }),
                        "expands to over 300 MB");
    }

    void idxFindsItsLabelsBesideIt() {
        const QByteArray images("\0\0\x08\x03\0\0\0\x02\0\0\0\x01\0\0\0\x02\x01\xFF\x00\x07", 20);
        const QString path = writeFile("train-images-idx3-ubyte", images);
        const auto open = [&] { return loadDataset({{"path", path.toStdString()}}, 0); };
        VERIFY_CONTAINS(refusalOf(open), "set labels_path");
        writeFile(QString(path).replace("images-idx3", "labels-idx1"),
                  QByteArray("\0\0\x08\x01\0\0\0\x02\x09\x03", 10));
        QCOMPARE(rowsOf(open()->train.matrix), (Rows{{1, 255}, {0, 7}}));
        QCOMPARE(open()->train.labels, (Vector{9, 3}));
        writeFile(path, images.chopped(1));
        VERIFY_CONTAINS(refusalOf(open), "truncated");
    }

    void aMatlabFileSaysWhatWasTaken() {
        QCOMPARE(loadSample("dense.mat")->test.labels, (Vector{1, 0}));
        QCOMPARE(loadSample("sparse.mat")->report.labelName, "Problem.b");
        QCOMPARE(loadSample("columns.mat")->classes[1].name, "süß");
        QCOMPARE(loadSample("images.mat")->classes[0].name, "no");
        VERIFY_CONTAINS(warningsOf(*loadSample("columns.mat")), "last axis of \"fea\"");
        VERIFY_CONTAINS(refusalOf([] { loadSample("dense.mat", {{"member", "Z"}}); }), "\"X\" (4 × 3)");
        VERIFY_CONTAINS(refusalOf([] { loadSample("dense.mat", {{"member", "note"}}); }),
                        "not an array of real numbers");
    }

    void matlabEntriesAddUpAndCharactersStayWhole() {
        const auto data = loadSample("repeated.mat");
        QCOMPARE(rowsOf(data->train.matrix), sampleMatrix);
        QCOMPARE(data->train.labels, (Vector{1, 0, 1, 0}));
        QVERIFY(data->classes[0].name == "no" && data->classes[1].name == "😀!");
    }

    void labelsMayBeOneHot() {
        const auto byColumns = loadSample("one-hot.mat");
        QCOMPARE(rowsOf(byColumns->train.matrix), sampleMatrix);
        QCOMPARE(byColumns->train.labels, (Vector{2, 1, 2, 1}));
        QCOMPARE(loadSample("one-hot.npz")->train.labels, (Vector{1, 0, 1, 0}));
        QCOMPARE(loadSample("one-hot.npz")->test.labels, (Vector{1, 0}));
        const QByteArray twoInOneRow = npyOf({{1, 1}, {1, 0}, {0, 1}, {1, 0}});
        VERIFY_CONTAINS(
            refusalOf([&] { load(zipOf({{"X.npy", npyOf(sampleMatrix)}, {"y.npy", twoInOneRow}})); }),
            "one label for each");
    }

    void matlabLabelsMayHaveAFileOfTheirOwn() {
        const auto data = loadSample("dense-7.3.mat", {{"labels_path", SAMPLES "/readers/images.mat"}});
        QCOMPARE(data->classes[1].name, "yes");
    }

    void aCompressedVariableMayLackItsChecksum() {
        constexpr int lengthAt = 132; // Of the only variable, after the header and its type.
        QByteArray file = readFile(SAMPLES "/readers/sparse.mat").chopped(4);
        qToLittleEndian(static_cast<quint32>(file.size() - lengthAt - 4), file.data() + lengthAt);
        QCOMPARE(rowsOf(load(file)->train.matrix), sampleMatrix);
    }

    void aDamagedMatlabFileIsRefused() {
        for (const char* name : {"columns.mat", "sparse.mat", "dense-7.3.mat"}) {
            const QByteArray intact = readFile(QString(SAMPLES "/readers/") + name);
            for (const int lost : {1, 9, 100}) {
                VERIFY_CONTAINS(refusalOf([&] { load(intact.chopped(lost)); }), "damaged or incomplete");
            }
        }
        QByteArray compressed = readFile(SAMPLES "/readers/sparse.mat");
        compressed.back() = static_cast<char>(~compressed.back());
        VERIFY_CONTAINS(refusalOf([&] { load(compressed); }), "damaged or incomplete");
    }

    void aCellArrayOfImpossibleSizeIsRefusedBeforeItIsReserved() {
        QByteArray file = readFile(SAMPLES "/readers/dense.mat");
        // An array of 48 bytes: its flags, which say "cell", its shape and its name.
        for (const quint32 word : {14U, 48U, 6U, 8U, 1U, 0U, 5U, 8U, 1'000'000'000U, 1U, 1U, 1U, 99U, 0U}) {
            const quint32_le stored(word);
            file.append(reinterpret_cast<const char*>(&stored), sizeof stored);
        }
        VERIFY_CONTAINS(refusalOf([&] { load(file); }), "claims to hold far more");
    }

    void anIdxPairMayLieInAnArchive() {
        const QByteArray images("\0\0\x08\x03\0\0\0\x02\0\0\0\x01\0\0\0\x02\x01\xFF\x00\x07", 20);
        const QByteArray labels("\0\0\x08\x01\0\0\0\x02\x09\x03", 10);
        const auto data = load(outputOf("gzip m/train*; zip -qr - .",
                                        {{"m/train-images-idx3-ubyte", images},
                                         {"m/train-labels-idx1-ubyte", labels},
                                         {"m/t10k-images.idx3-ubyte", images},
                                         {"m/t10k-labels.idx1-ubyte", labels.chopped(2) + "\x03\x09"}}));
        QCOMPARE(rowsOf(data->train.matrix), (Rows{{1, 255}, {0, 7}}));
        QCOMPARE(data->train.labels, (Vector{9, 3}));
        QCOMPARE(data->test.labels, (Vector{3, 9}));
    }

    void labelsAreFoundAmongOtherMembers() {
        const QByteArray x = npyOf(sampleMatrix);
        const QByteArray y = npyOf({{1}, {0}, {1}, {0}});
        const QByteArray other = npyOf({{7}, {8}, {9}, {9}});
        const std::vector<std::pair<QByteArray, Settings>> archives{
            {zipOf({{"X.npy", x}, {"classes.npy", y}, {"names.npy", npyOf({{1, 2, 3}})}}), {}},
            {zipOf({{"X.npy", x},
                    {"y.npy", y},
                    {"ids.npy", other},
                    {"o.npy", npyOf<double>("|O", {{1}}, false)}}),
             {}},
            {zipOf({{"d/X.npy", x}, {"d/y.npy", y}, {"README", "x"}, {"__MACOSX/d/._X.npy", "x"}}), {}},
            {zipOf({{"X.npy", x}, {"y.npy", y}, {"notes.csv", "x"}}), {{"member", "X.npy"}}},
            {zipOf({{"A.npy", x}, {"b.npy", y}, {"x.npy", other}}), {}},
            {zipOf({{"X.npy", x}, {"y.txt", "1\n0\n1\n0\n"}}), {{"member", "X"}}},
            {zipOf({{"X.npy", x}, {"p.npy", other}, {"q.npy", y}}), {{"label", "q"}}}};
        for (const auto& [archive, settings] : archives) {
            const auto data = load(archive, settings);
            QCOMPARE(rowsOf(data->train.matrix), sampleMatrix);
            QCOMPARE(data->train.labels, (Vector{1, 0, 1, 0}));
        }
        VERIFY_CONTAINS(refusalOf([&] { load(archives.back().first); }),
                        "set label in [data] to one of them");
        VERIFY_CONTAINS(
            refusalOf([&] { load(zipOf({{"X.npy", x}, {"y.npy", npyOf({{1}, {0}})}, {"z.npy", y}})); }),
            "one label for each of the 4 rows");
    }

    void heldOutRowsGetTheirOwnLabels() {
        std::map<QString, QByteArray> arrays{{"X_train.npy", npyOf(sampleMatrix)},
                                             {"y_train.npy", npyOf({{1}, {0}, {1}, {0}})},
                                             {"X_val.npy", npyOf(sampleMatrix)},
                                             {"y_val.npy", npyOf({{0}, {0}, {1}, {1}})}};
        const auto open = [&](const Value& label) {
            const std::string path = writeFile("all.npz", zipOf(arrays)).toStdString();
            Settings settings{{"path", path}, {"test_path", path}, {"test_member", "X_val"}};
            settings.set("label", label);
            return loadDataset(settings, 0);
        };
        QCOMPARE(open({})->test.labels, (Vector{0, 0, 1, 1}));
        QCOMPARE(open("y_train")->test.labels, (Vector{0, 0, 1, 1}));
        arrays.erase("y_val.npy");
        VERIFY_CONTAINS(refusalOf([&] { open({}); }), "no labels were found");
    }

    void arraysOfAnyTypeAndOrderAreRead() {
        QVERIFY(rc::check([] {
            const auto columns = *rc::gen::inRange<std::size_t>(2, 7);
            const auto entry =
                rc::gen::cast<double>(rc::gen::oneOf(rc::gen::just(0), rc::gen::inRange(-128, 128)));
            Rows rows =
                *rc::gen::nonEmpty(rc::gen::container<Rows>(rc::gen::container<Vector>(columns, entry)));
            const bool fortran = *rc::gen::arbitrary<bool>();
            const auto data = load(*rc::gen::element(
                npyOf<double>("<f8", rows, fortran), npyOf<float>(">f4", rows, fortran),
                npyOf<std::int8_t>("|i1", rows, fortran), npyOf<std::int16_t>(">i2", rows, fortran),
                npyOf<std::int64_t>("<i8", rows, fortran)));
            for (std::size_t i = 0; i < rows.size(); ++i) {
                RC_ASSERT(data->train.labels[i] == rows[i].back());
                rows[i].pop_back();
            }
            RC_ASSERT(rowsOf(data->train.matrix) == rows);
        }));
        QCOMPARE(rowsOf(load(npyOf<double>("<f8", {{notANumber, 1}, {2, 0}, {4, 1}, {9, notANumber}}, false))
                            ->train.matrix),
                 (Rows{{3}, {2}, {4}}));
        VERIFY_CONTAINS(refusalOf([] { load(npyOf<double>("|O", {{1, 1}}, false)); }), "pickled");
    }
};

CRESCENDO_SUITE(BinaryFilesTest)

} // namespace crescendo::test

#include "binary_files_test.moc"

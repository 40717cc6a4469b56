// Compressed files of several streams, and archives with more than the data in them.
#include "tests/core/loading.h"
#include "tests/support/suite.h"

namespace crescendo::test {

class PackedFilesTest : public QObject {
    Q_OBJECT

    const QByteArray rows_ = QByteArray("1 1:1\n0 1:2\n").repeated(50);

private slots:
    void aLaterStreamThatIsCutOrDamagedIsRefused() {
        for (const char* packer : {"gzip -c a", "bzip2 -c a", "xz -c a", "zstd -qc a"}) {
            const QByteArray stream = outputOf(packer, {{"a", rows_}});
            QCOMPARE(load(stream + stream)->train.size(), 200U);
            for (qsizetype length = 1; length < stream.size(); ++length) {
                VERIFY_CONTAINS(refusalOf([&] { load(stream + stream.left(length)); }),
                                "damaged or incomplete");
            }
            VERIFY_CONTAINS(refusalOf([&] { load(stream + "?" + stream.mid(1)); }), "damaged or incomplete");
        }
        for (const char* packer : {"gzip -c a", "bzip2 -c a", "xz -c a"}) {
            QCOMPARE(load(outputOf(packer, {{"a", rows_}}) + QByteArray(512, '\0'))->train.size(), 100U);
        }
    }

    void zstdMayStartWithAFrameToSkip() {
        const QByteArray skipped("\x5A\x2A\x4D\x18\x03\0\0\0xyz", 11);
        const QByteArray frame = outputOf("zstd -qc a", {{"a", rows_}});
        QCOMPARE(load(skipped + frame + skipped + frame + skipped)->train.size(), 200U);
    }

    void aMembersNameDoesNotHideData() {
        QCOMPARE(load(zipOf({{"license_plates", rows_}}))->train.size(), 100U);
        QCOMPARE(
            load(zipOf({{"licenses.svm", rows_}, {"LICENSE-MIT", "x"}, {"readme.md", "x"}}))->train.size(),
            100U);
        VERIFY_CONTAINS(refusalOf([&] { load(zipOf({{"licenses.svm", rows_}, {"b.svm", rows_}})); }),
                        "set member");
    }

    void anArchiveInsideAnotherLayerIsUnpackedInTmpdir() {
        const QString path = writeFile("a.tgz", outputOf("tar czf - a", {{"a", rows_}}));
        const auto open = [&] { return loadDataset({{"path", path.toStdString()}}, 0); };
        const QString folder = scratchPath("unpacked");
        const QByteArray before = qgetenv("TMPDIR");
        const auto restore =
            qScopeGuard([&] { before.isEmpty() ? qunsetenv("TMPDIR") : qputenv("TMPDIR", before); });
        qputenv("TMPDIR", folder.toUtf8());
        VERIFY_CONTAINS(refusalOf(open), "cannot be unpacked in " + folder);
        QVERIFY(QDir().mkpath(folder));
        QCOMPARE(open()->train.size(), 100U);
        QVERIFY(QDir(folder).isEmpty());
    }
};

CRESCENDO_SUITE(PackedFilesTest)

} // namespace crescendo::test

#include "packed_files_test.moc"

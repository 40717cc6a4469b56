// The core on the fallbacks of core/platform, with which this program is linked.
#include "core/platform/platform.h"
#include "core/support/buffer.h"
#include "core/support/files.h"
#include "tests/support/suite.h"

#include <QTemporaryDir>

namespace crescendo::test {

class FallbacksTest : public QObject {
    Q_OBJECT

private slots:
    void theProgramKnowsItselfAndItsCores() {
        QVERIFY(platform::programPath() ==
                std::filesystem::canonical(QCoreApplication::applicationFilePath().toStdString()));
        QCOMPARE_GE(platform::availableCores(), 1U);
    }

    void aLargeBufferGrowsWithItsContents() {
        Buffer<double> numbers(400'000);
        numbers[399'999] = 7;
        numbers.resize(2'000'000);
        QCOMPARE(numbers[399'999], 7.0);
        QCOMPARE(numbers[1'999'999], 0.0);
    }

    void aFileIsReplacedWholeOrNotAtAll() {
        const QTemporaryDir temporary;
        const std::filesystem::path folder = temporary.path().toStdString();
        QCOMPARE(platform::openNameless(folder), -1);
        writeAtomically(folder / "file", "first");
        AtomicFile(folder / "file").write("abandoned");
        QCOMPARE(std::ranges::distance(std::filesystem::directory_iterator(folder)), 1);
        const FileHandle file = openForReading(folder / "file");
        QCOMPARE(readWhole(platform::pathOf(fileno(file.get())), 100), "first");
    }
};

CRESCENDO_SUITE(FallbacksTest)

} // namespace crescendo::test

#include "fallbacks_test.moc"

// Which files beside a script count as part of it.
#include "core/data/checksum.h"
#include "core/scripts/local_modules.h"
#include "tests/support/files.h"
#include "tests/support/suite.h"

#include <QDir>

namespace crescendo::test {

class LocalModulesTest : public QObject {
    Q_OBJECT

    /// The path of own.py, in a new folder among some modules.
    static std::string scriptWith(const QByteArray& text) {
        const QDir folder(scratchPath(""));
        folder.mkpath("pack/inner");
        writeFile(folder.filePath("a.py"), "");
        writeFile(folder.filePath("b.py"), "");
        writeFile(folder.filePath("circle.py"), "import own, circle, a");
        writeFile(folder.filePath("pack/__init__.py"), "from . import inner");
        writeFile(folder.filePath("pack/inner/deep.py"), "import b");
        writeFile(folder.filePath("pack/notes.txt"), "import a");
        return writeFile(folder.filePath("own.py"), text).toStdString();
    }

private slots:
    void importsAreFollowed_data() {
        QTest::addColumn<QString>("text");
        QTest::addColumn<QString>("files");
        QTest::newRow("installed") << "import numpy as a\nfrom sklearn import b" << "";
        QTest::newRow("not statements") << "# import a\nimported = b\nx = 1  # y; import b" << "";
        QTest::newRow("several") << "import numpy, b as c, a  # both" << "a.py b.py";
        QTest::newRow("from") << "from a import (\n    b)" << "a.py";
        QTest::newRow("indented") << "def f():\r\n\timport a\r\n" << "a.py";
        QTest::newRow("on one line") << "try: import a; import b" << "a.py b.py";
        QTest::newRow("continued") << "import a, \\\n    b" << "a.py b.py";
        QTest::newRow("byte order mark") << QChar(QChar::ByteOrderMark) + QString("import a") << "a.py";
        QTest::newRow("circle") << "import circle" << "a.py circle.py";
        QTest::newRow("package") << "from pack.inner import deep"
                                 << "b.py pack/__init__.py pack/inner/deep.py";
    }

    void importsAreFollowed() {
        QFETCH(const QString, text);
        QFETCH(const QString, files);
        const std::filesystem::path script = scriptWith(text.toUtf8());
        QStringList found;
        for (const std::filesystem::path file : localModulesOf(script)) {
            found << QString::fromStdString(file.lexically_relative(script.parent_path()));
        }
        QCOMPARE(found.join(' '), files);
    }

    void theChecksumCoversTheModulesButNotTheirPlace() {
        const std::string alone = scriptWith("import numpy");
        QCOMPARE(checksumWithLocalModules(alone), checksumOfFile(alone));

        const std::string here = scriptWith("import a");
        const std::string there = scriptWith("import a");
        QCOMPARE(checksumWithLocalModules(here), checksumWithLocalModules(there));
        writeFile(QString::fromStdString(localModulesOf(there).at(0)), "changed = True");
        QCOMPARE_NE(checksumWithLocalModules(here), checksumWithLocalModules(there));
    }
};

CRESCENDO_SUITE(LocalModulesTest)

} // namespace crescendo::test

#include "local_modules_test.moc"

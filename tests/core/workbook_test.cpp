// Workbooks as programs other than spreadsheets write them.
#include "tests/core/loading.h"
#include "tests/support/suite.h"

namespace crescendo::test {

class WorkbookTest : public QObject {
    Q_OBJECT

    using Parts = std::map<QString, QByteArray>;
    using Names = std::vector<std::string>;

    static QByteArray link(const char* id, const char* type, const char* target) {
        return QString(R"(<Relationship Id="%1" Type="x/%2" Target="%3"/>)").arg(id, type, target).toUtf8();
    }

    /// The columns a, b and y, with the given cells under b.
    static QByteArray sheetWith(const QByteArrayList& cells) {
        QByteArray rows = "<row>";
        for (const char* name : {"a", "b", "y"}) {
            rows += QByteArray("<c t='inlineStr'><is><t>") + name + "</t></is></c>";
        }
        rows += "</row>";
        for (qsizetype i = 0; i < cells.size(); ++i) {
            rows +=
                "<row><c><v>0.5</v></c>" + cells[i] + "<c><v>" + QByteArray::number(i % 2) + "</v></c></row>";
        }
        return "<worksheet><sheetData>" + rows + "</sheetData></worksheet>";
    }

    /// Style 1 is a date, 2 a time of day and 3 a duration.
    static Parts bookWith(const QByteArrayList& cells, const QByteArray& properties = {}) {
        return {{"xl/workbook.xml", "<workbook>" + properties +
                                        "<sheet name='One' id='s1'/><sheet name='Two' id='s2'/></workbook>"},
                {"xl/_rels/workbook.xml.rels",
                 "<r>" + link("s1", "worksheet", "1.xml") + link("s2", "worksheet", "2.xml") + "</r>"},
                {"xl/styles.xml", "<s><numFmt numFmtId='164' formatCode='[h]:mm'/><cellXfs><xf numFmtId='0'/>"
                                  "<xf numFmtId='22'/><xf numFmtId='20'/><xf numFmtId='164'/></cellXfs></s>"},
                {"xl/1.xml", sheetWith(cells)},
                {"xl/2.xml", sheetWith({"<c><f>1+1</f></c>"})}};
    }

    static Names valuesOf(const Parts& book) {
        Names values;
        const auto data = load(zipOf(book), {{"categorical", "b"}});
        for (const std::vector<std::string>& row : data->report.rows) {
            values.push_back(row.at(1));
        }
        return values;
    }

private slots:
    void aSheetOfNotesIsPassedOver() {
        const auto sheetRead = [](const QByteArrayList& lines) {
            QByteArray rows;
            for (const QByteArray& line : lines) {
                rows += "<row>";
                for (const QByteArray& cell : line.split('|')) {
                    rows += "<c t='inlineStr'><is><t>" + cell + "</t></is></c>";
                }
                rows += "</row>";
            }
            Parts book = bookWith({});
            book["xl/1.xml"] = "<worksheet><sheetData>" + rows + "</sheetData></worksheet>";
            book["xl/2.xml"] = sheetWith(QByteArrayList(6, "<c><v>2</v></c>"));
            return load(zipOf(book))->report.found["sheet"].text();
        };
        QCOMPARE(sheetRead({"Column|Unit", "a|kg", "B|m", "y|none"}), "Two");
        QCOMPARE(sheetRead({"Source|a survey of our shops", "Period|the whole of last year", "Size|6"}),
                 "Two");
        QCOMPARE(sheetRead({"a|b|y", "1|2|0", "3|4|1"}), "One");
        QCOMPARE(sheetRead({"colour|fits", "red|yes", "blue|no", "red|no"}), "One");
    }

    void truthIsSpeltInTwoWays() {
        QCOMPARE(valuesOf(bookWith({"<c t='b'><v>false</v></c>", "<c t='b'><v>true</v></c>",
                                    "<c t='b'><v>0</v></c>", "<c t='b'><v>1</v></c>"})),
                 (Names{"FALSE", "TRUE", "FALSE", "TRUE"}));
    }

    void partsAreFoundByTheirRelationships() {
        const Parts book{
            {"[Content_Types].xml", "<Types/>"},
            {"_rels/.rels", "<r>" + link("w", "officeDocument", "/Book/Main.xml") + "</r>"},
            {"book/main.xml", "<workbook><sheet name='One' id='s'/></workbook>"},
            {"book/_rels/Main.xml.rels", "<r>" + link("s", "worksheet", "../Sheets/./my%20sheet.xml") +
                                             link("t", "sharedStrings", "words.xml") + "</r>"},
            {"book/Words.XML", "<sst><si><t>red</t></si></sst>"},
            {"sheets/My Sheet.xml", sheetWith({"<c t='s'><v>0</v></c>"})}};
        QCOMPARE(valuesOf(book), Names{"red"});
    }

    void escapesInTextsAreUndone() {
        Parts book = bookWith({"<c t='s'><v>0</v></c>", "<c t='str'><v>a_x005F_x000D_</v></c>",
                               "<c t='str'><v>_xD83D__xDE00__x12_</v></c>"});
        book["xl/sharedStrings.xml"] = "<sst><si><t>red_x000D_</t></si></sst>";
        QCOMPARE(valuesOf(book), (Names{"red", "a_x000D_", "😀_x12_"}));
    }

    void timesAndBothSystemsOfDatesAreRead() {
        const QByteArrayList cells{"<c s='1'><v>45322.75</v></c>", "<c s='1'><v>1</v></c>",
                                   "<c s='2'><v>0.9166666666666666</v></c>", "<c s='3'><v>1.5</v></c>"};
        QCOMPARE(valuesOf(bookWith(cells)),
                 (Names{"2024-1-31 18:00:00", "1900-1-1", "22:00:00", "36:00:00"}));
        QCOMPARE(valuesOf(bookWith(cells, "<workbookPr date1904='true'/>")),
                 (Names{"2028-2-1 18:00:00", "1904-1-2", "22:00:00", "36:00:00"}));
    }

    void formulasThatWereNeverCalculatedMatterOnlyWhereUsed() {
        const QByteArray zero = "<c><f>A2*2</f><v>0</v></c>";
        const QByteArray uncalculated = "<calcPr fullCalcOnLoad='1'/>";
        for (const Parts& book :
             {bookWith({zero, zero}, uncalculated), bookWith({"<c><f>A2*2</f><v/></c>", zero})}) {
            VERIFY_CONTAINS(refusalOf([&] { load(zipOf(book)); }),
                            "line 2: the formula in the column \"b\" was never calculated");
            QCOMPARE(load(zipOf(book), {{"ignore", "b"}})->featureNames, Names{"a"});
        }
        QCOMPARE(valuesOf(bookWith({zero, zero})), (Names{"0", "0"}));
        QCOMPARE(valuesOf(bookWith({zero, "<c><f>A3*2</f><v>1</v></c>"}, uncalculated)), (Names{"0", "1"}));
    }
};

CRESCENDO_SUITE(WorkbookTest)

} // namespace crescendo::test

#include "workbook_test.moc"

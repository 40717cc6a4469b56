// Exports, checked with outside tools.
#include "core/experiment/experiment_file.h"
#include "core/store/result_files.h"
#include "tests/ui/driver.h"
#include "ui/export/exports.h"
#include "ui/export/figure_formats.h"
#include "ui/export/paged_text.h"
#include "ui/figure/ticks.h"

#include <QSvgRenderer>
#include <QTextBlock>
#include <QTextDocument>
#include <QTextTable>

namespace crescendo::test {
namespace {

using ui::ExportKind;
const QString awkward = QStringLiteral(u"a_b & 50% <b> α =1+1");

Results resultsOf(const QString& rest) {
    const QString text = QString("repeats=3;") + smallSetUp + "[[run]]; method='sgd'; label='" + awkward +
                         "'; [[run]]; method='egr'; step='tune';" + rest;
    return runExperiment(
        parseExperiment(QString(text).replace(';', '\n').toStdString(), "test", {}).experiment,
        {.threads = 2, .keepsWeights = true});
}

QString exported(const Results& results, const QString& name, ExportKind kind = ExportKind::Figure) {
    const QString path = scratchPath(name);
    ui::exportTo(kind, results, path.toStdString());
    return path;
}

QString textOfPdf(const QString& path) {
    return execute("pdftotext", {"-layout", path, "-"}).out.simplified();
}

QStringList textsOfXml(const QByteArray& xml) {
    QStringList texts;
    QXmlStreamReader reader(xml);
    while (!reader.atEnd()) {
        if (reader.readNext() == QXmlStreamReader::Characters && !reader.isWhitespace()) {
            texts << reader.text().toString();
        }
    }
    return reader.hasError() ? QStringList{reader.errorString()} : texts;
}

/// Through other programs than the one that wrote it, at 200 dots per inch.
QImage rendered(const QString& path) {
    if (path.endsWith(".png")) {
        return QImage(path);
    }
    if (path.endsWith(".svg")) {
        QSvgRenderer renderer(path);
        QImage image((renderer.viewBoxF().size() * 200 / ui::unitsPerInch).toSize(), QImage::Format_RGB32);
        QPainter painter(&image);
        renderer.render(&painter);
        return image;
    }
    execute("pdftoppm", {"-r", "200", "-png", "-singlefile", path, path});
    return QImage(path + ".png");
}

/// The PDF that pdflatex makes, or nothing if it fails.
QString compiled(const QString& path) {
    const QFileInfo file(path);
    const Outcome outcome =
        execute("pdflatex", {"-interaction=nonstopmode", "-halt-on-error", file.fileName()}, file.path());
    if (outcome.status != 0) {
        qWarning().noquote() << outcome.out.right(1500);
    }
    return outcome.status == 0 ? file.path() + "/" + file.completeBaseName() + ".pdf" : QString();
}

bool hasLatex() {
    return !QStandardPaths::findExecutable("pdflatex").isEmpty() &&
           execute("kpsewhich", {"pgfplots.sty", "lmodern.sty"}).status == 0;
}

struct Ink {
    int inside = 0;
    int outside = 0;
};

Ink colouredPixels(const QImage& image, const ui::Page& page) {
    Ink ink;
    const double scale = ui::unitsPerInch / 200;
    for (int y = 0; y < image.height(); ++y) {
        for (int x = 0; x < image.width(); ++x) {
            const auto holds = [&](const ui::Page::Frame& frame) {
                return frame.area.adjusted(-20, -20, 20, 20).contains(x * scale, y * scale);
            };
            (std::ranges::any_of(page.frames, holds) ? ink.inside : ink.outside) +=
                image.pixelColor(x, y).hsvSaturation() > 12 ? 1 : 0;
        }
    }
    return ink;
}

Experiment withFigure(const Results& results, Settings figure) {
    Experiment experiment = results.plan.experiment;
    experiment.figure = std::move(figure);
    return experiment;
}

} // namespace

class ExportTest : public QObject {
    Q_OBJECT

private slots:
    void pdfIsVectorWithEmbeddedFontsAtTheExactSize() {
        const QString path =
            exported(resultsOf("[figure]; width=85; height=120.5; title='T_1 & <i>'"), "figure.pdf");
        const Outcome info = execute("pdfinfo", {path});
        QCOMPARE(info.error, QString());
        const QRegularExpressionMatch size =
            QRegularExpression(R"(Page size:\s+([\d.]+) x ([\d.]+))").match(info.out);
        VERIFY_CLOSE(size.captured(1).toDouble() * 25.4 / 72, 85, 0.002);
        VERIFY_CLOSE(size.captured(2).toDouble() * 25.4 / 72, 120.5, 0.002);
        const QStringList fonts = execute("pdffonts", {path}).out.split('\n', Qt::SkipEmptyParts).mid(2);
        QVERIFY(!fonts.empty() &&
                fonts.filter(QRegularExpression(R"(DejaVu.* yes +\w+ +yes)")).size() == fonts.size());
        QCOMPARE(execute("pdfimages", {"-list", path}).out.count('\n'), 2);
        for (const QString& words :
             {awkward, QString("T_1 & <i>"), QString("(a)"), QStringLiteral(u"10⁻⁴")}) {
            VERIFY_CONTAINS(textOfPdf(path), words);
        }
    }

    void svgHasRealTextAndPngItsResolution() {
        const Results results = resultsOf("[figure]; width=4; unit='in'; dpi=150; title='</svg> & more'");
        const QString path = exported(results, "figure.svg");
        QCOMPARE(execute("xmllint", {"--noout", path}).status, 0);
        const QStringList texts = textsOfXml(readFile(path));
        QVERIFY2(texts.contains(awkward) && texts.contains("</svg> & more") && texts.contains("Passes"),
                 qPrintable(texts.join('|')));
        QVERIFY(readFile(path).contains("width=\"101.6mm\"") && !readFile(path).contains("<image"));
        const QImage image(exported(results, "figure.png"));
        QCOMPARE(image.width(), 600);
        QCOMPARE(image.dotsPerMeterX(), 5906);
        QCOMPARE(execute("xmllint", {"--noout", exported(resultsOf("[figure]; font='a\"<b'"), "figure.svg")})
                     .status,
                 0);
    }

    void zoomedCurvesAndBandsStayInsideTheirAxes() {
        const Results results = resultsOf("[figure]; size='one-column'; legend='none'; dpi=200; [[plot]]; "
                                          "x_range=[2, 3]; y_range=[0.002, 0.05];"
                                          "[[plot]]; kind='path'; x_range=[-0.2, 0.1]; [[plot]]; "
                                          "kind='heat-map'; y_range=[1, 3]; [[plot]]; kind='sensitivity'");
        const ui::Page page = ui::layOut(ui::buildExportFigure(results), results.plan.experiment.figure);
        QStringList paths{exported(results, "figure.pdf"), exported(results, "figure.svg"),
                          exported(results, "figure.png")};
        if (hasLatex()) {
            paths << compiled(exported(results, "tex.tex"));
        }
        for (const QString& path : paths) {
            const Ink ink = colouredPixels(rendered(path), page);
            QVERIFY2(ink.inside > 5000 && ink.outside == 0,
                     qPrintable(QString("%1: %2 in, %3 out").arg(path).arg(ink.inside).arg(ink.outside)));
        }
    }

    void greyScaleHasNoColourAndNoTwoAlike() {
        const Results results =
            resultsOf("[[run]]; method='saga'; batch=[1, 2, 3, 4, 5, 6]; [figure]; greyscale=true");
        const ui::Figure figure = ui::buildExportFigure(results);
        const Ink ink = colouredPixels(QImage(exported(results, "figure.png")), {});
        QCOMPARE(ink.outside, 0);
        for (const ui::LegendEntry& entry : figure.legend) {
            QCOMPARE(std::ranges::count(figure.legend, entry.stroke, &ui::LegendEntry::stroke), 1);
        }
    }

    void nothingIsClippedOrCovered() {
        const QString words = QString("long words ").repeated(9);
        const QString runs = "[[run]]; method='saga'; label='" + QString(70, 'W') +
                             "'; [[run]]; method='sag'; batch=[1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17];";
        Results results = resultsOf(runs + "[[plot]]; title='" + words + "'; y_title='" + words.left(50) +
                                    "'; [[plot]]; x='gradients'; y='test_loss'; x_title='" + words + "'");
        for (const char* size : {"one-column", "two-columns"}) {
            for (const char* legend : {"bottom", "top", "right"}) {
                results.plan = planOf(withFigure(
                    results, {{"size", size}, {"legend", legend}, {"title", words.toStdString()}}));
                const ui::Page page =
                    ui::layOut(ui::buildExportFigure(results), results.plan.experiment.figure);
                QCOMPARE(page.swatches.size(), 20U);
                std::vector<QRectF> boxes = page.swatches;
                std::ranges::transform(page.frames, std::back_inserter(boxes), &ui::Page::Frame::area);
                for (const ui::Page::Text& text : page.texts) {
                    QRectF box = text.upwards ? text.box.transposed() : text.box;
                    box.moveCenter(text.box.center());
                    boxes.push_back(box.adjusted(1, 1, -1, -1));
                }
                for (const QRectF& box : boxes) {
                    QVERIFY2(QRectF({}, page.size).contains(box), legend);
                    QCOMPARE(std::ranges::count_if(boxes,
                                                   [&](const QRectF& other) {
                                                       return box.adjusted(1, 1, -1, -1).intersects(other);
                                                   }),
                             1);
                }
            }
        }
        results.plan = planOf(withFigure(results, {{"height", 20}}));
        VERIFY_CONTAINS(refusalOf([&] { exported(results, "figure.pdf"); }),
                        "[figure] height = 20: leaves no room");
    }

    void ticksAreRoundAndNeverFewerThanTwo() {
        const auto labels = [](const ui::Axis& axis, int most) {
            QStringList texts;
            for (const ui::Tick& tick : ui::ticksFor(axis, most)) {
                texts << (tick.label.isEmpty() ? QStringList() : QStringList{tick.label});
            }
            return texts.join(' ');
        };
        QCOMPARE(labels({.logarithmic = true, .low = 3e-13, .high = 2}, 4), "10⁻¹² 10⁻⁸ 10⁻⁴ 10⁰");
        QCOMPARE(labels({.logarithmic = true, .low = 0.9, .high = 11}, 5), "1 2 5 10");
        QCOMPARE(labels({.low = 0.32301, .high = 0.32309}, 4), "0.32302 0.32304 0.32306 0.32308");
        QCOMPARE(labels({.low = -1, .high = 4e5}, 3), "0 2×10⁵ 4×10⁵");
        for (int i = 0; i < 2000; ++i) {
            const double low = std::pow(10, i % 97 / 3.1 - 20);
            QVERIFY(labels({.logarithmic = i % 2 == 0,
                            .low = low,
                            .high = low * (1 + std::pow(10, i % 89 / 4.3 - 9))},
                           2 + i % 5)
                        .contains(' '));
        }
    }

    void latexCompilesAndShowsLabelsAsTyped() {
        if (!hasLatex()) {
            QSKIP("needs pdflatex with pgfplots and lmodern");
        }
        const Results results =
            resultsOf("[[run]]; method='saga'; label='[x] \\input{y} #$^~--\"é 漢†'; table='gradient'; "
                      "[figure]; greyscale=true; bounds=true; one_pass=true;"
                      "[[plot]]; y='objective'; x='gradients'; [[plot]]; y='gap'; x_scale='log'");
        const QString table = readFile(exported(results, "table.tex", ExportKind::Table));
        const QString document =
            writeFile("paper.tex", "\\documentclass{article}\\usepackage[T1]{fontenc}\\usepackage{lmodern,"
                                   "booktabs,graphicx}"
                                   "\\begin{document}\n" +
                                       table.toUtf8() + "\\end{document}\n");
        for (const QString& path : {exported(results, "figure.tex"), document}) {
            const QString pdf = compiled(path);
            VERIFY_CONTAINS(textOfPdf(pdf), awkward);
            VERIFY_CONTAINS(textOfPdf(pdf), QStringLiteral(u"[x] \\input{y} #$^~--\"é [U+6F22]†"));
            VERIFY_CONTAINS(execute("pdfinfo", {pdf}).out.simplified(), "Pages: 1 ");
        }
    }

    void dataFilesHoldTheExactNumbers() {
        const Results results = resultsOf("[[run]]; method='saga'; label='=1+1'; [budget]; checkpoints=2");
        const ui::Figure figure = ui::buildExportFigure(results);
        const QStringList series =
            QString(readFile(exported(results, "series.csv", ExportKind::Series))).split('\n');
        QCOMPARE(series[3].section(',', 3, 3), awkward);
        QVERIFY(series[3].section(',', 5, 5).toDouble() == figure.panels[0].lines[0].points[2].y());
        QVERIFY(series[3].section(',', 7, 7).toDouble() == figure.panels[0].ribbons[0].upper[2].y());
        VERIFY_CONTAINS(readFile(exported(results, "table.csv", ExportKind::Table)), "\n'=1+1,budget,");
        VERIFY_CONTAINS(readFile(exported(results, "table.md", ExportKind::Table)),
                        QStringLiteral(uR"(| a\_b \& 50% \<b\> α =1+1 |)"));
        const QStringList weights = ui::qt(weightsCsv(results)).split('\n');
        QCOMPARE(weights[2].section(',', 1, 3), "0,,2");
        QVERIFY(weights[2].section(',', 4).toDouble() ==
                results.cases[0].curves[0].result->repeats[0].weights[1]);
    }

    void aFigureForAPaperLeavesOutWhatItIsToldTo() {
        const Results results =
            resultsOf("[[run]]; method='egr'; label='Mine'; line_width=2; [figure]; note=false;"
                      "[[plot]]; runs=['Mine', 'Nobody']");
        const ui::Figure figure = ui::buildExportFigure(results);
        QVERIFY(figure.note.isEmpty() && figure.legend.size() == 1 && figure.panels[0].lines.size() == 1);
        QCOMPARE(figure.panels[0].lines[0].stroke.weight, 2.0);
        VERIFY_CONTAINS(figure.omissions.join(' '), "\"Nobody\", but no run");
    }

    void severalDataSetsShareTheirTitlesAndOneTable() {
        const Results results =
            resultsOf("[[run]]; method='egr'; [[case]]; title='A'; [[case]]; title='B'; data={rows=200};"
                      "[[case]]; title='C'; data={rows=100}");
        const ui::Page page = ui::layOut(ui::buildExportFigure(results), {});
        QCOMPARE(std::ranges::count(page.texts, "Passes", &ui::Page::Text::text), 3);
        QCOMPARE(std::ranges::count(page.texts, QStringLiteral(u"Gap F − F*"), &ui::Page::Text::text), 1);
        for (const ui::Page::Frame& frame : page.frames) {
            QCOMPARE_GE(frame.xTicks.size(), 3U);
        }
        const QStringList lines =
            QString(readFile(exported(results, "across.csv", ExportKind::Across))).trimmed().split('\n');
        QCOMPARE(lines.size(), 1 + std::ssize(results.cases[0].curves));
        VERIFY_CONTAINS(lines[0], "B: passes to");
        VERIFY_CONTAINS(readFile(exported(results, "across.tex", ExportKind::Across)), "\\toprule");
    }

    void noRowOfAReportIsSplitAcrossPages() {
        const QString row = "<tr><td>name</td><td>" + QString("many words ").repeated(25) + "</td></tr>";
        const QString part = "<h2>Heading</h2><table>" + row.repeated(7) + "</table>";
        for (int height = 400; height < 500; height += 3) {
            const ui::PagedText text({"<h1>Title</h1>", part.repeated(9), "td { padding: 3px; }", {100, 50}},
                                     QSizeF(400, height));
            QCOMPARE_GT(text.pages(), 5);
            for (QTextBlock block = text.document().begin(); block.isValid(); block = block.next()) {
                const QRectF box = text.document().documentLayout()->blockBoundingRect(block);
                const double end = box.bottom() + (block.blockFormat().headingLevel() > 0 ? 40 : 0);
                QVERIFY(std::ranges::none_of(text.bounds(), [&](double bound) {
                    return bound > box.top() + 0.01 && bound < end - 0.01;
                }));
            }
        }
    }

    void reportsHoldAllThatReproducesThem() {
        const Results results = resultsOf("");
        const QByteArray html = readFile(exported(results, "report.html", ExportKind::Report));
        QVERIFY(!html.contains("src=") && !html.contains("<link") && html.contains("<svg"));
        const QStringList texts = textsOfXml(html);
        QVERIFY(parseExperiment(texts.back().toStdString(), "", {}).experiment == results.plan.experiment);
        const QString pdf = exported(results, "report.pdf", ExportKind::Report);
        QCOMPARE(execute("pdfimages", {"-list", pdf}).out.count('\n'), 2);
        for (const QString& text : {texts.join(' '), execute("pdftotext", {pdf, "-"}).out.simplified()}) {
            for (const QString& words :
                 {awkward, ui::qt(results.cases[0].data.checksum), QString("Verdict"), QString("Byrd"),
                  QString("other seeds"), QString("Seed 1"), QString("Crescendo 0."),
                  QString("Batch and sample size"), QString("[[run]]")}) {
                VERIFY_CONTAINS(text, words);
            }
        }
    }

    void theDialogsSettingsGiveTheSameFigureWithNoDisplay() {
        Driver driver(
            QString(smallSetUp) +
            "[[run]]; method='saga'; [[run]]; method='sgd'; [[plot]]; y='gap'; [[plot]]; y='test_loss'");
        QVERIFY(driver.settles());
        driver.wheel(driver.view(0), driver.view(0)->area().center(), 3);
        driver.command("export figure");
        auto* preview = driver.await<QLabel>("preview");
        QVERIFY(driver.eventually([&] { return preview->pixmap().width() > preview->pixmap().height(); }));
        driver.choose("size", "one-column");
        driver.type("font_size", "7");
        QVERIFY(driver.eventually([&] { return preview->pixmap().width() < preview->pixmap().height(); }));
        driver.find<QDialog>()->findChild<QTabWidget*>()->setCurrentIndex(1);
        driver.type("y_title", "Mine");
        driver.command("move 1 by 1");
        driver.click(driver.find<QPushButton>("save"));
        const QString path = scratchPath("figure.svg");
        driver.answerFileDialog(path);
        QVERIFY(driver.eventually([&] { return QFile::exists(path); }));
        QVERIFY(driver.experiment().plots.at(1)["y_title"] == Value("Mine") &&
                driver.experiment().plots[0].contains("x_range"));
        driver.click(driver.find<QDialog>()->findChild<QDialogButtonBox*>()->button(QDialogButtonBox::Close));
        driver.command("save");
        const QString again = scratchPath("again.svg");
        QCOMPARE(
            execute(PROGRAM, {"run", driver.window.workbench().document.path(), "--figure", again}).status,
            0);
        QCOMPARE(readFile(again), readFile(path));
        driver.command("export report");
        driver.answerFileDialog(again + ".html");
        QVERIFY(driver.eventually([&] { return readFile(again + ".html").contains("Mine"); }));
    }

    void aCrowdedFigureIsThinnedToFitTexsMemory() {
        Results results = resultsOf(
            "[[run]]; method='sgd'; step=[0.3, 0.5, 0.7]; [figure]; single_repeats=true; [[plot]]; y='gap'");
        results.plan.experiment.general.set("repeats", 20);
        results.plan.experiment.budget = {{"checkpoints", 500}};
        results = runExperiment(results.plan.experiment, {.threads = 2});
        const QString path = exported(results, "crowded.tex");
        const qsizetype points = readFile(path).count('(');
        QVERIFY2(points > 3'000 && points < 13'000, qPrintable(QString::number(points)));
        QVERIFY(!hasLatex() || !compiled(path).isEmpty());
    }

    void aLongPdfReportIsWholeAndItsFigureCoversNothing() {
        for (const char* cases : {"", "[[case]]; data={rows=200}; [[case]]; data={rows=300};"}) {
            const Results results =
                resultsOf(cases + QString("[[run]]; method=['sag', 'svrg', 'sarah', 'dynasaga', 'gd'];"
                                          "[[run]]; method='saga'; label='The last run'"));
            const QString pdf = exported(results, "report.pdf", ExportKind::Report);
            QVERIFY(textOfPdf(pdf).endsWith("label = \"The last run\""));
            // Top to bottom, the figure's legend comes before the first table's headings.
            const QString page = execute("pdftotext", {"-layout", "-l", "1", pdf, "-"}).out;
            VERIFY_CONTAINS(page, "Batch and sample size");
            QVERIFY(!page.left(page.lastIndexOf("Batch and sample size"))
                         .contains(QRegularExpression("Run +(Mean|Step)")));
        }
    }

    void theRulesOfAReportsTableRunUnderEveryColumn() {
        QTextDocument document;
        document.setHtml(readFile(exported(resultsOf(""), "report.html", ExportKind::Report)));
        const auto* table = qobject_cast<QTextTable*>(document.rootFrame()->childFrames().value(0));
        QVERIFY(table != nullptr && table->columns() > 4);
        for (int column = 0; column < table->columns(); ++column) {
            QCOMPARE(table->cellAt(1, column).format().toTableCellFormat().bottomBorder(), 1);
        }
    }

    void noPageOfAPdfReportEndsInAHeading() {
        const QRegularExpression stranded("\\n *(Comparison|Data and problem|Methods|Sources|Reproducing "
                                          "this)[^\\n]*(\\s+Run +Settings +Step)?\\s*\\f");
        // Each further run moves the headings down by a few lines.
        QString runs;
        for (int count = 1; count <= 12; ++count) {
            runs += QString("[[run]]; method='sgd'; batch=%1;").arg(count);
            const QString pdf = exported(resultsOf(runs), "report.pdf", ExportKind::Report);
            const QString text = execute("pdftotext", {"-layout", pdf, "-"}).out;
            VERIFY_CONTAINS(text, "Reproducing this");
            QCOMPARE(stranded.match(text).captured(), QString());
        }
    }
};

CRESCENDO_SUITE(ExportTest)

} // namespace crescendo::test

#include "export_test.moc"

#include "core/analysis/table_formats.h"

#include "core/support/markup.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

using Lines = std::vector<std::vector<std::string>>;

/// The headings and then the rows, each cell passed through `escape`.
Lines cellsOf(const ComparisonTable& table, std::string (*escape)(std::string_view)) {
    Lines lines(1);
    for (const auto& heading : table.headings) {
        lines[0].push_back(escape(heading.title));
    }
    for (const std::size_t row : table.order) {
        auto& line = lines.emplace_back();
        for (const auto& cell : table.rows[row]) {
            line.push_back(escape(cell.withRange()));
        }
    }
    return lines;
}

std::size_t characters(std::string_view text) {
    return static_cast<std::size_t>(
        std::ranges::count_if(text, [](char c) { return (static_cast<unsigned char>(c) & 0xC0U) != 0x80U; }));
}

bool hasInterval(ComparisonTable::Column column) {
    using enum ComparisonTable::Column;
    return column == Final || column == Effect || column == PassesToTarget || column == UpdatesToTarget ||
           column == SecondsToTarget;
}

/// As LaTeX, and in two lines if it has a space.
std::vector<std::string> broken(std::string_view text) {
    const std::size_t space = text.find(' ');
    if (space == std::string_view::npos) {
        return {latexText(text)};
    }
    return {latexText(text.substr(0, space)), latexText(text.substr(space + 1))};
}

std::string stacked(char side, const std::vector<std::string>& lines) {
    return lines.size() == 1 ? lines[0]
                             : std::string("\\begin{tabular}[t]{@{}") + side + "@{}}" +
                                   joined(lines, "\\\\") + "\\end{tabular}";
}

} // namespace

std::string alignedColumns(Lines lines, std::string_view indent) {
    for (std::vector<std::string>& line : lines) {
        std::ranges::transform(line, line.begin(), onOneLine);
    }
    std::vector<std::string> texts(lines.size(), std::string(indent));
    for (std::size_t c = 0; c < lines.at(0).size(); ++c) {
        std::size_t width = 0;
        for (std::size_t r = 1; r < lines.size(); ++r) {
            width = std::max(width, characters(lines[r][c]));
        }
        for (std::size_t r = 0; width > 0 && r < lines.size(); ++r) {
            texts[r] +=
                lines[r][c] +
                std::string(std::max(width, characters(lines[0][c])) - characters(lines[r][c]) + 2, ' ');
        }
    }
    std::string text;
    for (const std::string& line : texts) {
        text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
    }
    return text;
}

std::string toPlainText(const ComparisonTable& table) {
    return alignedColumns(cellsOf(table, onOneLine)) + onOneLine(table.caption) + "\n";
}

std::string toCsv(const ComparisonTable& table, char separator) {
    const auto number = [](double value) { return std::isnan(value) ? std::string() : formatExact(value); };
    Lines lines(table.order.size() + 1);
    for (std::size_t c = 0; c < table.headings.size(); ++c) {
        const auto& heading = table.headings[c];
        const std::string& title = heading.key.empty() ? heading.title : heading.key;
        lines[0].push_back(csvText(title, separator));
        if (hasInterval(heading.column)) {
            lines[0].insert(lines[0].end(),
                            {csvText(title + " (low)", separator), csvText(title + " (high)", separator)});
        }
        for (std::size_t r = 0; r < table.order.size(); ++r) {
            const auto& cell = table.rows[table.order[r]][c];
            lines[r + 1].push_back(heading.numeric
                                       ? number(cell.value)
                                       : csvText(cell.key.empty() ? cell.text : cell.key, separator));
            if (hasInterval(heading.column)) {
                lines[r + 1].insert(lines[r + 1].end(), {number(cell.low), number(cell.high)});
            }
        }
    }
    lines[0].emplace_back("Times reused");
    for (std::size_t r = 0; r < table.order.size(); ++r) {
        lines[r + 1].emplace_back(
            std::ranges::any_of(table.rows[table.order[r]], &ComparisonTable::Cell::reused) ? "yes" : "no");
    }
    std::string text;
    for (const auto& line : lines) {
        text += joined(line, std::string(1, separator)) + "\n";
    }
    return text;
}

std::string toMarkdown(const ComparisonTable& table) {
    Lines lines = cellsOf(table, markdownText);
    auto& rule = *lines.emplace(lines.begin() + 1);
    for (const auto& heading : table.headings) {
        rule.emplace_back(heading.numeric ? "--:" : ":--");
    }
    std::string text = table.answer.empty() ? "" : markdownText(table.answer) + "\n\n";
    for (const auto& line : lines) {
        text += "| " + joined(line, " | ") + " |\n";
    }
    return text + "\n" + markdownText(table.caption) + "\n";
}

std::string toLatex(const ComparisonTable& whole) {
    const ComparisonTable table = whole.withoutDetails();
    std::string alignments;
    Lines lines(table.order.size() + 1);
    for (std::size_t c = 0; c < table.headings.size(); ++c) {
        const auto& heading = table.headings[c];

        const char side = heading.numeric ? 'r' : 'l';
        alignments += side;
        lines[0].push_back(stacked(side, broken(heading.title)));
        for (std::size_t r = 0; r < table.order.size(); ++r) {
            const auto& cell = table.rows[table.order[r]][c];
            std::vector<std::string> parts{latexText(cell.text)};
            if (!cell.range.empty()) {
                parts.push_back("{\\scriptsize " + latexText(cell.range) + "}");
            }
            lines[r + 1].push_back(stacked(side, parts));
        }
    }
    std::string text = "% Needs \\usepackage{booktabs,graphicx} and \\usepackage[T1]{fontenc}.\n"
                       "\\begingroup\\footnotesize\\setlength{\\tabcolsep}{4pt}\\noindent\n"
                       "\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%\n"
                       "\\begin{tabular}{@{}" +
                       alignments + "@{}}\n\\toprule\n";
    for (const auto& line : lines) {
        text += joined(line, " & ") +
                (&line == lines.data() ? " \\\\\n\\midrule\n" : " \\\\\\addlinespace[2pt]\n");
    }
    return text + "\\bottomrule\n\\end{tabular}}\\par\\smallskip\\noindent\n" +
           latexText(table.answer.empty() ? table.caption : table.answer + " " + table.caption) +
           "\\par\\endgroup\n";
}

std::string toHtml(const ComparisonTable& table) {
    const auto element = [&](const std::string& tag, std::size_t column, const std::string& html) {
        const bool numeric = table.headings[column].numeric;
        // Qt drops the style sheet's border from a cell with a style of its own.
        const std::string content =
            numeric && tag == "td" ? R"(<div style="white-space: nowrap">)" + html + "</div>" : html;
        return "<" + tag + (numeric ? R"( align="right">)" : R"( align="left">)") + content + "</" + tag +
               ">";
    };
    const auto unbroken = [](const std::string& text) {
        return "<span style=\"white-space: nowrap\">" + htmlText(text) + "</span>";
    };
    std::string text = "<table class=\"comparison\" cellspacing=\"0\">\n<tr>";
    for (std::size_t c = 0; c < table.headings.size(); ++c) {
        text += element("th", c, htmlText(table.headings[c].title));
    }
    for (const std::size_t row : table.order) {
        text += "</tr>\n<tr>";
        for (std::size_t c = 0; c < table.headings.size(); ++c) {
            const ComparisonTable::Cell& cell = table.rows[row][c];
            const std::string range =
                cell.range.empty() ? "" : "<br/><small>" + unbroken(cell.range) + "</small>";
            text += element("td", c, htmlText(cell.text) + range);
        }
    }
    return text + "</tr>\n</table>\n<p>" + htmlText(table.caption) + "</p>\n";
}

} // namespace crescendo

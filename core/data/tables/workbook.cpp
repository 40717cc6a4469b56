#include "core/data/tables/workbook.h"

#include "core/data/files/decoding.h"
#include "core/data/files/xml.h"
#include "core/data/raw_data.h"
#include "core/support/errors.h"
#include "core/support/text.h"

#include <charconv>
#include <chrono>
#include <map>

namespace crescendo {
namespace {

using Display = Workbook::Display;

std::string withoutPercentCodes(std::string_view name) {
    std::string plain;
    for (std::size_t at = 0; at < name.size(); ++at) {
        unsigned char byte = 0;
        const char* digits = name.data() + at + 1;
        const bool coded = name[at] == '%' && at + 2 < name.size() &&
                           std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
        plain += coded ? static_cast<char>(byte) : name[at];
        at += coded ? 2 : 0;
    }
    return plain;
}

/// Part names are URIs in which case does not count (ECMA-376, part 2). Some writers use backslashes.
std::string comparablePartName(std::string_view name) {
    std::string plain = lowerCase(withoutPercentCodes(name));
    std::ranges::replace(plain, '\\', '/');
    return std::filesystem::path("/" + plain).lexically_normal().relative_path().string();
}

/// As the archive spells it; empty if it is not there.
std::string findPart(const DataFile& file, std::string_view name) {
    const auto found = std::ranges::find(file.parts(), comparablePartName(name), comparablePartName);
    return found == file.parts().end() ? "" : *found;
}

/// The parts that one part refers to, or that the package does if `source` is empty.
class Relationships final : public XmlHandler {
public:
    Relationships(const DataFile& file, const std::string& source) : file_(file) {
        const std::filesystem::path path = comparablePartName(source);
        folder_ = path.parent_path().string();
        const std::string list = findPart(file, folder_ + "/_rels/" + path.filename().string() + ".rels");
        if (!list.empty()) {
            parseXml(file, list, *this);
        }
    }

    void open(std::string_view name, const Attributes& attributes) override {
        if (name == "Relationship") {
            const std::string target(attributes["Target"]);
            const std::string_view type = attributes["Type"];
            links_.push_back({std::string(attributes["Id"]), std::string(type.substr(type.rfind('/') + 1)),
                              target.starts_with('/') ? target : folder_ + "/" + target});
        }
    }

    /// The part of that type, or else the one in the usual place, or else nothing.
    std::string partOfType(std::string_view type, std::string_view usualName) const {
        const auto link = std::ranges::find(links_, type, &Link::type);
        const std::string part = link == links_.end() ? "" : findPart(file_, link->target);
        return part.empty() ? findPart(file_, usualName) : part;
    }

    /// Empty for another kind of sheet, such as a chart.
    std::string worksheet(std::string_view id) const {
        const auto link = std::ranges::find(links_, id, &Link::id);
        if (link == links_.end() || link->type != "worksheet") {
            return {};
        }
        const std::string part = findPart(file_, link->target);
        return part.empty() ? link->target : part; // One that is missing is named if it is read.
    }

private:
    struct Link {
        std::string id;
        std::string type;
        std::string target;
    };

    const DataFile& file_;
    std::string folder_;
    std::vector<Link> links_;
};

Display displayOfCode(std::string_view formatCode) {
    const std::string code = lowerCase(formatCode);
    std::string letters;
    for (std::size_t at = 0; at < code.size(); ++at) {
        if (code[at] == '"' || code[at] == '[') {
            const std::size_t end = std::min(code.size(), code.find(code[at] == '"' ? '"' : ']', at + 1));
            if (code[at] == '[' && end > at + 1 && code.find_first_not_of("hms", at + 1) == end) {
                return Display::Duration;
            }
            at = end;
        } else if (code[at] == '\\' || code[at] == '_' || code[at] == '*') {
            ++at;
        } else {
            letters += code[at];
        }
    }
    const auto has = [&](const char* any) { return letters.find_first_of(any) != std::string::npos; };
    if (has("hs") && !has("yd")) {
        return Display::Time;
    }
    return has("ymd") ? Display::Date : Display::Number;
}

/// The formats that need no code (ECMA-376, part 1, 18.8.30), with those of East Asia.
Display displayOfBuiltIn(std::size_t format) {
    const auto within = [&](std::size_t first, std::size_t last) {
        return format >= first && format <= last;
    };
    if (format == 46) {
        return Display::Duration;
    }
    if (within(18, 21) || within(45, 47)) {
        return Display::Time;
    }
    return within(14, 22) || within(27, 36) || within(50, 58) ? Display::Date : Display::Number;
}

/// Takes the workbook's own part, its styles and its shared texts.
class WorkbookReader final : public XmlHandler {
public:
    WorkbookReader(const DataFile& file, const Relationships& links, Workbook& workbook)
        : file_(file), links_(links), workbook_(workbook) {}

    void open(std::string_view name, const Attributes& attributes) override {
        if (name == "si") {
            workbook_.texts.emplace_back();
            bytes_ += sizeof(std::string);
        } else if (name == "sheet") {
            if (std::string part = links_.worksheet(attributes["id"]); !part.empty()) {
                workbook_.sheets.push_back({withoutEscapes(std::string(attributes["name"])), std::move(part),
                                            attributes["state"].ends_with("idden")});
            }
        } else if (name == "workbookPr") {
            workbook_.countsFrom1904 = workbook_.countsFrom1904 || isXmlTrue(attributes["date1904"]);
        } else if (name == "calcPr") {
            workbook_.wantsCalculation = isXmlTrue(attributes["fullCalcOnLoad"]);
        } else if (name == "numFmt") {
            formats_.try_emplace(indexIn(attributes["numFmtId"]), displayOfCode(attributes["formatCode"]));
        } else if (name == "xf" && inCellStyles_) {
            const std::size_t format = indexIn(attributes["numFmtId"]);
            workbook_.styles.push_back(formats_.contains(format) ? formats_[format]
                                                                 : displayOfBuiltIn(format));
        }
        track(name, true);
    }

    void close(std::string_view name) override {
        if (name == "si") {
            workbook_.texts.back() = withoutEscapes(std::move(workbook_.texts.back()));
        }
        track(name, false);
    }

    void text(std::string_view piece) override {
        constexpr double bytesBetweenChecks = 1e7;
        if (inText_ && !inPhonetics_ && !workbook_.texts.empty()) {
            workbook_.texts.back() += piece;
            bytes_ += real(piece.size());
        }
        if (bytes_ > checkedBytes_ + bytesBetweenChecks) {
            checkedBytes_ = bytes_;
            requireRoom(file_.name(), 0, bytes_);
        }
    }

private:
    void track(std::string_view name, bool inside) {
        inCellStyles_ = name == "cellXfs" ? inside : inCellStyles_;
        inPhonetics_ = name == "rPh" ? inside : inPhonetics_;
        inText_ = inside && name == "t";
    }

    const DataFile& file_;
    const Relationships& links_;
    Workbook& workbook_;
    std::map<std::size_t, Display> formats_;
    double bytes_ = 0;
    double checkedBytes_ = 0;
    bool inCellStyles_ = false;
    bool inPhonetics_ = false;
    bool inText_ = false;
};

std::string padded(std::int64_t number, std::size_t digits) {
    const std::string text = std::to_string(number);
    return std::string(digits - std::min(digits, text.size()), '0') + text;
}

std::string clockText(std::chrono::milliseconds time) {
    const std::chrono::hh_mm_ss clock(time);
    const std::int64_t fraction = clock.subseconds().count();
    return (clock.is_negative() ? "-" : "") + padded(clock.hours().count(), 2) + ":" +
           padded(clock.minutes().count(), 2) + ":" + padded(clock.seconds().count(), 2) +
           (fraction == 0 ? "" : "." + padded(fraction, 3));
}

} // namespace

std::string Workbook::momentText(double days, Display display) const {
    namespace chrono = std::chrono;
    constexpr double lastDay = 3e6; // After the year 9999, where spreadsheets end.
    const auto time = chrono::round<chrono::milliseconds>(
        chrono::duration<double, chrono::days::period>(std::abs(days) < lastDay ? days : 0));
    const auto wholeDays = chrono::floor<chrono::days>(time);
    const bool hasNoDate = wholeDays.count() == 0 && (display == Display::Time || !countsFrom1904);
    if (display == Display::Duration || hasNoDate) {
        return clockText(time);
    }
    // Day 60 of the system of 1900 is a 29 February that never was, so the days before it count from a day
    // later.
    const bool beforeFalseLeapDay = wholeDays.count() > 0 && wholeDays.count() < 60;
    const chrono::sys_days origin = countsFrom1904 ? chrono::year(1904) / 1 / 1
                                                   : chrono::year(1899) / 12 / (beforeFalseLeapDay ? 31 : 30);
    const chrono::year_month_day date(origin + wholeDays);
    return std::to_string(int{date.year()}) + "-" + std::to_string(unsigned{date.month()}) + "-" +
           std::to_string(unsigned{date.day()}) +
           (time == wholeDays ? "" : " " + clockText(time - wholeDays));
}

Workbook readWorkbook(const DataFile& file) {
    const std::string main = Relationships(file, "").partOfType("officeDocument", "xl/workbook.xml");
    if (main.empty() || main.ends_with(".bin")) {
        throw InputError(file.name() + ": this is an Office file, but no .xlsx workbook; save it as one");
    }
    const Relationships links(file, main);
    Workbook workbook;
    WorkbookReader reader(file, links, workbook);
    for (const std::string& part : {main, links.partOfType("styles", "xl/styles.xml"),
                                    links.partOfType("sharedStrings", "xl/sharedStrings.xml")}) {
        if (!part.empty()) {
            parseXml(file, part, reader);
        }
    }
    return workbook;
}

std::string withoutEscapes(std::string text) {
    constexpr std::size_t escapeLength = 7;
    for (std::size_t at = text.find("_x"); at != std::string::npos; at = text.find("_x", at)) {
        // Neighbours are taken together, as two of them may be one character.
        std::u16string units;
        std::size_t end = at;
        for (; end + escapeLength <= text.size() && text.compare(end, 2, "_x") == 0; end += escapeLength) {
            std::uint16_t unit = 0;
            const char* closing = &text[end + escapeLength - 1];
            if (*closing != '_' || std::from_chars(&text[end + 2], closing, unit, 16).ptr != closing) {
                break;
            }
            units += static_cast<char16_t>(unit);
        }
        const std::string characters = fromUtf16(units);
        text.replace(at, end - at, characters);
        at += std::max<std::size_t>(characters.size(), 1);
    }
    return text;
}

std::size_t indexIn(std::string_view text) {
    const double number = parseNumber(text).value_or(-1);
    return number >= 0 && number < 1e15 ? static_cast<std::size_t>(number)
                                        : std::numeric_limits<std::size_t>::max();
}

} // namespace crescendo

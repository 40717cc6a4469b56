#include "core/logs/grouping.h"

#include "core/data/files/decoding.h"
#include "core/data/tables/column_names.h"
#include "core/logs/log_names.h"
#include "core/support/text.h"

#include <algorithm>
#include <bit>
// Under AddressSanitizer, GCC 12 wrongly warns of a union inside this header.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <regex>
#pragma GCC diagnostic pop
#include <set>

namespace crescendo {

namespace {

/// The library's search goes one call deeper for each letter.
constexpr std::size_t longestSearched = 1000;

/// A name with its seed or version numbers taken out.
struct Stem {
    std::string text;
    std::string seed;
    bool hadNumber = false;
};

std::string withoutZeros(const std::string& digits) {
    return digits.substr(std::min(digits.find_first_not_of('0'), digits.size() - 1));
}

/// Closes the gaps that were left.
std::string tidied(const std::string& name) {
    static const std::regex aroundSlash(R"([-_,. ]*/[-_,. /]*)");
    static const std::regex atEnds(R"(^[-_,. /]+|[-_,. /]+$)");
    return std::regex_replace(std::regex_replace(name, aroundSlash, "/"), atEnds, "");
}

Stem stemOf(const std::string& name) {
    // A whole number after one of these words. "s0.1" and "s1e-3" are settings.
    static const std::regex numbered(
        R"((^|[-_,./ ]+)((?:random_?)?seed|s|sd|fold|version|run|rep|repeat|trial)[-_=: ]?(\d+)(?=$|[-_,/ ]|\.\D))",
        std::regex::icase);
    static const std::regex clockTime(
        R"([-_/]*(\d{4}-?\d\d-?\d\d[-_T/]\d\d[-:_]?\d\d([-:_]?\d\d)?|\b1\d{9}\b))");
    Stem stem;
    std::string rest = name.substr(0, longestSearched);
    for (std::smatch match; std::regex_search(rest, match, numbered); rest = match.suffix()) {
        const std::string word = lowerCase(match.str(2));
        if (word.ends_with("seed") || word == "s" || word == "sd" || word == "fold") {
            stem.seed += (stem.seed.empty() ? "" : " ") + withoutZeros(match.str(3));
        }
        stem.text += match.prefix().str() + (match.str(1).find('/') != std::string::npos ? "/" : "");
        stem.hadNumber = true;
    }
    // Seeds of one experiment are started at different times.
    stem.text = stem.hadNumber ? tidied(std::regex_replace(stem.text + rest, clockTime, "")) : name;
    return stem;
}

bool namesSetting(const std::string& word) {
    static const std::set<std::string> words{
        "lr",     "bs",   "batch",  "size",  "layers",   "layer", "depth",  "width", "heads",   "dim",
        "hidden", "rank", "epochs", "steps", "workers",  "gpus",  "warmup", "k",     "n",       "d",
        "b",      "l",    "wd",     "decay", "momentum", "alpha", "beta",   "gamma", "dropout", "1e"};
    return words.contains(word) || isDigit(word.back());
}

/// A number with no word before it, as in "adam/3" or "PPO_3", is judged by those of the other runs. At the
/// end of a word they must count up from 0 or 1, with few gaps. As whole folders they may be anything but
/// sizes, such as 32 and 64.
bool countRepeats(const std::set<std::size_t>& numbers, bool areFolders) {
    const bool countUp = *numbers.begin() <= 1 && *numbers.rbegin() < 2 * numbers.size();
    const bool areSizes =
        std::ranges::all_of(numbers, [](std::size_t number) { return std::has_single_bit(number); }) &&
        *numbers.rbegin() >= 4;
    return numbers.size() > 1 && !areSizes && (countUp || areFolders);
}

void removeBareNumbers(std::vector<Stem>& stems) {
    static const std::regex bare(R"((.*?)(^|[-_/]+)(\d{1,9}))");
    std::map<std::string, std::vector<std::pair<Stem*, std::size_t>>> families;
    for (Stem& stem : stems) {
        std::smatch match;
        if (stem.hadNumber || stem.text.size() > longestSearched ||
            !std::regex_match(stem.text, match, bare)) {
            continue;
        }
        const std::vector<std::string> words = wordsOfName(match.str(1), Digits::Keep);
        const bool isFolderOfSetting = match.str(2) == "/" && !words.empty() && isDigit(words.back().back());
        if (words.empty() || isFolderOfSetting || !namesSetting(words.back())) {
            families[match.str(1) + match.str(2)].emplace_back(&stem, std::stoul(match.str(3)));
        }
    }
    for (const auto& [start, members] : families) {
        std::set<std::size_t> numbers;
        std::ranges::transform(members, std::inserter(numbers, numbers.end()),
                               [](const auto& member) { return member.second; });
        if (countRepeats(numbers, start.empty() || start.ends_with('/'))) {
            for (const auto& [stem, number] : members) {
                stem->text = tidied(start);
            }
        }
    }
}

bool isSeedKey(const std::string& key) {
    return std::ranges::count(wordsOfName(key), "seed") > 0;
}

std::string seedOf(const NamedRun& run, const Stem& stem) {
    const auto setting = std::ranges::find_if(
        run.settings, [](const auto& entry) { return isSeedKey(entry.first) && isDigit(entry.second[0]); });
    return setting != run.settings.end() ? setting->second : stem.seed;
}

/// For each of the runs, its settings that not all of them share, such as "lr=0.1".
std::vector<std::string> differencesAmong(const std::vector<const NamedRun*>& runs) {
    std::map<std::string, std::set<std::string>> values;
    std::map<std::string, std::size_t> counts;
    for (const NamedRun* run : runs) {
        for (const auto& [key, value] : run->settings) {
            values[key].insert(value);
            ++counts[key];
        }
    }
    std::vector<std::string> differences;
    for (const NamedRun* run : runs) {
        std::vector<std::string> parts;
        for (const auto& [key, value] : run->settings) {
            if (!isSeedKey(key) && (values[key].size() > 1 || counts[key] < runs.size())) {
                parts.push_back(std::string(key).append("=").append(value));
            }
        }
        differences.push_back(joined(parts));
    }
    return differences;
}

/// The folders that all the names begin with, or end with, tell nothing.
void removeSharedFolders(std::vector<Stem>& stems) {
    const auto allHave = [&](const auto& test) { return std::ranges::all_of(stems, test, &Stem::text); };
    for (bool hasChanged = !stems.empty(); hasChanged;) {
        const std::string first = stems[0].text;
        const std::string head = first.substr(0, first.find('/') + 1);
        const std::string tail = head.empty() ? "" : first.substr(first.rfind('/'));
        const bool shareTail =
            !tail.empty() && allHave([&](const std::string& text) { return text.ends_with(tail); });
        const bool shareHead =
            !head.empty() && allHave([&](const std::string& text) { return text.starts_with(head); });
        for (Stem& stem : stems) {
            if (shareHead) {
                stem.text.erase(0, head.size());
            } else if (shareTail) {
                stem.text.erase(stem.text.size() - tail.size());
            }
        }
        hasChanged = shareHead || shareTail;
    }
}

} // namespace

std::vector<Membership> groupByNames(std::span<const NamedRun> runs, const std::string& fallback) {
    std::vector<Stem> stems;
    for (const NamedRun& run : runs) {
        stems.push_back(stemOf(run.name));
    }
    removeSharedFolders(stems);
    removeBareNumbers(stems);
    std::map<std::string, std::vector<const NamedRun*>> namesakes;
    for (std::size_t r = 0; r < runs.size(); ++r) {
        namesakes[stems[r].text].push_back(&runs[r]);
    }

    std::vector<Membership> memberships(runs.size());
    for (const auto& [stem, members] : namesakes) {
        const std::vector<std::string> differences = differencesAmong(members);
        for (std::size_t m = 0; m < members.size(); ++m) {
            const bool needsStem = namesakes.size() > 1 || differences[m].empty();
            std::vector<std::string> parts{needsStem ? stem : "", differences[m]};
            std::erase(parts, "");
            const auto r = static_cast<std::size_t>(members[m] - runs.data());
            memberships[r] = {parts.empty() ? fallback : joined(parts), seedOf(runs[r], stems[r])};
        }
    }
    return memberships;
}

std::vector<Membership> groupByPattern(std::span<const NamedRun> runs, const std::string& pattern) {
    const std::regex expression(pattern);
    std::vector<Membership> memberships;
    for (const NamedRun& run : runs) {
        const std::string name = run.name.substr(0, longestSearched);
        std::vector<std::string> parts;
        if (std::smatch match; std::regex_search(name, match, expression)) {
            parts.assign(match.begin() + (match.size() > 1 ? 1 : 0), match.end());
        }
        for (const auto& [key, value] : parts.empty() ? run.settings : Hyperparameters()) {
            if (const std::string setting =
                    std::string(key).append("=").append(value).substr(0, longestSearched);
                std::regex_match(setting.substr(0, key.size()), expression) ||
                std::regex_match(setting, expression)) {
                parts.push_back(setting);
            }
        }
        std::erase(parts, "");
        memberships.push_back({.seed = seedOf(run, stemOf(name))});
        if (!parts.empty()) {
            memberships.back().group = asUtf8(joined(parts));
        }
    }
    return memberships;
}

std::string faultOfPattern(const std::string& pattern) {
    if (pattern.size() > longestSearched) {
        return "it is too long";
    }
    try {
        std::regex().assign(pattern);
    } catch (const std::regex_error& error) {
        return error.what();
    }
    return {};
}

bool precedesNaturally(std::string_view a, std::string_view b) {
    const auto padded = [](std::string_view text) {
        constexpr std::size_t width = 20;
        std::string result;
        while (!text.empty()) {
            const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
            const bool isWhole = digits > 0 && !result.ends_with('.');
            result.append(isWhole ? width - std::min(digits, width) : 0, '0');
            result.append(text.substr(0, std::max<std::size_t>(digits, 1)));
            text.remove_prefix(std::max<std::size_t>(digits, 1));
        }
        return result;
    };
    return padded(a) < padded(b);
}

} // namespace crescendo

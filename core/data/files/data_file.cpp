#include "core/data/files/data_file.h"

#include "core/support/text.h"

#include <algorithm>
#include <array>
#include <utility>

namespace crescendo {
namespace {

using namespace std::string_view_literals;

enum class Packing : std::uint8_t { None, Gzip, Compressed, Archive };

Packing packingOf(std::string_view head) {
    if (head.starts_with("\x1F\x8B"sv)) {
        return Packing::Gzip;
    }
    const bool bzip2 = head.size() >= 10 && head.starts_with("BZh"sv) &&
                       (head.substr(4, 6) == "1AY&SY"sv || head[4] == '\x17');
    // RFC 8878, 3.1.2: sixteen numbers mark a frame to be skipped, which pzstd writes first.
    const bool skippable =
        head.size() >= 8 && (head[0] & 0xF0) == 0x50 && head.substr(1, 3) == "\x2A\x4D\x18"sv;
    if (bzip2 || skippable || head.starts_with("\xFD\x37zXZ"sv) || head.starts_with("\x28\xB5\x2F\xFD"sv)) {
        return Packing::Compressed;
    }
    const bool tar = head.size() > 262 && head.substr(257, 5) == "ustar" && head[99] == '\0';
    return tar || head.starts_with("PK\x03\x04"sv) || head.starts_with("PK\x05\x06"sv) ? Packing::Archive
                                                                                       : Packing::None;
}

/// What an archiver or a desktop leaves behind, and the UCI repository's descriptions.
bool isClutter(const std::string& member) {
    const std::string name = lowerCase(std::filesystem::path(member).filename().string());
    return member.find("__MACOSX/") != std::string::npos || name.starts_with('.') || name == "thumbs.db" ||
           name == "desktop.ini" || name.ends_with(".names") || name == "index";
}

/// Such as "README.md" or "LICENSE-MIT", but not "license_plates.csv".
bool looksLikeProse(const std::string& member) {
    constexpr std::array<std::string_view, 8> dataEndings{".csv",  ".tsv",  ".svm", ".libsvm",
                                                          ".arff", ".xlsx", ".npy", ".mat"};
    const std::string name = lowerCase(std::filesystem::path(member).filename().string());
    const auto hasEnding = [&](std::string_view ending) { return name.find(ending) != std::string::npos; };
    return (name.starts_with("readme") || name.starts_with("licen")) &&
           std::ranges::none_of(dataEndings, hasEnding);
}

/// A name alone never rules out the last file that is left.
std::vector<std::string> likelyData(std::vector<std::string> members) {
    std::erase_if(members, isClutter);
    if (!std::ranges::all_of(members, looksLikeProse)) {
        std::erase_if(members, looksLikeProse);
    }
    return members;
}

std::string chooseMember(const std::string& name, std::vector<std::string> members, const std::string& wanted,
                         const std::string& key) {
    if (std::ranges::count(members, wanted) > 0) {
        return wanted;
    }
    if (std::ranges::count(members, "content.xml") > 0) {
        throw InputError(name + ": this is an OpenDocument file; save it as .xlsx or CSV");
    }
    members = likelyData(std::move(members));
    if (members.size() == 1 && wanted.empty()) {
        return members[0];
    }
    if (members.empty()) {
        throw InputError(name + ": the archive is empty: it has no data file");
    }
    members.resize(std::min<std::size_t>(members.size(), 12));
    std::ranges::transform(members, members.begin(), inQuotes);
    throw InputError(name + ": the archive holds " + joined(members) + "; set " + key +
                     " in [data] to the one you want");
}

/// Arrays stay together, because one of them holds the labels of another.
bool holdsArrays(const std::vector<std::string>& members, const std::string& wanted) {
    if (std::ranges::count(members, wanted) > 0) {
        return namesAnArray(wanted);
    }
    return std::ranges::count(members, wanted + ".npy") > 0 ||
           (!members.empty() && std::ranges::all_of(members, namesAnArray));
}

} // namespace

bool namesAnArray(const std::string& member) {
    const std::string name = lowerCase(std::filesystem::path(member).filename().string());
    const bool isIdx = name.find("ubyte") != std::string::npos || name.ends_with(".idx");
    return isIdx || name.ends_with(".npy") || name.ends_with(".npy.gz");
}

DataFile::DataFile(const std::filesystem::path& path, const std::string& member, const std::string& memberKey,
                   Monitor monitor)
    : file_{path, path.string()}, monitor_(std::move(monitor)) {
    if (std::error_code ignored; std::filesystem::is_other(path, ignored)) {
        throw InputError(name() + ": this is not an ordinary file; save the data to one first");
    }
    openForReading(path);
    open_ = [file = file_] { return openPlain(file); };
    unwrap(member, memberKey);
}

DataFile DataFile::unpackedPart(const std::string& part) const {
    DataFile inner = *this;
    inner.file_.name += ", " + part;
    inner.parts_.clear();
    inner.open_ = [file = file_, part] { return openMember(file, part); };
    inner.packed_ = true;
    inner.unwrap("", "member");
    return inner;
}

void DataFile::unwrap(const std::string& member, const std::string& memberKey) {
    readHead();
    constexpr int mostLayers = 4;
    for (int layer = 0; packingOf(head_) != Packing::None; ++layer) {
        if (layer == mostLayers) {
            throw InputError(name() + ": it is packed over " + std::to_string(mostLayers) +
                             " times; unpack it first");
        }
        if (std::exchange(packed_, true)) {
            unpackToTemporaryFile();
        }
        if (const Packing packing = packingOf(head_); packing != Packing::Archive) {
            open_ = [file = file_, packing] {
                return packing == Packing::Gzip ? openGzip(file) : openCompressed(file);
            };
        } else {
            parts_ = membersOf(file_);
            if (isOfficeFile()) {
                return;
            }
            if (std::vector<std::string> likely = likelyData(parts_); holdsArrays(likely, member)) {
                parts_ = std::move(likely);
                return;
            }
            open_ = [file = file_, chosen = chooseMember(name(), std::exchange(parts_, {}), member,
                                                         memberKey)] { return openMember(file, chosen); };
        }
        readHead();
    }
}

bool DataFile::isOfficeFile() const {
    return std::ranges::any_of(parts_, [](const std::string& part) {
        const std::string name = lowerCase(part);
        return name == "[content_types].xml" || name == "xl/workbook.xml";
    });
}

bool DataFile::hasPart(std::string_view part) const {
    return std::ranges::count(parts_, part) > 0;
}

void DataFile::readHead() {
    head_.resize(512);
    head_.resize(open()->read(head_));
}

/// An archive must be read out of order, so one inside another layer is first written out.
void DataFile::unpackToTemporaryFile() {
    copy_ = std::make_shared<UnpackedCopy>(*open(), name(), UnpackedCopy::Naming::Nameless, monitor_);
    file_.path = copy_->path();
}

} // namespace crescendo

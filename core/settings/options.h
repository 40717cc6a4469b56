#pragma once

#include "core/settings/expression.h"
#include "core/settings/parameter.h"

#include <map>
#include <memory>

namespace crescendo {

/// The bytes of some files by their paths, as they were when work on them was planned; null for none.
using FileSnapshot = std::shared_ptr<const std::map<std::string, std::string>>;

/// Checked settings, read by type, with defaults filled in and formulas worked out.
/// Whatever is wrong throws a SettingError.
class Options {
public:
    /// `parameters` must outlive this. Without `constants`, formulas are checked but cannot be read.
    Options(Settings settings, const Parameters& parameters, Place place, ConstantLookup constants = {});

    /// Whether the key is among the parameters. Code that serves several kinds of table asks before reading.
    bool declares(std::string_view key) const { return findParameter(*parameters_, key) != nullptr; }

    /// The value given, or else the default.
    const Value& value(std::string_view key) const;
    bool given(std::string_view key) const { return settings_.contains(key); }
    bool is(std::string_view key, std::string_view word) const;

    bool flag(std::string_view key) const { return value(key) == Value(true); }
    const std::string& text(std::string_view key) const { return value(key).text(); }
    double number(std::string_view key) const;

    /// The number rounded up, and no more than `limit`.
    std::size_t size(std::string_view key, std::size_t limit = std::size_t{1} << 53U) const;

    const Place& place() const { return place_; }
    const ConstantLookup& constants() const { return constants_; }

    /// A file that a setting names is to be taken from here, if it is here.
    const FileSnapshot& files() const { return files_; }
    void setFiles(FileSnapshot files) { files_ = std::move(files); }

    [[noreturn]] void refuse(std::string_view key, const std::string& reason) const;

private:
    Settings settings_;
    const Parameters* parameters_;
    Place place_;
    ConstantLookup constants_;
    FileSnapshot files_;
};

} // namespace crescendo

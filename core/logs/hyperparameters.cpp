#include "core/logs/hyperparameters.h"

#include "core/data/files/decoding.h"
#include "core/support/errors.h"
#include "core/support/files.h"

#include <yaml-cpp/yaml.h>

namespace crescendo {

namespace {

/// Aliases can make a small file into an endless tree, so both the depth and the text that it gives are
/// limited.
class Flattener {
public:
    void add(const YAML::Node& node, const std::string& key, int depth) {
        constexpr int deepest = 32;
        constexpr std::size_t mostBytes = 4'000'000;
        bytes_ += 1 + key.size() + (node.IsScalar() ? node.Scalar().size() : 0);
        if (depth > deepest || bytes_ > mostBytes) {
            throw YAML::Exception(node.Mark(), "it is nested too deeply, or too large");
        }
        if (node.IsMap()) {
            for (const auto& entry : node) {
                add(entry.second, (key.empty() ? "" : key + ".") + entry.first.Scalar(), depth + 1);
            }
        } else if (node.IsSequence()) {
            for (const YAML::Node& item : node) {
                add(item, key, depth + 1);
            }
        } else if (!key.empty()) {
            std::string& value = values_[asUtf8(key)];
            value += (value.empty() ? "" : " ") + (node.IsScalar() ? asUtf8(node.Scalar()) : "null");
        }
    }

    Hyperparameters take() { return std::move(values_); }

private:
    Hyperparameters values_;
    std::size_t bytes_ = 0;
};

} // namespace

Hyperparameters readHyperparameters(const std::filesystem::path& path) {
    constexpr std::size_t mostFileBytes = 1'000'000;
    try {
        Flattener flattener;
        flattener.add(YAML::Load(readWhole(path, mostFileBytes)), "", 0);
        return flattener.take();
    } catch (const YAML::Exception& error) {
        throw InputError(path.string() + ", line " + std::to_string(error.mark.line + 1) +
                         ": this cannot be read as YAML: " + asUtf8(error.msg));
    }
}

} // namespace crescendo

#pragma once

#include <filesystem>
#include <map>
#include <string>

namespace crescendo {

/// Values as text, by keys that are dotted within a table.
using Hyperparameters = std::map<std::string, std::string>;

/// Those of Lightning's hparams.yaml. Tags, with which Python would build objects, are passed over. Throws an
/// InputError if the file is no YAML.
Hyperparameters readHyperparameters(const std::filesystem::path& path);

} // namespace crescendo

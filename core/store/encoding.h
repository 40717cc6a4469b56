#pragma once

#include "core/results/results.h"

#include <nlohmann/json.hpp>

// Results as CBOR, which keeps every double exactly, NaN included. Fields and trace columns go by name, so
// later versions can add to them. Decoding throws a std::exception if anything is missing.
namespace crescendo::encoding {

using Tree = nlohmann::json;

std::string toBytes(const Tree& tree);
Tree fromBytes(std::string_view bytes);

Tree encode(const Vector& values);
Vector decodeVector(const Tree& tree);

Tree encode(const Picture& picture);
Picture decodePicture(const Tree& tree);

Tree encode(const RunResult& run, bool withSnapshots);
RunResult decodeRun(const Tree& tree);

Tree encode(const Tuning& tuning);
Tuning decodeTuning(const Tree& tree);

Tree encode(const Optimum& optimum, bool withWeights);
Optimum decodeOptimum(const Tree& tree);

/// Throws unless the condition holds.
void expect(bool condition, const char* what);

} // namespace crescendo::encoding

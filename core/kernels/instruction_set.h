#pragma once

#include <string>
#include <vector>

namespace crescendo::kernels {

/// The variants of the kernels that this processor can run, best first. The last runs on any processor of its
/// kind.
std::vector<std::string> instructionSets();

std::string activeInstructionSet();

/// How many doubles one of its vectors holds.
std::size_t activeLanes();

/// Switches every kernel over, for tests and benchmarks. No kernel may be running.
void useInstructionSet(const std::string& name);

} // namespace crescendo::kernels

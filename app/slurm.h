#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

// Slurm, through its commands. What they refuse throws a std::runtime_error with their own words.
namespace crescendo::app::slurm {

/// The line "#SBATCH OPTION". Throws an InputError unless the option is one plain word, because sbatch has
/// quoting rules of its own.
std::string directive(const std::string& option);

/// The lines that send Slurm's own messages, such as that time has run out, to task-INDEX.log in a folder.
/// They are dropped if its path has characters that Slurm would rewrite.
std::string logDirectives(const std::filesystem::path& folder);

struct Job {
    std::string number;  ///< Empty if sbatch only tried it, as under --test-only.
    std::string cluster; ///< Empty for the local one.
    std::string remarks; ///< What sbatch said besides.
};

/// Hands a script to sbatch. Its directives go on the command line too, where they win over SBATCH_*
/// variables.
Job submit(const std::string& script);

struct Task {
    std::string jobName;
    std::string jobNumber;
    std::size_t index = 0; ///< In its array.
};

/// The user's tasks that are waiting or running on that cluster.
std::vector<Task> queued(const std::string& cluster);

/// The most tasks that an array may have, if scontrol tells.
std::optional<std::size_t> largestArray();

} // namespace crescendo::app::slurm

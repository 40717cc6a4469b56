#pragma once

#include <filesystem>

namespace crescendo {

/// The least limit, in bytes, of this process's control groups and those above them, in either version; +∞ if
/// there is none. `root` is where proc and sys lie.
double controlGroupLimit(const std::filesystem::path& root = "/");

/// What Slurm has granted this task, in bytes, whether or not it enforces that; +∞ outside a job.
double slurmLimit();

} // namespace crescendo

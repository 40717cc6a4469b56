#pragma once

#include "core/settings/options.h"

// A script can import the modules and packages in its own folder. They are as much its author's work in
// progress as the script is, so a change to them must make its results anew.
namespace crescendo {

/// The files of those that its import statements name, directly or through one another, in order; all in the
/// folder if any imports by a computed name. None unless the path is that of a Python file that can be read.
std::vector<std::string> localModulesOf(const std::string& path);

/// Of their content and their names within the folder; empty if there are none.
std::string checksumOfLocalModules(const std::string& path);

/// A script and its local modules, each read once, so that the checksum is of the very bytes that will run.
struct ScriptSnapshot {
    FileSnapshot files;   ///< Without those that cannot be read.
    std::string checksum; ///< As checksumWithLocalModules() gives it.
};

ScriptSnapshot snapshotOfScript(const std::string& path);

/// checksumIfReadable(), followed by that.
std::string checksumWithLocalModules(const std::string& path);

} // namespace crescendo

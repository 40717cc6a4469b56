#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

// What only some systems offer. linux.cpp has it all, and posix.cpp has plain fallbacks; CMake picks one.
namespace crescendo::platform {

/// The cores that this process may use, which a cluster's scheduler may have limited; at least one.
std::size_t availableCores();

/// As its maker calls it; empty if the system does not say.
std::string processorName();

/// Lets the other threads of this process go before the calling one, where threads have priorities of their
/// own.
void lowerThreadPriority();

/// The file of the running program.
std::filesystem::path programPath();

/// Has malloc keep up to that many bytes of large freed blocks for each thread, in place of returning each
/// to the system.
void keepFreedBlocks(int bytes);

void adviseHugePages(void* data, std::size_t bytes);

/// Lets the system take back these whole pages of a private mapping. What they held may be lost.
void discardPages(void* data, std::size_t bytes);

/// Enlarges a private mapping, which may move, with zeros. On failure it gives MAP_FAILED, and leaves it as
/// it was.
void* growMapping(void* data, std::size_t bytes, std::size_t newBytes);

/// Opens a file for writing that has no name until giveName(); -1 if that cannot be done in this folder.
int openNameless(const std::filesystem::path& folder);

/// False, with errno set, if it fails.
bool giveName(int descriptor, const std::filesystem::path& name);

/// A path to an open file, even to one that has no name.
std::string pathOf(int descriptor);

/// Has a process group killed when the other end of this socket closes, even by a crash. Without that, a
/// child notices only at its next request.
void killGroupOnHangUp(int socket, int group);

} // namespace crescendo::platform

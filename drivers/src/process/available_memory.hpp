#pragma once

#include <filesystem>
#include <string>

namespace dualdyn {

/// The number after the word `key` in a file such as /proc/meminfo, or the first if that is empty;
/// infinity if there is none.
double read_system_number(const std::filesystem::path& path, const std::string& key = "");

/// The bytes that this process can still take: the least of what the machine has free, what its
/// control groups allow, and its own limits.
double available_memory();

}  // namespace dualdyn

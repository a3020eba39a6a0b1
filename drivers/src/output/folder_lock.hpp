#pragma once

#include <filesystem>

namespace dualdyn {

/// Keeps other runs out of a folder for as long as it lives, or its process does. It leaves no
/// file. On a file system without locks it does nothing.
class FolderLock {
 public:
  /// Makes the folder. Throws InputError if another process holds it.
  explicit FolderLock(const std::filesystem::path& folder);
  ~FolderLock();
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

 private:
  int descriptor_ = -1;
};

}  // namespace dualdyn

#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace dualdyn {

/// The little of HDF5 that checkpoints need: arrays of doubles with checksums, and text. A name is
/// a path, whose groups are made as needed.
class Hdf5File {
 public:
  using Shape = std::vector<std::size_t>;  ///< the slowest index first

  /// A box in an array.
  struct Slab {
    Shape start;
    Shape count;
  };

  /// Its failures are InputErrors that name the file.
  static Hdf5File open(const std::filesystem::path& path);

  /// Its failures are ResourceErrors. It is not whole before `close`.
  static Hdf5File create(const std::filesystem::path& path);

  ~Hdf5File();
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;

  void close();

  bool has(const std::string& name) const;

  void write(const std::string& name, const Shape& shape, const double* numbers) const;
  void write_text(const std::string& name, const std::string& text) const;

  /// Makes room for an array in one piece, without a checksum, and returns its first byte in the
  /// file. Once that is closed, others can write this machine's doubles there.
  std::int64_t reserve(const std::string& name, const Shape& shape) const;

  /// Whether an array was made so.
  bool is_in_one_piece(const std::string& name) const;

  /// The array must have this shape.
  void read(const std::string& name, const Shape& shape, const Slab& slab, double* numbers) const;
  void read(const std::string& name, const Shape& shape, double* numbers) const;
  std::string read_text(const std::string& name) const;

  [[noreturn]] void refuse_as_damaged(const std::string& name) const;

 private:
  Hdf5File(std::filesystem::path path, bool writing);

  class Handle;
  std::int64_t check(std::int64_t result, const std::string& name) const;
  void make_groups(const std::string& name) const;
  void write_array(const std::string& name, const Shape& shape, std::int64_t stored_type,
                   std::int64_t type, const void* data) const;
  std::int64_t select(const Handle& space, const Slab& slab, const std::string& name) const;
  void check_stored(const Handle& dataset, const Shape& shape, std::size_t entry_bytes,
                    const std::string& name) const;
  Shape shape_of(const Handle& dataset, const std::string& name) const;

  std::filesystem::path path_;
  bool writing_;
  std::int64_t file_ = -1;
};

}  // namespace dualdyn

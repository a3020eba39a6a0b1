#include "formats/hdf5_file.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <utility>

#include <fmt/format.h>
#include <hdf5.h>

#include <dualdyn/error.hpp>

namespace dualdyn {

class Hdf5File::Handle {
 public:
  explicit Handle(hid_t id) : id_(id) {}
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;

  operator hid_t() const { return id_; }

  /// Closing a dataset writes what is left of it, and so can fail.
  int close() { return H5Idec_ref(std::exchange(id_, -1)); }

 private:
  hid_t id_;
};

Hdf5File Hdf5File::open(const std::filesystem::path& path) {
  return {path, false};
}
Hdf5File Hdf5File::create(const std::filesystem::path& path) {
  return {path, true};
}

Hdf5File::Hdf5File(std::filesystem::path path, bool writing)
    : path_(std::move(path)), writing_(writing) {
  // After a write has failed, the library's own clean-up at exit crashes on the file.
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  // The format of HDF5 1.10 has checksums on all its headers, and on the indices of chunks too.
  H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_LATEST);
  // Many cluster file systems have no locks.
  H5Pset_file_locking(access, false, true);
  errno = 0;
  if (writing) {
    // Without time stamps, the same state gives the same bytes.
    const Handle creation(H5Pcreate(H5P_FILE_CREATE));
    H5Pset_obj_track_times(creation, false);
    file_ = check(H5Fcreate(path_.c_str(), H5F_ACC_TRUNC, creation, access), "");
    return;
  }
  if (!std::filesystem::is_regular_file(path_))
    throw InputError(fmt::format("cannot read {}: there is no such file", path_.string()));
  file_ = H5Fopen(path_.c_str(), H5F_ACC_RDONLY, access);
  if (file_ < 0) {
    throw InputError(fmt::format("cannot read {}: {}", path_.string(),
                                 errno == EACCES
                                     ? std::strerror(errno)
                                     : "it is no HDF5 file, or it is damaged or cut short"));
  }
}

Hdf5File::~Hdf5File() {
  if (file_ >= 0) H5Fclose(file_);
}

void Hdf5File::close() {
  check(H5Fclose(std::exchange(file_, -1)), "");
}

void Hdf5File::refuse_as_damaged(const std::string& name) const {
  throw InputError(fmt::format("{} is damaged: cannot read {}", path_.string(), name));
}

std::int64_t Hdf5File::check(std::int64_t result, const std::string& name) const {
  if (result >= 0) return result;
  if (!writing_) refuse_as_damaged(name);
  throw ResourceError(fmt::format("cannot write {}: {}", path_.string(),
                                  errno != 0 ? std::strerror(errno) : "HDF5 failed"));
}

bool Hdf5File::has(const std::string& name) const {
  return H5Lexists(file_, name.c_str(), H5P_DEFAULT) > 0;
}

void Hdf5File::make_groups(const std::string& name) const {
  for (std::size_t end = name.find('/'); end != std::string::npos; end = name.find('/', end + 1)) {
    const std::string group = name.substr(0, end);
    if (has(group)) continue;
    const Handle creation(H5Pcreate(H5P_GROUP_CREATE));
    H5Pset_obj_track_times(creation, false);
    const Handle made(
        check(H5Gcreate2(file_, group.c_str(), H5P_DEFAULT, creation, H5P_DEFAULT), name));
  }
}

void Hdf5File::write_array(const std::string& name, const Shape& shape, std::int64_t stored_type,
                           std::int64_t type, const void* data) const {
  const std::vector<hsize_t> size(shape.begin(), shape.end());
  const auto rank = static_cast<int>(size.size());
  const Handle space(check(H5Screate_simple(rank, size.data(), nullptr), name));
  make_groups(name);
  const Handle layout(H5Pcreate(H5P_DATASET_CREATE));
  H5Pset_obj_track_times(layout, false);
  const bool empty = std::count(size.begin(), size.end(), 0) > 0;
  if (!empty) {
    // Checksums need chunks. These have up to 2^17 numbers, and fill the array evenly.
    std::vector<hsize_t> chunk = size;
    hsize_t room = 1 << 17;
    for (int d = rank - 1; d >= 0; --d) {
      const hsize_t parts = (size[d] + room - 1) / room;
      chunk[d] = (size[d] + parts - 1) / parts;
      room /= chunk[d];
    }
    check(H5Pset_chunk(layout, rank, chunk.data()), name);
    check(H5Pset_fletcher32(layout), name);
  }
  Handle dataset(check(
      H5Dcreate2(file_, name.c_str(), stored_type, space, H5P_DEFAULT, layout, H5P_DEFAULT), name));
  if (!empty) check(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data), name);
  check(dataset.close(), name);
}

void Hdf5File::write(const std::string& name, const Shape& shape, const double* numbers) const {
  write_array(name, shape, H5T_IEEE_F64LE, H5T_NATIVE_DOUBLE, numbers);
}

std::int64_t Hdf5File::reserve(const std::string& name, const Shape& shape) const {
  const std::vector<hsize_t> size(shape.begin(), shape.end());
  const Handle space(
      check(H5Screate_simple(static_cast<int>(size.size()), size.data(), nullptr), name));
  make_groups(name);
  const Handle layout(H5Pcreate(H5P_DATASET_CREATE));
  H5Pset_obj_track_times(layout, false);
  check(H5Pset_alloc_time(layout, H5D_ALLOC_TIME_EARLY), name);
  check(H5Pset_fill_time(layout, H5D_FILL_TIME_NEVER), name);
  const Handle dataset(check(
      H5Dcreate2(file_, name.c_str(), H5T_NATIVE_DOUBLE, space, H5P_DEFAULT, layout, H5P_DEFAULT),
      name));
  return check(static_cast<std::int64_t>(H5Dget_offset(dataset)), name);
}

bool Hdf5File::is_in_one_piece(const std::string& name) const {
  const Handle dataset(check(H5Dopen2(file_, name.c_str(), H5P_DEFAULT), name));
  return H5Dget_offset(dataset) != HADDR_UNDEF;
}

/// Returns a new space for the slab alone.
std::int64_t Hdf5File::select(const Handle& space, const Slab& slab,
                              const std::string& name) const {
  const std::vector<hsize_t> start(slab.start.begin(), slab.start.end());
  const std::vector<hsize_t> count(slab.count.begin(), slab.count.end());
  check(H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr),
        name);
  return check(H5Screate_simple(static_cast<int>(count.size()), count.data(), nullptr), name);
}

void Hdf5File::write_text(const std::string& name, const std::string& text) const {
  write_array(name, {text.size()}, H5T_STD_U8LE, H5T_NATIVE_UCHAR, text.data());
}

Hdf5File::Shape Hdf5File::shape_of(const Handle& dataset, const std::string& name) const {
  const Handle space(check(H5Dget_space(dataset), name));
  std::vector<hsize_t> size(check(H5Sget_simple_extent_ndims(space), name));
  check(H5Sget_simple_extent_dims(space, size.data(), nullptr), name);
  return {size.begin(), size.end()};
}

/// In the format of HDF5 1.8 a damaged index can lose a chunk, which would be read as zeros.
void Hdf5File::check_stored(const Handle& dataset, const Shape& shape, std::size_t entry_bytes,
                            const std::string& name) const {
  std::size_t bytes = entry_bytes;
  for (const std::size_t size : shape) bytes *= size;
  check(H5Dget_storage_size(dataset) > bytes ? 0 : -1, name);
}

void Hdf5File::read(const std::string& name, const Shape& shape, double* numbers) const {
  read(name, shape, {Shape(shape.size()), shape}, numbers);
}

void Hdf5File::read(const std::string& name, const Shape& shape, const Slab& slab,
                    double* numbers) const {
  const Handle dataset(check(H5Dopen2(file_, name.c_str(), H5P_DEFAULT), name));
  const Shape found = shape_of(dataset, name);
  if (found != shape) {
    throw InputError(fmt::format("{}: {} has {} numbers, but this model needs {}", path_.string(),
                                 name, fmt::join(found, " x "), fmt::join(shape, " x ")));
  }
  if (std::count(shape.begin(), shape.end(), 0) > 0) return;
  if (H5Dget_offset(dataset) == HADDR_UNDEF) check_stored(dataset, shape, sizeof(double), name);
  const Handle in_file(check(H5Dget_space(dataset), name));
  const Handle in_memory(select(in_file, slab, name));
  check(H5Dread(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, numbers), name);
}

std::string Hdf5File::read_text(const std::string& name) const {
  const Handle dataset(check(H5Dopen2(file_, name.c_str(), H5P_DEFAULT), name));
  const Shape shape = shape_of(dataset, name);
  check(shape.size() == 1 && shape[0] > 0 && shape[0] < (1U << 30) ? 0 : -1, name);
  check_stored(dataset, shape, 1, name);
  std::string text(shape[0], ' ');
  check(H5Dread(dataset, H5T_NATIVE_UCHAR, H5S_ALL, H5S_ALL, H5P_DEFAULT, text.data()), name);
  return text;
}

}  // namespace dualdyn

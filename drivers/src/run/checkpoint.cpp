#include "run/checkpoint.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "runtime/memory.hpp"
#include "text/output_file.hpp"

namespace dualdyn {
namespace {

std::string array_name(const std::string& field, int patch, int component) {
  return fmt::format("fields/{}/{}/{}", field, patch, component);
}

Hdf5File::Shape slowest_first(const Index3& numbers, int dimension) {
  return {numbers.rend() - dimension, numbers.rend()};
}

Hdf5File::Slab slab_of(const Box& box, int dimension) {
  return {slowest_first(box.begin, dimension), slowest_first(box.size(), dimension)};
}

std::uint64_t mixed_bits(double number, std::uint64_t place) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &number, sizeof bits);
  bits = (bits + place + 1) * 0x9E3779B97F4A7C15;
  return bits ^ bits >> 29;
}

/// A checksum is the sum over all ranks of their own numbers' bits, mixed with their places. It
/// does not depend on how the ranks share them, and any change of one number changes it. It has
/// four parts of 16 bits, which doubles add up exactly.
std::array<double, 4> whole_checksum(const System& system, std::uint64_t sum) {
  std::array<double, 4> parts{};
  for (int k = 0; k < 4; ++k) parts[k] = static_cast<double>(sum >> 16 * k & 0xffff);
  system.ranks().sum(parts.data(), 4);
  double carry = 0.0;
  for (double& part : parts) {
    const double whole = part + carry;
    carry = std::floor(whole / 65536);
    part = whole - 65536 * carry;
  }
  return parts;
}

std::array<double, 4> checksum_of(const System& system, const HostArray<double>& values) {
  const Domain& domain = system.domain();
  std::uint64_t sum = 0;
  for (const Space& space : domain.spaces()) {
    const Index3 size = basis_size(space.knots());
    for_each_index(space.window().owned, [&](const Index3& at) {
      for (int c = 0; c < domain.components(); ++c) {
        sum += mixed_bits(values(c * domain.points() + space.field_point(at)),
                          (std::uint64_t(flatten(at, size)) * 3 + c) * 100'003 + space.number());
      }
    });
  }
  return whole_checksum(system, sum);
}

/// Calls visit(place in the whole array, numbers, count) for each row of a rank's own points.
template <class Visit>
void for_each_own_row(const PointValues& values, const Visit& visit) {
  if (values.own.empty()) return;
  Box rows = values.own;
  rows.end[0] = rows.begin[0] + 1;
  const double* numbers = values.numbers.data();
  for (int variable = 0; variable < values.count; ++variable) {
    for_each_index(rows, [&](const Index3& at) {
      visit(variable * product(values.size) + flatten(at, values.size), numbers,
            values.own.size()[0]);
      numbers += values.own.size()[0];
    });
  }
}

std::array<double, 4> checksum_of(const System& system, const PointValues& values) {
  std::uint64_t sum = 0;
  for_each_own_row(values, [&](Index first, const double* numbers, Index count) {
    for (Index i = 0; i < count; ++i) sum += mixed_bits(numbers[i], first + i);
  });
  return whole_checksum(system, sum);
}

/// The variable is the slowest index.
Hdf5File::Shape with_variable(Index variable, const Index3& numbers) {
  Hdf5File::Shape shape = slowest_first(numbers, 3);
  shape.insert(shape.begin(), variable);
  return shape;
}

/// Only the leader has a file. With several ranks it just makes room for the fields, and each rank
/// keeps its own part of them for `write_parts`.
class Writer final : public StateVisitor {
 public:
  Writer(const Hdf5File* file, const System& system)
      : file_(file), system_(system), domain_(system.domain()) {}

  void field(const std::string& name, const Field& field, Copies copies) override {
    Field whole = field;
    if (const Halo* halo = system_.halo(); halo != nullptr && copies == Copies::add_up) {
      whole = system_.algebra().allocate("dualdyn::checkpoint_field");
      system_.algebra().copy(field, whole);
      halo->complete(whole);
    }
    const HostArray<double> values = to_host(whole);
    if (!system_.ranks().alone()) return set_aside(name, values);
    for (int c = 0; c < domain_.components(); ++c) {
      for (const Space& space : domain_.spaces())
        file_->write(array_name(name, space.number(), c),
                     slowest_first(space.size(), domain_.dimension()), &values(space.entry(c, 0)));
    }
  }

  void numbers(const std::string& name, double* numbers, std::size_t count) override {
    if (file_ != nullptr) file_->write("numbers/" + name, {count}, numbers);
  }

  void points(const std::string& name, PointValues& values) override {
    const Hdf5File::Shape shape = with_variable(values.count, values.size);
    if (system_.ranks().alone())
      return file_->write("points/" + name, shape, values.numbers.data());
    const std::array<double, 4> checksum = checksum_of(system_, values);
    if (file_ != nullptr) file_->write("checksums/" + name, {4}, checksum.data());
    const auto start = static_cast<std::int64_t>(system_.ranks().sum(
        file_ != nullptr ? static_cast<double>(file_->reserve("points/" + name, shape)) : 0.0));
    for_each_own_row(values, [&](Index first, const double* numbers, Index count) {
      pieces_.push_back({{start + first * 8, static_cast<int>(count)}, owned_.size()});
      owned_.insert(owned_.end(), numbers, numbers + count);
    });
  }

  /// After the leader has closed the file.
  void write_parts(const std::filesystem::path& path) {
    if (system_.ranks().alone()) return;
    // HDF5 puts small arrays into gaps, so they are not in the order in which they were made.
    std::sort(pieces_.begin(), pieces_.end(),
              [](const auto& a, const auto& b) { return a.first.first_byte < b.first.first_byte; });
    std::vector<FileRun> runs;
    std::vector<double> numbers;
    numbers.reserve(owned_.size());
    for (const auto& [run, place] : pieces_) {
      runs.push_back(run);
      numbers.insert(numbers.end(), &owned_[place], &owned_[place] + run.count);
    }
    system_.ranks().write_together(path.string(), runs, numbers.data());
  }

 private:
  void set_aside(const std::string& name, const HostArray<double>& values) {
    const std::array<double, 4> checksum = checksum_of(system_, values);
    const auto patches = static_cast<int>(domain_.patches().size());
    std::vector<double> starts(static_cast<std::size_t>(domain_.components()) * patches);
    if (file_ != nullptr) file_->write("checksums/" + name, {4}, checksum.data());
    for (int k = 0; file_ != nullptr && k < static_cast<int>(starts.size()); ++k) {
      const Index3 size = domain_.patches()[k % patches].size();
      starts[k] = static_cast<double>(file_->reserve(array_name(name, k % patches, k / patches),
                                                     slowest_first(size, domain_.dimension())));
    }
    system_.ranks().sum(starts.data(), static_cast<Index>(starts.size()));
    for (std::size_t k = 0; k < starts.size(); ++k) {
      const Space* space = domain_.space_of(static_cast<int>(k % patches));
      if (space != nullptr)
        add_rows(*space, static_cast<std::int64_t>(starts[k]),
                 &values(k / patches * domain_.points()));
    }
  }

  void add_rows(const Space& space, std::int64_t first_byte, const double* component) {
    Box rows = space.window().owned;
    if (rows.empty()) return;
    const auto length = static_cast<int>(rows.size()[0]);
    rows.end[0] = rows.begin[0] + 1;
    const Index3 size = basis_size(space.knots());
    for_each_index(rows, [&](const Index3& at) {
      const double* row = component + space.field_point(at);
      pieces_.push_back({{first_byte + flatten(at, size) * 8, length}, owned_.size()});
      owned_.insert(owned_.end(), row, row + length);
    });
  }

  const Hdf5File* file_;
  const System& system_;
  const Domain& domain_;
  std::vector<std::pair<FileRun, std::size_t>> pieces_;  // with their places in `owned_`
  std::vector<double> owned_;
};

class Reader final : public StateVisitor {
 public:
  Reader(const Hdf5File& file, const System& system) : file_(file), system_(system) {}

  void field(const std::string& name, const Field& field, Copies copies) override {
    const HostArray<double> values = to_host(field);
    for (const Space& space : system_.domain().spaces()) {
      for (int c = 0; c < space.components(); ++c) {
        file_.read(array_name(name, space.number(), c),
                   slowest_first(basis_size(space.knots()), space.dimension()),
                   slab_of(space.window().stored, space.dimension()), &values(space.entry(c, 0)));
      }
    }
    if (file_.is_in_one_piece(array_name(name, 0, 0))) {
      std::array<double, 4> stored{};
      file_.read("checksums/" + name, {4}, stored.data());
      if (checksum_of(system_, values) != stored) file_.refuse_as_damaged("fields/" + name);
    }
    write_back(values, field);
    if (system_.halo() != nullptr && copies == Copies::add_up) system_.halo()->clear_ghosts(field);
  }

  void numbers(const std::string& name, double* numbers, std::size_t count) override {
    file_.read("numbers/" + name, {count}, numbers);
  }

  bool has_numbers(const std::string& name, bool /*are_set*/) override {
    return file_.has("numbers/" + name);
  }

  void points(const std::string& name, PointValues& values) override {
    const std::string path = "points/" + name;
    if (!values.own.empty()) {
      file_.read(
          path, with_variable(values.count, values.size),
          {with_variable(0, values.own.begin), with_variable(values.count, values.own.size())},
          values.numbers.data());
    }
    if (!file_.is_in_one_piece(path)) return;
    std::array<double, 4> stored{};
    file_.read("checksums/" + name, {4}, stored.data());
    if (checksum_of(system_, values) != stored) file_.refuse_as_damaged(path);
  }

 private:
  const Hdf5File& file_;
  const System& system_;
};

/// Empty if there is none.
std::string first_difference(const Identity& stored, const Identity& present) {
  Identity all = stored;
  all.insert(present.begin(), present.end());
  for (const auto& entry : all) {
    const std::string& key = entry.first;
    const auto value = [&](const Identity& identity) {
      return identity.count(key) > 0 ? identity.at(key) : "not given";
    };
    if (value(stored) == value(present)) continue;
    if (key == "geometry" || key == "records" || key == "heights" || key == "listed probes")
      return fmt::format("the numbers of its {} differ", key);
    return fmt::format("{} is {} there, and {} here", key, value(stored), value(present));
  }
  return "";
}

}  // namespace

void write_checkpoint(const std::filesystem::path& path, const Identity& model,
                      const System& system, const StateTraversal& traverse) {
  if (!system.ranks().leads()) {
    Writer writer(nullptr, system);
    traverse(writer);
    return writer.write_parts(draft_of(path));
  }
  replace_durably(path, [&](const std::filesystem::path& draft) {
    Hdf5File file = Hdf5File::create(draft);
    const double version = checkpoint_version;
    file.write("dualdyn_checkpoint_version", {1}, &version);
    file.write_text("model", nlohmann::json(model).dump(1));
    Writer writer(&file, system);
    traverse(writer);
    file.close();
    writer.write_parts(draft);
  });
}

Checkpoint::Checkpoint(const std::filesystem::path& path, const Identity& model)
    : file_(Hdf5File::open(path)) {
  if (!file_.has("dualdyn_checkpoint_version"))
    throw InputError(path.string() + " is no checkpoint of dualdyn");
  double version = 0.0;
  file_.read("dualdyn_checkpoint_version", {1}, &version);
  if (version != checkpoint_version) {
    throw InputError(
        fmt::format("{} has format version {}, but this dualdyn reads up to {}; update it",
                    path.string(), version, checkpoint_version));
  }
  const nlohmann::json stored = nlohmann::json::parse(file_.read_text("model"), nullptr, false);
  if (!stored.is_object() || !std::all_of(stored.begin(), stored.end(),
                                          [](const auto& value) { return value.is_string(); }))
    throw InputError(path.string() + " is damaged: cannot read model");
  const std::string difference = first_difference(stored.get<Identity>(), model);
  if (!difference.empty())
    throw InputError(fmt::format("{} is from another model: {}", path.string(), difference));
}

void Checkpoint::restore(const System& system, const StateTraversal& traverse) const {
  Reader reader(file_, system);
  traverse(reader);
}

}  // namespace dualdyn

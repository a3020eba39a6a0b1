#include "run/checkpoint.hpp"

#include <algorithm>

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

/// Only the leader has a file.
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
    for (int c = 0; c < domain_.components(); ++c) {
      for (const Space& patch : domain_.patches()) {
        if (file_ != nullptr)
          file_->add(array_name(name, patch.number(), c),
                     slowest_first(patch.size(), domain_.dimension()));
      }
      const std::vector<double> own = owned_parts(values, c);
      for (int rank = 0; rank < system_.ranks().size(); ++rank) {
        const bool sends = rank == system_.ranks().share().rank;
        write_parts(name, c, system_.ranks().to_leader(rank, sends ? own : std::vector<double>()));
      }
    }
  }

  void numbers(const std::string& name, double* numbers, std::size_t count) override {
    if (file_ != nullptr) file_->write("numbers/" + name, {count}, numbers);
  }

 private:
  /// For each space: its patch, the two corners of its owned box, and the values there.
  std::vector<double> owned_parts(const HostArray<double>& values, int component) const {
    std::vector<double> parts;
    parts.reserve(domain_.points() + 7 * domain_.spaces().size());
    for (const Space& space : domain_.spaces()) {
      const Box& owned = space.window().owned;
      parts.push_back(space.number());
      for (const Index3& corner : {owned.begin, owned.end})
        parts.insert(parts.end(), corner.begin(), corner.end());
      for_each_index(owned, [&](const Index3& at) {
        parts.push_back(values(component * domain_.points() + space.field_point(at)));
      });
    }
    return parts;
  }

  void write_parts(const std::string& name, int component, const std::vector<double>& parts) const {
    for (const double* part = parts.data(); part != parts.data() + parts.size();) {
      Box box;
      std::copy_n(part + 1, 3, box.begin.begin());
      std::copy_n(part + 4, 3, box.end.begin());
      file_->write_slab(array_name(name, static_cast<int>(part[0]), component),
                        slab_of(box, domain_.dimension()), part + 7);
      part += 7 + box.count();
    }
  }

  const Hdf5File* file_;
  const System& system_;
  const Domain& domain_;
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
    write_back(values, field);
    if (system_.halo() != nullptr && copies == Copies::add_up) system_.halo()->clear_ghosts(field);
  }

  void numbers(const std::string& name, double* numbers, std::size_t count) override {
    file_.read("numbers/" + name, {count}, numbers);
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
    if (key == "geometry" || key == "records")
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
    return traverse(writer);
  }
  replace_durably(path, [&](const std::filesystem::path& draft) {
    Hdf5File file = Hdf5File::create(draft);
    const double version = checkpoint_version;
    file.write("dualdyn_checkpoint_version", {1}, &version);
    file.write_text("model", nlohmann::json(model).dump(1));
    Writer writer(&file, system);
    traverse(writer);
    file.close();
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

#include "run/checkpoint.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "runtime/memory.hpp"
#include "text/output_file.hpp"

namespace dualdyn {
namespace {

/// Moves the state to a file or from it.
class Transfer final : public StateVisitor {
 public:
  Transfer(const Hdf5File& file, const Domain& domain, bool writing)
      : file_(file), domain_(domain), writing_(writing) {}

  void field(const std::string& name, const Field& field) override {
    const HostArray<double> values = to_host(field);
    for (const Space& space : domain_.spaces()) {
      const Hdf5File::Shape shape(space.size().rend() - space.dimension(), space.size().rend());
      for (int c = 0; c < space.components(); ++c)
        move(fmt::format("fields/{}/{}/{}", name, space.number(), c), shape,
             &values(space.entry(c, 0)));
    }
    if (!writing_) write_back(values, field);
  }

  void numbers(const std::string& name, double* numbers, std::size_t count) override {
    move("numbers/" + name, {count}, numbers);
  }

 private:
  void move(const std::string& name, const Hdf5File::Shape& shape, double* numbers) const {
    if (writing_) return file_.write(name, shape, numbers);
    file_.read(name, shape, numbers);
  }

  const Hdf5File& file_;
  const Domain& domain_;
  bool writing_;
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
                      const Domain& domain, const StateTour& tour) {
  replace_durably(path, [&](const std::filesystem::path& draft) {
    Hdf5File file = Hdf5File::create(draft);
    const double version = checkpoint_version;
    file.write("dualdyn_checkpoint_version", {1}, &version);
    file.write_text("model", nlohmann::json(model).dump(1));
    Transfer transfer(file, domain, true);
    tour(transfer);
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

void Checkpoint::restore(const Domain& domain, const StateTour& tour) const {
  Transfer transfer(file_, domain, false);
  tour(transfer);
}

}  // namespace dualdyn

// Reading and writing for an application's own files.
#include <entente/formats.hpp>

#include "input.hpp"
#include "yaml_tree.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <system_error>

namespace entente {
namespace {

using namespace formats;

/// Aliases are copied out, so a short file could stand for a vast tree.
class unfolding {
public:
  document of(const yaml_node& node, std::size_t depth = 0) {
    constexpr std::size_t deepest = 100, most_bytes = std::size_t{256} << 20U;
    bytes_ += sizeof(document) + node.spelling.size();
    if (bytes_ > most_bytes || depth > deepest)
      refuse("the document is beyond the limit of 256 MiB in memory, or of 100 levels", node.where);
    if (node.spelling.find(undecodable) != std::string::npos)
      refuse("the text " + in_quotes(node.spelling) + " is in an unknown encoding; save the file as UTF-8",
             node.where);
    if (node.kind == yaml_kind::scalar)
      return {node.is_empty() ? document::kind::nothing : document::kind::scalar, node.spelling, node.where};
    const bool is_map = node.kind == yaml_kind::mapping;
    document made{is_map ? document::kind::map : document::kind::list, {}, node.where};
    for (std::size_t i = 0; i < node.children.size(); ++i)
      (is_map && i % 2 == 0 ? made.keys : made.items).push_back(of(*node.children[i], depth + 1));
    return made;
  }

private:
  std::size_t bytes_ = 0;
};

/// Returns the number of the error, or 0.
int write_and_close(int descriptor, std::string_view text) {
  int fault = 0;
  while (!text.empty() && fault == 0) {
    const auto written = write(descriptor, text.data(), text.size());
    if (written >= 0) text.remove_prefix(written);
    if (written < 0 && errno != EINTR) fault = errno;
  }
  return close(descriptor) != 0 && fault == 0 ? errno : fault;
}

int replace_file(const std::filesystem::path& file, std::string_view text) {
  struct stat before{};
  const bool exists = stat(file.c_str(), &before) == 0;
  if (exists && !S_ISREG(before.st_mode)) {
    const auto device = open(file.c_str(), O_WRONLY | O_CLOEXEC);
    return device < 0 ? errno : write_and_close(device, text);
  }
  std::error_code no_link;
  const auto target = exists ? std::filesystem::canonical(file, no_link) : file;
  const auto draft = target.parent_path() / (".entente-" + std::to_string(gettid()) + ".part");
  const auto descriptor =
      open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, exists ? before.st_mode & 0777 : 0666);
  if (descriptor < 0) return errno;
  auto fault = write_and_close(descriptor, text);
  if (fault == 0 && std::rename(draft.c_str(), target.c_str()) != 0) fault = errno;
  if (fault != 0) unlink(draft.c_str());
  return fault;
}

}  // namespace

expected<std::string> read_text(const std::filesystem::path& file) {
  return about_file(source_name(file), [&] { return text_of(bytes_of(file)); });
}

expected<void> write_text(const std::filesystem::path& file, std::string_view text) {
  return about_file(file, [&] {
    if (const auto fault = replace_file(file, text); fault != 0)
      refuse("cannot write the file: " + std::generic_category().message(fault));
  });
}

expected<document> read_document(const std::filesystem::path& file) {
  return about_file(source_name(file),
                    [&] { return unfolding{}.of(yaml_tree{text_of(bytes_of(file)), false}.root()); });
}

}  // namespace entente

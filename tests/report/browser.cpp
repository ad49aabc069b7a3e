// A headless Chromium, driven through the DevTools protocol on a socket pair of its own.
#include "browser.h"

#include <llvm/Support/FileSystem.h>
#include <llvm/Support/FormatVariadic.h>

#include <array>
#include <csignal>
#include <fcntl.h>
#include <fstream>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

namespace handoff {
namespace {

using llvm::json::Object;

std::string json_source(llvm::json::Value value) { return llvm::formatv("{0}", value); }

std::vector<std::string> chromium_command(const std::string& profile) {
  const char* const chosen = std::getenv("HANDOFF_CHROMIUM");
  std::vector<std::string> command{chosen ? chosen : "chromium",
                                   "--headless",
                                   "--disable-gpu",
                                   "--disable-quic",
                                   "--no-first-run",
                                   "--disable-background-networking",
                                   "--disable-component-update",
                                   "--disable-sync",
                                   "--window-size=1400,1000",
                                   "--remote-debugging-pipe",
                                   "--user-data-dir=" + profile};
  // Chromium refuses to start as root with its sandbox.
  if (geteuid() == 0) command.emplace_back("--no-sandbox");
  command.emplace_back("about:blank");
  return command;
}

} // namespace

Browser::Browser() {
  llvm::SmallString<128> folder;
  if (llvm::sys::fs::createUniqueDirectory("handoff-browser", folder))
    throw std::runtime_error("cannot make a temporary folder");
  folder_ = folder.str();
  launch();
  const Object target = call("Target.createTarget", Object{{"url", "about:blank"}});
  const Object session = call("Target.attachToTarget",
                              Object{{"targetId", *target.get("targetId")}, {"flatten", true}});
  session_ = session.getString("sessionId")->str();
  for (const char* method : {"Page.enable", "Runtime.enable", "Log.enable", "Network.enable"})
    call(method);
}

void Browser::launch() {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    throw std::runtime_error("cannot make a socket pair");
  socket_ = ends[0];
  std::vector<std::string> command = chromium_command(folder_ + "/profile");
  std::vector<char*> arguments(command.size() + 1);
  std::ranges::transform(command, arguments.begin(), [](std::string& word) { return word.data(); });

  // Chromium reads commands from descriptor 3 and answers on 4.
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (const int descriptor : {3, 4})
    posix_spawn_file_actions_adddup2(&actions, ends[1], descriptor);
  for (const int descriptor : {1, 2})
    posix_spawn_file_actions_addopen(&actions, descriptor, "/dev/null", O_WRONLY, 0);
  const int error =
      posix_spawnp(&process_, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  if (error != 0) throw std::runtime_error("cannot start " + command[0]);
}

Browser::~Browser() {
  close(socket_);
  kill(process_, SIGTERM);
  waitpid(process_, nullptr, 0);
  llvm::sys::fs::remove_directories(folder_);
}

Object Browser::receive() {
  constexpr int patience_ms = 120'000;
  while (unread_.find('\0') == std::string::npos) {
    pollfd waiting{socket_, POLLIN, 0};
    std::array<char, 65536> buffer{};
    const ssize_t size =
        poll(&waiting, 1, patience_ms) == 1 ? read(socket_, buffer.data(), buffer.size()) : 0;
    if (size <= 0) throw std::runtime_error("the browser does not answer");
    unread_.append(buffer.data(), size);
  }
  const std::string text = unread_.substr(0, unread_.find('\0'));
  unread_.erase(0, text.size() + 1);

  Object message = *llvm::cantFail(llvm::json::parse(text)).getAsObject();
  const auto method = message.getString("method");
  const llvm::StringRef event = method ? *method : "";
  if (event == "Page.loadEventFired") loaded_ = true;
  if (event == "Runtime.exceptionThrown" || event == "Log.entryAdded") problems_.push_back(text);
  if (event == "Network.requestWillBeSent")
    requests_.push_back(message.getObject("params")->getObject("request")->getString("url")->str());
  return message;
}

Object Browser::call(const std::string& method, Object parameters) {
  Object request{{"id", ++last_id_}, {"method", method}, {"params", std::move(parameters)}};
  if (!session_.empty()) request["sessionId"] = session_;
  const std::string text = json_source(std::move(request)) + '\0';
  if (send(socket_, text.data(), text.size(), MSG_NOSIGNAL) != ssize_t(text.size()))
    throw std::runtime_error("the browser has gone");

  Object reply = receive();
  while (!reply.get("id")) reply = receive();
  const Object* result = reply.getObject("result");
  if (!result || result->get("exceptionDetails"))
    throw std::runtime_error(method + " failed: " + json_source(std::move(reply)));
  return *result;
}

void Browser::open(const std::string& html, const std::string& fragment) {
  const std::string path = folder_ + "/" + std::to_string(last_id_) + ".html";
  std::ofstream(path) << html;
  loaded_ = false;
  problems_.clear();
  requests_.clear();
  call("Page.navigate", Object{{"url", "file://" + path + fragment}});
  while (!loaded_) receive();
}

void Browser::press(const std::string& key, bool with_shift) {
  constexpr int shift = 8;
  for (const char* type : {"keyDown", "keyUp"})
    call("Input.dispatchKeyEvent",
         Object{{"type", type}, {"key", key}, {"modifiers", with_shift ? shift : 0}});
}

void Browser::click(const std::string& selector) {
  const std::string node = "document.querySelector(" + json_source(selector) + ")";
  evaluate(node + ".scrollIntoView({block: 'nearest'})");
  const auto box = [&](const char* part) {
    return std::stod(evaluate(node + ".getBoundingClientRect()." + part));
  };
  const double x = box("x") + box("width") / 2;
  const double y = box("y") + box("height") / 2;
  for (const char* type : {"mousePressed", "mouseReleased"})
    call("Input.dispatchMouseEvent",
         Object{{"type", type}, {"x", x}, {"y", y}, {"button", "left"}, {"clickCount", 1}});
  // A link's event is queued behind the click.
  evaluate("new Promise(requestAnimationFrame)");
}

void Browser::prefer_scheme(const std::string& light_or_dark) {
  Object feature{{"name", "prefers-color-scheme"}, {"value", light_or_dark}};
  call("Emulation.setEmulatedMedia", Object{{"features", llvm::json::Array{std::move(feature)}}});
}

std::string Browser::evaluate(const std::string& expression) {
  const Object reply = call(
      "Runtime.evaluate", Object{{"expression", "Promise.resolve(" + expression + ").then(String)"},
                                 {"awaitPromise", true}});
  return reply.getObject("result")->getString("value")->str();
}

std::string Browser::texts(const std::string& selector) {
  return evaluate("[...document.querySelectorAll(" + json_source(selector) + R"()]
      .filter((node) => node.offsetParent)
      .map((node) => [...(node.cells || [node])].map((part) => part.textContent).join(" "))
      .join("|"))");
}

} // namespace handoff

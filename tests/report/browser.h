// A headless Chromium, driven through the DevTools protocol on a socket pair of its own.
#pragma once

#include <llvm/Support/JSON.h>

#include <string>

namespace handoff {

/// Every member throws std::runtime_error if the browser fails or does not answer.
class Browser {
public:
  /// Starts `chromium` from the PATH, or the program that HANDOFF_CHROMIUM names.
  Browser();
  ~Browser();
  Browser(const Browser&) = delete;
  Browser& operator=(const Browser&) = delete;

  /// Saves the page to a file and loads that, with `fragment` after its address.
  void open(const std::string& html, const std::string& fragment = "");
  void press(const std::string& key, bool with_shift = false);
  /// Clicks the middle of the first element that matches.
  void click(const std::string& selector);
  void prefer_scheme(const std::string& light_or_dark);

  /// The value of a JavaScript expression, as a string.
  std::string evaluate(const std::string& expression);
  /// The text of each visible element that matches, joined by `|`. A row's cells are spaced.
  std::string texts(const std::string& selector);
  /// Exceptions, console errors and refusals by the page's policy, since it was opened.
  const std::vector<std::string>& problems() const { return problems_; }
  /// Every address that was asked for, since it was opened.
  const std::vector<std::string>& requests() const { return requests_; }

private:
  void launch();
  llvm::json::Object call(const std::string& method, llvm::json::Object parameters = {});
  llvm::json::Object receive();

  std::string folder_;
  int process_ = 0;
  int socket_ = -1;
  std::string session_;
  std::string unread_;
  int last_id_ = 0;
  bool loaded_ = false;
  std::vector<std::string> problems_;
  std::vector<std::string> requests_;
};

} // namespace handoff

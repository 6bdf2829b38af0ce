// Turns the reader's and the solver's messages into the installed kind.
#include "api/access.hpp"

namespace hiss {
namespace {

Message installed(const netlist::Message& message) {
  using Severity = Message::Severity;
  const Severity severity = message.severity == netlist::Severity::error     ? Severity::error
                            : message.severity == netlist::Severity::warning ? Severity::warning
                                                                             : Severity::note;
  return {severity, message.text, message.file, message.line, netlist::to_string(message)};
}

std::string errors_in(const std::vector<Message>& messages) {
  std::string text;
  for (const Message& message : messages) {
    if (message.severity == Message::Severity::error)
      text += (text.empty() ? "" : "\n") + message.formatted;
  }
  return text;
}

}  // namespace

std::vector<Message> messages_of(const netlist::Diagnostics& diagnostics) {
  std::vector<Message> messages;
  for (const netlist::Message& message : diagnostics.messages())
    messages.push_back(installed(message));
  return messages;
}

Error::Error(std::vector<Message> messages)
    : std::runtime_error(errors_in(messages)),
      messages_(std::make_shared<const std::vector<Message>>(std::move(messages))) {}

Error::Error(const std::string& text) : Error(std::vector{installed({.text = text})}) {}

}  // namespace hiss

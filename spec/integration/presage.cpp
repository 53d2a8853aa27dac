// Lets the tests talk to the real presage library: one command a line on standard input.
//   get NAME | set NAME VALUE | save | count
#include <presage.h>

#include <iostream>
#include <string>

class Typing : public PresageCallback {
  std::string get_past_stream() const override { return "th"; }
  std::string get_future_stream() const override { return {}; }
};

int main(int, char** arguments) {
  Typing typing;
  Presage engine(&typing, arguments[1]);
  for (std::string command, name, value; std::cin >> command;) {
    if (command == "get" && std::cin >> name) std::cout << engine.config(name) << std::endl;
    if (command == "set" && std::getline(std::cin >> name >> std::ws, value)) engine.config(name, value);
    if (command == "save") engine.save_config();
    if (command == "count") std::cout << engine.predict().size() << std::endl;
  }
}

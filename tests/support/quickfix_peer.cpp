// QuickFIX with one session, for a test to drive: quickfix_peer SETTINGS [LOGON FIELDS].
// Each line of input is a message to send, from MsgType on. Each line of output is a word and what it is about.
#include <quickfix/Application.h>
#include <quickfix/FileStore.h>
#include <quickfix/Session.h>
#include <quickfix/SocketAcceptor.h>
#include <quickfix/SocketInitiator.h>

#include <iostream>
#include <mutex>
#include <sstream>

static void say(const char* word, const std::string& text) {
  static std::mutex one_at_a_time;
  std::lock_guard<std::mutex> held(one_at_a_time);
  std::cout << word << ' ' << text << std::endl;
}

// The `from` callbacks get only what has passed the dictionaries. Anything else shows as a Reject that goes out.
struct Peer : FIX::Application {
  std::string logon_fields;

  void onCreate(const FIX::SessionID&) override {}
  void onLogon(const FIX::SessionID&) override { say("logon", ""); }
  void onLogout(const FIX::SessionID&) override { say("logout", ""); }
  void toApp(FIX::Message&, const FIX::SessionID&) noexcept override {}
  void fromApp(const FIX::Message& message, const FIX::SessionID&) noexcept override { say("in", message.toString()); }
  void fromAdmin(const FIX::Message& message, const FIX::SessionID&) noexcept override { say("admin", message.toString()); }

  void toAdmin(FIX::Message& message, const FIX::SessionID&) override {
    const std::string& kind = message.getHeader().getField(35);
    if (kind == "3") say("fault", message.toString());
    std::istringstream fields(kind == "A" ? logon_fields : "");
    for (std::string field; std::getline(fields, field, '|');)
      message.setField(std::stoi(field), field.substr(field.find('=') + 1));
  }
};

// What the test sends is held to the dictionaries too.
static void send(const FIX::SessionID& id, const std::string& line) {
  const FIX::DataDictionaryProvider& known = FIX::Session::lookupSession(id)->getDataDictionaryProvider();
  const FIX::DataDictionary& transport = known.getSessionDataDictionary(id.getBeginString());
  const FIX::DataDictionary& application = id.isFIXT() ? known.getApplicationDataDictionary(FIX::ApplVerID("9")) : transport;
  const std::string head = "8=" + id.getBeginString().getString() + "\0019=0\001";
  FIX::Message message(head + line + "10=000\001", transport, application, false);
  message.setSessionID(id);
  message.getHeader().setField(FIX::MsgSeqNum(1));
  message.getHeader().setField(FIX::SendingTime());
  if (!message.isAdmin()) FIX::DataDictionary::validate(message, &transport, &application);
  FIX::Session::sendToTarget(message, id);
}

template <class Side>
static void run(Peer& peer, const FIX::SessionSettings& settings) {
  FIX::FileStoreFactory store(settings);
  Side side(peer, store, settings);
  side.start();
  say("ready", "");
  for (std::string line; std::getline(std::cin, line);) {
    try {
      send(*settings.getSessions().begin(), line);
    } catch (const FIX::Exception& error) {
      say("fault", error.what() + (": " + line));
    }
  }
  side.stop(true);
}

int main(int count, char** arguments) {
  Peer peer;
  peer.logon_fields = count > 2 ? arguments[2] : "";
  FIX::SessionSettings settings(arguments[1]);
  if (settings.get().getString("ConnectionType") == "acceptor")
    run<FIX::SocketAcceptor>(peer, settings);
  else
    run<FIX::SocketInitiator>(peer, settings);
}

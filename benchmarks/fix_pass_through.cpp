// QuickFIX as a gateway that checks nothing: fix_pass_through SETTINGS memory|file.
// Each application message of one session is sent on the other, by the thread that read it.
#include <quickfix/Application.h>
#include <quickfix/FileStore.h>
#include <quickfix/Session.h>
#include <quickfix/ThreadedSocketAcceptor.h>
#include <quickfix/ThreadedSocketInitiator.h>

#include <unistd.h>

struct PassThrough : FIX::NullApplication {
  FIX::Session* client = nullptr;
  FIX::Session* venue = nullptr;

  void fromApp(const FIX::Message& message, const FIX::SessionID& from) noexcept override {
    FIX::Session* to = from == client->getSessionID() ? venue : client;
    to->send(const_cast<FIX::Message&>(message));  // it only rewrites the header, so a copy would be wasted
  }
};

int main(int, char** arguments) {
  FIX::SessionSettings settings(arguments[1]);
  FIX::MemoryStoreFactory memory;
  FIX::FileStoreFactory file(settings);
  FIX::MessageStoreFactory& store = std::string(arguments[2]) == "file" ? (FIX::MessageStoreFactory&)file : memory;
  PassThrough gateway;
  FIX::ThreadedSocketAcceptor acceptor(gateway, store, settings);
  FIX::ThreadedSocketInitiator initiator(gateway, store, settings);
  gateway.client = FIX::Session::lookupSession(*acceptor.getSessions().begin());
  gateway.venue = FIX::Session::lookupSession(*initiator.getSessions().begin());
  acceptor.start();
  initiator.start();
  pause();
}
